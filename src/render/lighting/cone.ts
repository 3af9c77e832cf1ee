import { complement, type Field, type Mask, select, truth } from '../../field/algebra.js';
import type { Vector } from '../../field/vector.js';
import { aroundAxis } from '../../geometry/basis.js';
import type { SamplePoint } from '../../material/sample-point.js';

/** The directions within an angle of `axis`, sampled uniformly. The angle is given as its sine. Where `isWhole`, they are all directions. */
export class Cone {
  readonly edgeCosine: Field;
  /** 1 − cos, in a form that keeps its digits for a narrow cone. */
  private readonly edgeDrop: Field;

  constructor(
    readonly axis: Vector,
    readonly edgeSine: Field,
    readonly isWhole: Mask = truth(false),
  ) {
    this.edgeCosine = complement(edgeSine.squared()).max(0).sqrt();
    this.edgeDrop = select(isWhole, 2, edgeSine.squared().over(this.edgeCosine.plus(1)));
  }

  get pdf(): Field {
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
