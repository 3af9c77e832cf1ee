import type { Field } from '../../field/algebra.js';
import type { Limits } from '../../field/function.js';
import type { Vector } from '../../field/vector.js';
import type { CodegenHints } from '../codegen-hints.js';

/** One recipe's noise, before any scaling to a deviation. */
export interface Construction {
  /** Solid noises ignore `normal`. */
  value(position: readonly Field[], normal: Vector, hints?: CodegenHints): Field;
  limits(): Limits;
  /** The standard deviation, where it follows from the parts. Otherwise it is measured. */
  deviation?(): number;
  /** Set unless the mean is 0 by symmetry. */
  readonly isOffCenter?: boolean;
  /** Set if the noise is never negative. */
  readonly isPositive?: boolean;
  /** Set if the contrast on a plane across an axis depends on where the plane is. It is the period of that, by axis. */
  readonly planeSpacings?: readonly number[];
}
