import { complement, dot, type Field, float, largest, type Scalar, sum, TINY } from '../algebra.js';
import { applyCompound, type Compound } from '../compound.js';
import { ask } from '../constants.js';
import { named } from '../graph.js';
import { greatestMagnitude, leastMagnitude } from '../interval.js';
import { powered } from './powered.js';

/** Any other power but 2 of ordinary coordinates could leave the range of float32, so the values are scaled first. */
const DIRECT_POWERS = [1, 4];

const isEven = (power: Field): boolean => ask([power], ([value]) => value % 2 === 0);
const isAtLeast = (power: Field, least: number): boolean => ask([power], ([value]) => value >= least);

function expandNorm(values: readonly Field[], power: Field): Field {
  if (power.is(2)) return dot(values, values).sqrt();
  const magnitudes = isEven(power) ? values : values.map((value) => value.abs());
  const direct = (parts: readonly Field[]): Field => sum(parts.map((part) => part.pow(power))).pow(power.reciprocal());
  if (DIRECT_POWERS.some((value) => power.is(value))) return direct(magnitudes);
  const scale = largest(values.map((value) => value.abs()));
  const inverse = scale.max(TINY).reciprocal();
  return direct(magnitudes.map((magnitude) => magnitude.times(inverse))).times(scale);
}

/** The derivative of a norm with respect to one of its values. */
function normPartial(value: Field, result: Field, power: Field): Field {
  const share = value.over(result.max(TINY));
  if (isEven(power)) return share.pow(power.minus(1));
  return value.sign().times(share.abs().max(TINY).pow(power.minus(1)));
}

const NORM: Compound = {
  ignoresSigns: true,
  ...powered('norm', (power) => ({
    expand: (operands) => expandNorm(operands, power),
    partials: (operands, result) => operands.map((operand) => normPartial(operand, result, power)),
    bounds(operands) {
      const least = operands.map(leastMagnitude);
      const speeds = operands.map((operand) => operand.lipschitz);
      const high = norm(operands.map(greatestMagnitude), power);
      const steepest = (magnitude: Field): Field => high.over(magnitude).pow(complement(power));
      // From power 1 up the triangle inequality holds, and no norm above power 2 exceeds the length.
      const lipschitz = isAtLeast(power, 1) ? norm(speeds, power.min(2)) : dot(speeds, least.map(steepest));
      return { low: norm(least, power), high, lipschitz };
    },
    curvature(operands) {
      if (!isAtLeast(power, 2)) return undefined;
      const speeds = operands.map(({ lipschitz }) => lipschitz);
      return dot(speeds, speeds)
        .times(power.minus(1))
        .over(norm(operands.map(leastMagnitude), power))
        .plus(length(operands.map(({ curvature }) => curvature)));
    },
  })),
};

/** (Σ |value|^power)^(1/power), for a constant power. Below a power of 1 it has cusps, and no Lipschitz bound. */
export function norm(values: readonly Field[], power: Scalar): Field {
  const present = values.filter((value) => !value.is(0));
  if (present.length <= 1) return (present[0] ?? float(0)).abs();
  return applyCompound(NORM, [...present, float(power)]);
}

export const length = (values: readonly Field[]): Field => norm(values, 2);

/** The most that a unit vector accelerates, as the vector behind it moves steadily by its own length. */
const UNIT_CURVATURE = 2 / Math.sqrt(3);

function unitComponent(values: readonly Field[], axis: number): Field {
  const others = <T>(list: readonly T[], skipped: number): T[] => list.filter((_, i) => i !== skipped);
  const inverseLength = (operands: readonly Field[]): Field =>
    named('inverseLength', length(operands).max(TINY).reciprocal());
  return applyCompound(
    {
      key: `unit ${axis}`,
      expand: (operands) => operands[axis].times(inverseLength(operands)),
      partials: (operands, result) =>
        normalize(operands)
          .map((unit, i) => (i === axis ? complement(result.squared()) : result.times(unit).negate()))
          .map((partial) => partial.times(inverseLength(operands))),
      bounds(operands) {
        const least = operands.map(leastMagnitude);
        const greatest = operands.map(greatestMagnitude);
        const mostInverse = inverseLength(least);
        const leastInverse = inverseLength(greatest);
        const { low, high } = operands[axis];
        // Only change across the vector turns it, so each axis counts by the sine of its angle to the vector.
        const sines = operands.map((_, i) => length(others(greatest, i)).times(mostInverse).min(1));
        const lipschitzBounds = operands.map((operand) => operand.lipschitz);
        return {
          low: low.times(mostInverse).min(low.times(leastInverse)).clamp(-1, 1),
          high: high.times(mostInverse).max(high.times(leastInverse)).clamp(-1, 1),
          lipschitz: length(lipschitzBounds).min(dot(lipschitzBounds, sines)).times(sines[axis]).times(mostInverse),
        };
      },
      curvature(operands) {
        const inverse = length(operands.map(leastMagnitude)).reciprocal();
        const turning = length(operands.map(({ lipschitz }) => lipschitz)).times(inverse);
        return turning
          .squared()
          .times(UNIT_CURVATURE)
          .plus(length(operands.map(({ curvature }) => curvature)).times(inverse));
      },
    },
    values,
  );
}

/** The unit vector along `values`. A zero vector stays zero. */
export const normalize = (values: readonly Field[]): Field[] => values.map((_, axis) => unitComponent(values, axis));
