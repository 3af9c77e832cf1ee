import { type Field, TINY } from '../algebra.js';
import { applyCompound } from '../compound.js';
import { chained, greatestMagnitude, type Interval, leastMagnitude } from '../interval.js';

const mostOf = (range: Interval, power: number): Field =>
  (power > 0 ? greatestMagnitude : leastMagnitude)(range).pow(power);

/** sign(x) × |x|^power, for a power above 0. Unlike its two factors, it is continuous through 0. */
export function signedPower(x: Field, power: number): Field {
  if (power === 1) return x;
  return applyCompound(
    {
      key: `signed power ${power}`,
      expand: ([value]) => (power % 2 === 1 ? value.pow(power) : value.sign().times(value.abs().pow(power))),
      partials: ([value]) => [
        value
          .abs()
          .max(TINY)
          .pow(power - 1)
          .times(power),
      ],
      bounds: ([value]) => ({
        low: signedPower(value.low, power),
        high: signedPower(value.high, power),
        lipschitz: value.lipschitz.times(mostOf(value, power - 1).times(power)),
      }),
      curvature: ([value]) =>
        chained(
          value,
          mostOf(value, power - 1).times(power),
          mostOf(value, power - 2).times(Math.abs(power * (power - 1))),
        ),
    },
    [x],
  );
}
