import { type Field, float, type Mask, type Scalar, select } from '../algebra.js';
import { applyCompound, type Compound } from '../compound.js';
import type { Node } from '../graph.js';
import { type Interval, interval, invertInterval, lipschitzOfSteps, multiplyIntervals } from '../interval.js';

/** The whole periods in the low end of `value`, and whether all of it has as many. */
function turnsOf(value: Interval, period: Interval): { turns: Field; staysInOneTurn: Mask } {
  const quotient = multiplyIntervals(value, invertInterval(period));
  const turns = quotient.low.floor();
  return { turns, staysInOneTurn: quotient.high.minus(turns).lessThan(1) };
}

const MODULO: Compound = {
  key: 'modulo',
  expand: ([value, period]) => value.minus(period.times(value.over(period).floor())),
  partials: ([value, period]) => [float(1), value.over(period).floor().negate()],
  bounds([value, period]) {
    const { turns, staysInOneTurn } = turnsOf(value, period);
    const removed = multiplyIntervals(interval(turns, turns), period);
    return {
      low: select(staysInOneTurn, value.low.minus(removed.high), period.low.min(0)),
      high: select(staysInOneTurn, value.high.minus(removed.low), period.high.max(0)),
      lipschitz: value.lipschitz.plus(period.lipschitz.times(turns.abs())).plus(lipschitzOfSteps(staysInOneTurn)),
    };
  },
  curvature([value, period]) {
    const { turns, staysInOneTurn } = turnsOf(value, period);
    return select(staysInOneTurn, value.curvature.plus(period.curvature.times(turns.abs())), Infinity);
  },
};

export const isModulo = (node: Node): boolean => node.detail === MODULO;

/** The remainder with the sign of `period`, as GLSL's `mod`. */
export const modulo = (value: Field, period: Scalar): Field =>
  float(period).is(0) ? float(Number.NaN) : applyCompound(MODULO, [value, float(period)]);
