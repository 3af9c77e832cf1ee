/** Where a field is NaN. Its other bounds hold only where it is defined, so the marcher needs these beside them. */
import { type Field, type Mask, truth } from './algebra.js';
import type { Node } from './graph.js';
import { containsZero, greatestMagnitude, type Interval } from './interval.js';

/** What is known of a condition along a stretch. It is undecided where neither holds. */
export interface Verdict {
  readonly always: Mask;
  readonly never: Mask;
}

export const DEFINED: Verdict = { always: truth(false), never: truth(true) };

export const either = (a: Verdict, b: Verdict): Verdict => ({
  always: a.always.or(b.always),
  never: a.never.and(b.never),
});
const isZero = (range: Interval): Mask => greatestMagnitude(range).equals(0);

/**
 * Whether `node` is NaN, given the bounds of its operands and whether each of them is NaN. A NaN at single points only,
 * as of x / x, is not counted.
 */
export function undefinedOf(
  node: Node,
  operands: readonly (Interval | Verdict)[],
  undefineds: readonly Verdict[],
): Verdict {
  const [a, b] = operands as readonly Interval[];
  const inherited = undefineds.reduce(either, DEFINED);
  const ofRoot = (): Verdict => either(inherited, { always: a.high.lessThan(0), never: a.low.lessThan(0).not() });
  switch (node.operation) {
    case 'constant': {
      const isNumber = (node as Field).equals(node as Field);
      return { always: isNumber.not(), never: isNumber };
    }
    // Both give their first operand if either is NaN.
    case 'minimum':
    case 'maximum':
      return undefineds[0];
    case 'select': {
      const condition = operands[0] as Verdict;
      const whereChosen = (part: keyof Verdict): Mask =>
        undefineds[1][part].or(condition.never).and(undefineds[2][part].or(condition.always));
      return { always: whereChosen('always'), never: whereChosen('never') };
    }
    case 'squareRoot':
    case 'logarithm':
      return ofRoot();
    // Anything to the power 0 is 1.
    case 'power':
      return { ...ofRoot(), always: ofRoot().always.and(containsZero(b).not()) };
    case 'divide':
      return { ...inherited, always: inherited.always.or(isZero(a).and(isZero(b))) };
    default:
      return inherited;
  }
}
