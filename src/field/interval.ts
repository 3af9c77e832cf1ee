/** Interval arithmetic written in the algebra: it folds to numbers for constant ends and becomes code for the rest. */
import { complement, type Field, float, largest, type Mask, type Scalar, select, smallest } from './algebra.js';
import { isSame } from './constants.js';

export interface Interval {
  readonly low: Field;
  readonly high: Field;
}

/** What is known of a field along a stretch of a line. */
export interface Bounds extends Interval {
  /** The Lipschitz bound: the most the field changes per unit of the line's parameter. It is infinite at a jump. */
  readonly lipschitz: Field;
}

export interface Curved extends Bounds {
  /** A bound on the field's second derivative by the line's parameter. */
  readonly curvature: Field;
}

/** The curvature of a function of `a` whose own first and second derivatives are within these. */
export const chained = (a: Curved, first: Field, second: Field): Field =>
  a.curvature.times(first).plus(a.lipschitz.squared().times(second));

export const interval = (low: Scalar, high: Scalar): Interval => ({ low: float(low), high: float(high) });

/** The bounds of an operation that is used only inside a noise, whose own bounds are found as a whole. */
export const UNBOUNDED: Bounds = { ...interval(-Infinity, Infinity), lipschitz: float(Infinity) };

/** The least interval that holds all `values`. A NaN, from ∞ × 0 or the like, stands for "anything". */
export function hull(values: readonly Field[]): Interval {
  return interval(float(-Infinity).max(smallest(values)), float(Infinity).min(largest(values)));
}

export const greatestMagnitude = ({ low, high }: Interval): Field => low.negate().max(high);
export const leastMagnitude = ({ low, high }: Interval): Field => low.max(high.negate()).max(0);
export const containsZero = ({ low, high }: Interval): Mask => low.atMost(0).and(high.atLeast(0));

export function multiplyIntervals(a: Interval, b: Interval): Interval {
  const isConstant = ({ low, high }: Interval): boolean => low.isConstant && isSame(low, high);
  if (isConstant(a) && !isConstant(b)) return multiplyIntervals(b, a);
  if (!isConstant(b)) return hull([a.low.times(b.low), a.low.times(b.high), a.high.times(b.low), a.high.times(b.high)]);
  const first = a.low.times(b.low);
  const second = a.high.times(b.low);
  const isFlipped = b.low.lessThan(0);
  return interval(select(isFlipped, second, first), select(isFlipped, first, second));
}

export function invertInterval(a: Interval): Interval {
  const hasPole = containsZero(a);
  return interval(
    select(a.low.equals(0).or(hasPole.not()), a.high.reciprocal(), -Infinity),
    select(hasPole, Infinity, a.low.reciprocal()),
  );
}

/** The Lipschitz bound of a step function: 0 while it stays level, and otherwise infinite. */
export const lipschitzOfSteps = (staysLevel: Mask): Field => select(staysLevel, 0, Infinity);

/** A rate of change, times a factor within `by`. A factor of 0 switches off even a jump, which prunes that branch. */
export function scaled(rate: Field, by: Interval): Field {
  const most = greatestMagnitude(by);
  return most.isConstant || rate.isConstant ? rate.times(most) : select(most.equals(0), 0, rate.times(most));
}

export const complementOf = ({ low, high }: Interval): Interval => interval(complement(high), complement(low));
