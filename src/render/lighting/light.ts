import { complement, type Field, select, TINY } from '../../field/algebra.js';
import type { Vector } from '../../field/vector.js';
import { aroundAxis } from '../basis.js';
import type { SamplePoint } from '../sampler.js';

export interface LightSample {
  readonly direction: Vector;
  /** How far a shadow ray must get. */
  readonly distance: Field;
  /** The radiance from `direction`, over `density`. */
  readonly irradiance: Vector;
  /** For each unit of solid angle. It is infinite for a light of no size. */
  readonly density: Field;
}

/** Veach's power heuristic: the share of a path's light that goes to the way of finding it with `own` density. */
export const shareOf = (own: Field, other: Field): Field =>
  select(other.greaterThan(0), other.over(own.max(TINY)).squared().plus(1).reciprocal(), 1);

/** The directions within an angle of `axis`, given as its sine. */
export class Cone {
  readonly edgeCosine: Field;
  /** 1 − cos, in a form that keeps its digits for a narrow cone. */
  private readonly edgeDrop: Field;

  constructor(
    readonly axis: Vector,
    readonly edgeSine: Field,
  ) {
    this.edgeCosine = complement(edgeSine.squared()).max(0).sqrt();
    this.edgeDrop = edgeSine.squared().over(this.edgeCosine.plus(1));
  }

  get density(): Field {
    return this.edgeDrop.times(2 * Math.PI).reciprocal();
  }

  sample([height, turn]: SamplePoint): Vector {
    const drop = height.times(this.edgeDrop);
    return aroundAxis(this.axis, complement(drop), drop.times(complement(drop).plus(1)).sqrt(), turn);
  }

  /** How far inside the edge `direction` is, as a difference of squared sines. It is negative outside. */
  margin(direction: Vector): Field {
    const across = direction.cross(this.axis);
    return select(direction.dot(this.axis).greaterThan(0), this.edgeSine.squared().minus(across.dot(across)), -1);
  }
}
