/**
 * The functions that WebAssembly has no instruction for, to about float32 precision. Each reduces its argument to a
 * short range and sums a Taylor series there.
 */
import { type Field, float, select } from '../../algebra.js';
import { evaluatePolynomial } from '../../compounds/curve.js';
import { bitsOf, fromBits } from '../../kernel/lanes.js';

const MANTISSA_BITS = 23;
const EXPONENT_BIAS = 127;
const SMALLEST_NORMAL = 2 ** -126;
const EXPONENTIAL_RANGE = [-87.3, 88.72];

const factorial = (n: number): number => (n <= 1 ? 1 : n * factorial(n - 1));
const series = (terms: number, coefficient: (k: number) => number): number[] =>
  Array.from({ length: terms }, (_, k) => coefficient(k));
const oddSeries = (x: Field, coefficients: readonly number[]): Field =>
  x.times(evaluatePolynomial(x.squared(), coefficients));

const SINE = series(7, (k) => (-1) ** k / factorial(2 * k + 1));
const EXPONENTIAL = series(8, (k) => 1 / factorial(k));
const TWICE_AREA_TANGENT = series(5, (k) => 2 / (2 * k + 1));
const ARCTANGENT = series(8, (k) => (-1) ** k / (2 * k + 1));

const round = (x: Field): Field => x.plus(0.5).floor();

/** `x` − `count` × `period`, with the period split into short pieces whose products are exact. */
function reduce(x: Field, count: Field, period: number): Field {
  const first = Math.round(period * 2 ** 6) / 2 ** 6;
  const second = Math.round((period - first) * 2 ** 17) / 2 ** 17;
  return [first, second, period - first - second].reduce((rest, piece) => rest.minus(count.times(piece)), x);
}

/** sin(`x` + `halfTurns` × π). */
function shiftedSine(x: Field, halfTurns: number): Field {
  const count = round(x.times(1 / Math.PI).plus(halfTurns));
  const angle = reduce(x, count.minus(halfTurns), Math.PI).clamp(-2, 2);
  const signBit = count.toInteger().shiftLeft(31);
  return fromBits(bitsOf(oddSeries(angle, SINE).clamp(-1, 1)).xor(signBit));
}

export const sine = (x: Field): Field => shiftedSine(x, 0);
export const cosine = (x: Field): Field => shiftedSine(x, 0.5);

export function exponential(x: Field): Field {
  const [lowest, highest] = EXPONENTIAL_RANGE;
  const limited = x.clamp(lowest, highest);
  const doublings = round(limited.times(Math.LOG2E)).min(EXPONENT_BIAS);
  const scale = fromBits(doublings.toInteger().plus(EXPONENT_BIAS).shiftLeft(MANTISSA_BITS));
  const value = evaluatePolynomial(reduce(limited, doublings, Math.LN2), EXPONENTIAL).times(scale);
  return select(x.lessThan(lowest), 0, select(x.greaterThan(highest), Infinity, value));
}

export function logarithm(x: Field): Field {
  const normal = x.max(SMALLEST_NORMAL);
  // Taking the exponent of x√2 leaves a mantissa within a factor √2 of 1.
  const doublings = bitsOf(normal.times(Math.SQRT2)).shiftRight(MANTISSA_BITS).minus(EXPONENT_BIAS);
  const mantissa = fromBits(bitsOf(normal).minus(doublings.shiftLeft(MANTISSA_BITS)));
  const fraction = oddSeries(mantissa.minus(1).over(mantissa.plus(1)), TWICE_AREA_TANGENT);
  const value = doublings.toFloat().times(Math.LN2).plus(fraction);
  return select(x.greaterThan(0), select(x.isFinite(), value, x), select(x.equals(0), -Infinity, NaN));
}

export const power = (base: Field, exponent: Field): Field =>
  select(exponent.equals(0), 1, exponential(exponent.times(logarithm(base))));

export function arctangent(y: Field, x: Field): Field {
  const isSteep = y.abs().greaterThan(x.abs());
  const ratio = select(isSteep, x, y)
    .abs()
    .over(select(isSteep, y, x).abs().max(SMALLEST_NORMAL));
  const isPastEighth = ratio.greaterThan(Math.tan(Math.PI / 8));
  const reduced = select(isPastEighth, ratio.minus(1).over(ratio.plus(1)), ratio);
  const inOctant = oddSeries(reduced, ARCTANGENT).plus(select(isPastEighth, Math.PI / 4, 0));
  const inQuadrant = select(isSteep, float(Math.PI / 2).minus(inOctant), inOctant);
  const inHalf = select(x.lessThan(0), float(Math.PI).minus(inQuadrant), inQuadrant);
  return select(y.lessThan(0), inHalf.negate(), inHalf);
}
