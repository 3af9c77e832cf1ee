import { type Field, float } from '../algebra.js';
import { applyCompound } from '../compound.js';
import { UNBOUNDED } from '../interval.js';

/** Coefficients in rising powers. */
export type Polynomial = readonly number[];

export const SMOOTHSTEP: Polynomial = [0, 0, 3, -2];

/** Horner's rule, with a power in place of each run of absent terms. */
export function evaluatePolynomial(x: Field, coefficients: Polynomial): Field {
  const next = coefficients.findIndex((coefficient, power) => power > 0 && coefficient !== 0);
  if (next < 0) return float(coefficients[0] ?? 0);
  return x
    .pow(next)
    .times(evaluatePolynomial(x, coefficients.slice(next)))
    .plus(coefficients[0]);
}

const differentiate = (coefficients: Polynomial): number[] => coefficients.slice(1).map((value, i) => value * (i + 1));

const RANGE_SAMPLES = 64;

/** A range that holds the polynomial over [0, 1]: its samples, widened by the most it can bulge between them. */
function rangeOf(coefficients: Polynomial): [number, number] {
  const values = Array.from({ length: RANGE_SAMPLES + 1 }, (_, i) =>
    coefficients.reduceRight((total, next) => (total * i) / RANGE_SAMPLES + next, 0),
  );
  const curvature = differentiate(differentiate(coefficients)).reduce((total, next) => total + Math.abs(next), 0);
  const bulge = curvature / (8 * RANGE_SAMPLES ** 2);
  return [Math.min(...values) - bulge, Math.max(...values) + bulge];
}

/** A polynomial of any `x`, which is differentiated as a whole. */
export function polynomial(x: Field, coefficients: Polynomial): Field {
  return applyCompound(
    {
      key: `polynomial ${coefficients}`,
      expand: ([t]) => evaluatePolynomial(t, coefficients),
      partials: ([t]) => [polynomial(t, differentiate(coefficients))],
      bounds: () => UNBOUNDED,
    },
    [x],
  );
}

/** A polynomial of `x`, which the caller keeps within [0, 1]. */
export function curve(x: Field, coefficients: Polynomial): Field {
  return applyCompound(
    {
      key: `curve ${coefficients}`,
      expand: ([t]) => evaluatePolynomial(t, coefficients),
      partials: ([t]) => [curve(t, differentiate(coefficients))],
      bounds([{ low, high, lipschitz }]) {
        const [least, greatest] = rangeOf(coefficients);
        const steepest = Math.max(...rangeOf(differentiate(coefficients)).map(Math.abs));
        const middle = curve(low.plus(high).over(2), coefficients);
        const reach = high.minus(low).times(steepest / 2);
        return {
          low: middle.minus(reach).max(least),
          high: middle.plus(reach).min(greatest),
          lipschitz: lipschitz.times(steepest),
        };
      },
    },
    [x],
  );
}

/** 0 up to `x` = 0, 1 from `x` = 1, and level at both ends. */
export const smoothstep = (x: Field): Field => curve(x.clamp(), SMOOTHSTEP);
