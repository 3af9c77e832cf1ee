import { type Field, float, type Scalar, TINY } from '../algebra.js';
import { applyCompound, type Compound } from '../compound.js';
import { ask } from '../constants.js';
import { chained, greatestMagnitude, type Interval, leastMagnitude } from '../interval.js';
import { powered } from './powered.js';

/** The greatest that |x|^power can be within `range`. */
const greatestPower = (range: Interval, power: Field): Field =>
  (ask([power], ([value]) => value > 0) ? greatestMagnitude : leastMagnitude)(range).pow(power);

const SIGNED_POWER: Compound = powered('signed power', (power) => {
  const steepest = (range: Interval): Field => greatestPower(range, power.minus(1)).times(power);
  const sharpest = (range: Interval): Field =>
    greatestPower(range, power.minus(2)).times(power.times(power.minus(1)).abs());
  return {
    expand: ([x]) => (ask([power], ([value]) => value % 2 === 1) ? x.pow(power) : x.sign().times(x.abs().pow(power))),
    partials: ([x]) => [x.abs().max(TINY).pow(power.minus(1)).times(power)],
    bounds: ([x]) => ({
      low: signedPower(x.low, power),
      high: signedPower(x.high, power),
      lipschitz: x.lipschitz.times(steepest(x)),
    }),
    curvature: ([x]) => chained(x, steepest(x), sharpest(x)),
  };
});

/** sign(x) × |x|^power, for a constant power above 0. Unlike its two factors, it is continuous through 0. */
export const signedPower = (x: Field, power: Scalar): Field =>
  float(power).is(1) ? x : applyCompound(SIGNED_POWER, [x, float(power)]);
