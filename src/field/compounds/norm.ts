import { complement, dot, type Field, float, largest, sum, TINY } from '../algebra.js';
import { applyCompound } from '../compound.js';
import { named } from '../graph.js';
import { greatestMagnitude, leastMagnitude } from '../interval.js';

/** Higher powers of ordinary coordinates leave the range of float32 unless they are scaled first. */
const DIRECT_POWERS = [1, 2, 4];

function expandNorm(values: readonly Field[], power: number): Field {
  const magnitudes = values.map((value) => (power % 2 === 0 ? value : value.abs()));
  const direct = (parts: readonly Field[]): Field => sum(parts.map((part) => part.pow(power))).pow(1 / power);
  if (DIRECT_POWERS.includes(power)) return direct(magnitudes);
  const scale = largest(values.map((value) => value.abs()));
  const inverse = scale.max(TINY).reciprocal();
  return direct(magnitudes.map((magnitude) => magnitude.times(inverse))).times(scale);
}

/** The derivative of a norm with respect to one of its values. */
function normPartial(value: Field, result: Field, power: number): Field {
  const share = value.over(result.max(TINY));
  if (power % 2 === 0) return share.pow(power - 1);
  return value.sign().times(
    share
      .abs()
      .max(TINY)
      .pow(power - 1),
  );
}

/** (Σ |value|^power)^(1/power). Below a power of 1 it has cusps, where its slope is unbounded. */
export function norm(values: readonly Field[], power: number): Field {
  const present = values.filter((value) => value.constant !== 0);
  if (present.length <= 1) return (present[0] ?? float(0)).abs();
  return applyCompound(
    {
      key: `norm ${power}`,
      expand: (operands) => expandNorm(operands, power),
      partials: (operands, result) => operands.map((operand) => normPartial(operand, result, power)),
      bounds(operands) {
        const least = operands.map(leastMagnitude);
        const lipschitzBounds = operands.map((operand) => operand.lipschitz);
        const high = norm(operands.map(greatestMagnitude), power);
        const steepest = (magnitude: Field): Field => high.over(magnitude).pow(1 - power);
        // From power 1 up the triangle inequality holds, and no norm above power 2 exceeds the length.
        const lipschitz =
          power >= 1 ? norm(lipschitzBounds, Math.min(power, 2)) : dot(lipschitzBounds, least.map(steepest));
        return { low: norm(least, power), high, lipschitz };
      },
      curvature(operands) {
        if (power < 2) return undefined;
        const lipschitzBounds = operands.map(({ lipschitz }) => lipschitz);
        const curvatures = operands.map(({ curvature }) => curvature);
        return dot(lipschitzBounds, lipschitzBounds)
          .times(power - 1)
          .over(norm(operands.map(leastMagnitude), power))
          .plus(length(curvatures));
      },
    },
    present,
  );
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
