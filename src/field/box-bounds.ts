/** The range of a field in a small box, from its noises' values and gradients at the centre. */
import { type Field, float, sum } from './algebra.js';
import { boundsOf } from './bounds.js';
import { ask } from './constants.js';
import type { Verdict } from './domain.js';
import { type FieldFunction, type Output, outputOf } from './function.js';
import { reachable } from './graph.js';
import type { Bounds, Interval } from './interval.js';
import type { Vector } from './vector.js';

/** Any point of the box is at the end of a line of length 1 from its centre, along which each input has its own speed. */
const SPAN = float(1);

/** By Taylor's theorem. A Lipschitz bound is the steepest slope anywhere, and most places have a fifth of it. */
function smoothBounds(output: Field, known: ReadonlyMap<Field, Bounds>): Bounds | undefined {
  const [call] = output.operands;
  const [needed, ...values] = call.operands as Field[];
  const { groupSizes, limits } = call.detail as FieldFunction;
  const isPlain = needed.isConstant && groupSizes.length === 1 && (output.detail as Output).path.length === 0;
  const curvature = isPlain ? limits().curvature?.() : undefined;
  if (curvature === undefined) return undefined;
  const moves = values.map((value) => {
    const { low, high } = boundsOf(value, known, SPAN);
    return high.minus(value).max(value.minus(low));
  });
  const bySlope = sum(moves.map((move, i) => outputOf(call, [i]).abs().times(move)));
  const reach = bySlope.plus(sum(moves.map((move) => move.squared())).times(curvature / 2));
  const { low, high, lipschitz } = boundsOf(output, known, SPAN);
  return { low: low.max(output.minus(reach)), high: high.min(output.plus(reach)), lipschitz };
}

/** The bounds of `position`'s parts in the box that reaches `half` from it. */
export const boxAbout = (position: Vector, half: Vector): Map<Field, Bounds> =>
  new Map(
    position.parts.map((part, axis): [Field, Bounds] => {
      const reach = half.parts[axis];
      return [part, { low: part.minus(reach), high: part.plus(reach), lipschitz: reach }];
    }),
  );

/** Bounds on `field` in the box that reaches `half` from `position`, which is its input. */
export function boundsAround(
  field: Field,
  position: Vector,
  half: Vector,
): Interval & { readonly isUndefined: Verdict } {
  const known = boxAbout(position, half);
  const { isUndefined } = boundsOf(field, known, SPAN);
  for (const node of reachable([field]) as Set<Field>) {
    const bounds = node.operation === 'output' && smoothBounds(node, known);
    if (bounds) known.set(node, bounds);
    // Bounds hold only where a field is defined, so any will do for NaN, and finite ones spoil no others.
    if (node.isConstant && ask([node], ([value]) => Number.isNaN(value)))
      known.set(node, { low: float(0), high: float(0), lipschitz: float(0) });
  }
  const { low, high } = boundsOf(field, known, SPAN);
  return { low, high, isUndefined };
}
