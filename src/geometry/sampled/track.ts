/** Rays on their way through a sampled shape: what is fixed for each, and how far it has come. */

import type { Field, Mask } from '../../field/algebra.js';
import { smallest, TINY } from '../../field/algebra.js';
import type { Uniform } from '../../field/kernel/lanes.js';
import { bitsOf, fromBits } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import type { InputsOf } from '../../field/kernel/signature.js';
import type { Variable } from '../../field/kernel/statements.js';
import type { Vector } from '../../field/vector.js';
import { inverseOf } from '../box.js';
import type { INTERSECT } from '../geometry.js';
import { IMPLICIT } from '../implicit/record.js';
import { spanInHull } from './hull.js';
import { SAMPLED } from './record.js';
import type { Stop } from './stop.js';

/** The finest cells are between one and two times this many pixels wide. */
export const CELL_PIXELS = 2.4;
/** A hit on an opaque shape is found to this share of a pixel, and its interaction then moves it on to the surface. */
export const ROOT_PIXELS = 0.1;
/** The share of its coordinates by which rounding may misplace a point, and the least cell as a multiple of that. */
export const ROUNDING = 1e-6;
const LEAST_CELL = 64;
const EXPONENT_BITS = 0x7f800000;

export const powerOfTwoUpTo = (value: Field): Field => fromBits(bitsOf(value).and(EXPONENT_BITS));

/** Four rays, measured from where they enter the bounds. */
export class Track {
  readonly shape: ReturnType<typeof SAMPLED.at>;
  readonly speed: Field;
  readonly heading: Vector;
  readonly inverse: Vector;
  readonly entry: Field;
  readonly start: Vector;
  readonly length: Field;
  /** Hits beyond this are of no interest. */
  readonly reach: Field;
  readonly smallestSide: Field;
  private readonly firstPixel: Field;
  private readonly view: { readonly spread: Field; readonly widest: Field };

  constructor(
    readonly program: Program,
    readonly ray: InputsOf<typeof INTERSECT>,
    /** The axes along which cells end. A height field's are columns. */
    readonly axes: readonly number[],
  ) {
    this.shape = SAMPLED.at(ray.data);
    const { implicit, eye, width, spread } = this.shape;
    const { low, high } = IMPLICIT.at(implicit);
    this.speed = ray.direction.length();
    this.heading = ray.direction.times(this.speed.reciprocal());
    this.inverse = inverseOf(this.heading);
    const { enter, leave } = spanInHull(program, ray.data, ray.origin, this.heading);
    this.entry = enter.max(0);
    this.start = ray.origin.plus(this.heading.times(this.entry));
    this.length = leave.minus(this.entry);
    this.reach = ray.far.times(this.speed).minus(this.entry);
    this.smallestSide = smallest(high.minus(low).parts);
    this.view = { spread, widest: this.shape.widest };
    this.firstPixel = width.plus(spread.times(ray.origin.minus(eye).length().plus(this.entry)));
  }

  /** Whether a ray that starts near the surface is known to be outside, which saves a look at the field. */
  startsOutside(): Mask {
    return this.shape.allowsRoughRoots.equals(1).and(this.entry.equals(0));
  }

  pointAt(distance: Field): Vector {
    return this.start.plus(this.heading.times(distance));
  }

  roundingAt(distance: Field): Field {
    return this.start.largestMagnitude().plus(distance).times(ROUNDING);
  }

  pixelAt(distance: Field): Field {
    const { spread, widest } = this.view;
    const pixel = this.firstPixel.plus(spread.times(distance)).min(widest);
    return pixel.max(this.roundingAt(distance).times(LEAST_CELL / CELL_PIXELS)).max(TINY);
  }

  /** The finest cells are no wider than this, and more than half as wide. */
  finestAt(distance: Field): Field {
    return this.pixelAt(distance).times(2 * CELL_PIXELS);
  }
}

/** A ray's progress. Values of the field are signed by `side`, so that they are positive where the ray started. */
export interface Walk {
  readonly distance: Variable<Field>;
  /** The size of cell to try next, in the shape's units. */
  readonly power: Variable<Field>;
  /** 1 outside, −1 inside, and 0 until that is known. */
  readonly side: Variable<Field>;
  /** The last place that is known to be on that side, and the field there, or 0 if that is not known. */
  readonly known: Variable<Field>;
  readonly gap: Variable<Field>;
  /** The plane's rate along the ray, in the cell where the ray has stopped. */
  readonly rate: Variable<Field>;
  readonly stop: Stop;
  /** If that cell is delicate, where the marcher is to stop. Otherwise it is negative. */
  readonly marchEnd: Variable<Field>;
  readonly metUndefined: Variable<Mask>;
  readonly budget: Variable<Uniform>;
}
