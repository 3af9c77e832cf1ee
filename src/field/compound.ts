import { Field } from './algebra.js';
import { intern } from './graph.js';
import type { Bounds, Curved } from './interval.js';

/**
 * An operation made of simpler ones, which knows its derivative and bounds better than its parts do.
 * Taken apart, the length of a vector has no Lipschitz bound at 0. Taken whole, its bound is 1.
 */
export interface Compound {
  readonly key: string;
  /** Set if the result does not depend on the operands' signs. */
  readonly ignoresSigns?: boolean;
  expand(operands: readonly Field[]): Field;
  /** The derivative of `result` with respect to each operand. */
  partials(operands: readonly Field[], result: Field): Field[];
  bounds(operands: readonly Bounds[]): Bounds;
  curvature?(operands: readonly Curved[]): Field | undefined;
}

export function applyCompound(compound: Compound, operands: readonly Field[]): Field {
  const isConstant = operands.every((operand) => operand.isConstant);
  return isConstant ? compound.expand(operands) : intern(Field, 'compound', operands, compound);
}
