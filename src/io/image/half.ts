/** IEEE 754's 16-bit floats, which Node 20 lacks. */
import { lazy } from '../../support/lazy.js';

const HALF_VALUES = 1 << 16;
const SIGN = 0x8000;
const INFINITY = 0x7c00;
const NOT_A_NUMBER = 0x7e00;
const MANTISSA_BITS = 10;
const SMALLEST_NORMAL = 2 ** -14;
const SMALLEST_STEP = 2 ** -24;
/** Halfway from the largest half to the next power of two. */
const OVERFLOW = 65_520;
/** What a float32 has more than a half, in its mantissa and in its exponent's bias. */
const EXTRA_BITS = 13;
const EXTRA_BIAS = 127 - 15;

function fromHalf(bits: number): number {
  const exponent = (bits & INFINITY) >> MANTISSA_BITS;
  const mantissa = bits % 2 ** MANTISSA_BITS;
  const sign = bits & SIGN ? -1 : 1;
  if ((bits & INFINITY) === INFINITY) return mantissa === 0 ? sign * Infinity : NaN;
  return sign * SMALLEST_STEP * (exponent === 0 ? mantissa : (2 ** MANTISSA_BITS + mantissa) * 2 ** (exponent - 1));
}

/** The value of each half, by its bits. */
export const halfValues = lazy(() => new Float32Array(HALF_VALUES).map((_, bits) => fromHalf(bits)));

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

/** The bits of the half nearest to `value` as a float32. A tie goes to the even one. */
export function toHalf(value: number): number {
  single[0] = value;
  const sign = (singleBits[0] >>> 16) & SIGN;
  const size = Math.abs(single[0]);
  if (size < SMALLEST_NORMAL) {
    const steps = size / SMALLEST_STEP;
    const nearest = Math.round(steps);
    return sign | (nearest - steps === 0.5 ? nearest & ~1 : nearest);
  }
  if (!(size < OVERFLOW)) return Number.isNaN(size) ? NOT_A_NUMBER : sign | INFINITY;
  const bits = singleBits[0] & 0x7fffffff;
  const rounded = (bits + (1 << (EXTRA_BITS - 1)) - 1 + ((bits >> EXTRA_BITS) & 1)) >> EXTRA_BITS;
  return sign | (rounded - (EXTRA_BIAS << MANTISSA_BITS));
}

/** A table from each half's bits to those of `change` of it. What is not finite becomes 0. */
export function halfTable(change: (value: number) => number): Uint16Array {
  const values = halfValues();
  return new Uint16Array(HALF_VALUES).map((_, bits) =>
    Number.isFinite(values[bits]) ? toHalf(change(values[bits])) : 0,
  );
}
