import { type Field, float } from '../algebra.js';
import { applyCompound } from '../compound.js';

/** Coefficients in rising powers. */
export type Polynomial = readonly number[];

export const SMOOTHSTEP: Polynomial = [0, 0, 3, -2];

/** Horner's rule, after factoring out the leading powers that are absent. */
export function evaluatePolynomial(x: Field, coefficients: Polynomial): Field {
  const absent = Math.max(
    0,
    coefficients.findIndex((coefficient) => coefficient !== 0),
  );
  const rest = coefficients.slice(absent).reduceRight((total, next) => total.times(x).plus(next), float(0));
  return x.pow(absent).times(rest);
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

/** A polynomial of `x`, which the caller keeps within [0, 1]. */
export function curve(x: Field, coefficients: Polynomial): Field {
  return applyCompound(
    {
      key: `curve ${coefficients}`,
      expand: ([t]) => evaluatePolynomial(t, coefficients),
      partials: ([t]) => [curve(t, differentiate(coefficients))],
      bounds([{ low, high, slope }]) {
        const [least, greatest] = rangeOf(coefficients);
        const steepest = Math.max(...rangeOf(differentiate(coefficients)).map(Math.abs));
        const middle = curve(low.plus(high).over(2), coefficients);
        const reach = high.minus(low).times(steepest / 2);
        return {
          low: middle.minus(reach).max(least),
          high: middle.plus(reach).min(greatest),
          slope: slope.times(steepest),
        };
      },
    },
    [x],
  );
}

/** 0 up to `x` = 0, 1 from `x` = 1, and level at both ends. */
export const smoothstep = (x: Field): Field => curve(x.clamp(), SMOOTHSTEP);
