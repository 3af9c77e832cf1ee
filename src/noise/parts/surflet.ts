import type { Field, Mask } from '../../field/algebra.js';
import type { Vector } from '../../field/vector.js';
import type { Reach } from './stencil.js';

/** A lattice point adds `weight` × (its gradient · `ramp`). */
export interface Surflet {
  readonly ramp: readonly Field[];
  readonly weight: Field;
  /** Proportional to the variance that the surflet adds on a plane through the sample. */
  readonly power?: Field;
  readonly isOutside?: Mask;
  /** Intermediate values that alone decide the weight and the power. Derivatives are taken through them. */
  readonly steps?: readonly Field[];
  /** Terms to sum for the kernel's `slopesFrom`, given the point's gradient and its product with the ramp. */
  slopeTerms?(gradient: readonly Field[], ramp: Field): Field[];
}

export interface Slopes {
  readonly byPosition: Vector;
  readonly byNormal: Vector;
}

export interface Kernel {
  readonly reach: Reach;
  /** The caller must multiply the surflets' weights and powers by these constants. */
  readonly factors: { readonly weight: number; readonly power: number };
  /** `isOnSurface` promises that only derivatives along the surface will count, which takes far fewer steps. */
  at(offset: readonly Field[], normal: Vector, isOnSurface: boolean): Surflet;
  /** The gradients of the summed surflets and of their summed powers, in fewer steps than differentiating each. */
  slopesFrom?(sums: readonly Field[], normal: Vector): [total: Slopes, power: Slopes];
}
