import { type Field, float, type Scalar, select } from '../algebra.js';
import { applyCompound, type Compound } from '../compound.js';
import { interval, invertInterval, lipschitzOfSteps, multiplyIntervals } from '../interval.js';

const MODULO: Compound = {
  key: 'modulo',
  expand: ([value, period]) => value.minus(period.times(value.over(period).floor())),
  partials: ([value, period]) => [float(1), value.over(period).floor().negate()],
  bounds([value, period]) {
    const quotient = multiplyIntervals(value, invertInterval(period));
    const turns = quotient.low.floor();
    const staysInOneTurn = quotient.high.minus(turns).lessThan(1);
    const removed = multiplyIntervals(interval(turns, turns), period);
    return {
      low: select(staysInOneTurn, value.low.minus(removed.high), period.low.min(0)),
      high: select(staysInOneTurn, value.high.minus(removed.low), period.high.max(0)),
      lipschitz: value.lipschitz.plus(period.lipschitz.times(turns.abs())).plus(lipschitzOfSteps(staysInOneTurn)),
    };
  },
};

/** The remainder with the sign of `period`, as GLSL's `mod`. */
export const modulo = (value: Field, period: Scalar): Field =>
  float(period).is(0) ? float(Number.NaN) : applyCompound(MODULO, [value, float(period)]);
