/** A sky image's pixels, as floats or, in a large one, as four bytes each. */

import type { Integer } from '../../../field/algebra.js';
import { fromBits } from '../../../field/kernel/lanes.js';
import { FloatTable, IntegerTable } from '../../../field/table.js';
import { Vector } from '../../../field/vector.js';
import { ditherAt } from '../../../support/r2.js';

/** Linear red, green and blue, row by row from the top left. All are finite, and none is negative. */
export interface SkyPixels {
  readonly width: number;
  readonly height: number;
  setRow(y: number, colors: Float32Array): void;
  /** Fills `sums` with red plus green plus blue, for each pixel of a row. */
  sumRow(y: number, sums: Float64Array): void;
  at(pixel: Integer): Vector;
}

/** A sky of 4096 × 2048. As floats, a pixel takes 44 bytes on its way into a kernel's memory. */
const MOST_FLOAT_PIXELS = 2 ** 23;

class FloatPixels implements SkyPixels {
  private readonly table: FloatTable;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.table = new FloatTable(new Float32Array(3 * width * height), 3);
  }

  setRow(y: number, colors: Float32Array): void {
    this.table.values.set(colors, 3 * y * this.width);
  }

  sumRow(y: number, sums: Float64Array): void {
    const colors = this.table.values.subarray(3 * y * this.width);
    for (let x = 0; x < this.width; x++) sums[x] = colors[3 * x] + colors[3 * x + 1] + colors[3 * x + 2];
  }

  at(pixel: Integer): Vector {
    return Vector.of(this.table.at(pixel));
  }
}

const MANTISSA_BITS = 8;
const LARGEST_MANTISSA = 2 ** MANTISSA_BITS - 1;
const EXPONENT_SHIFT = 3 * MANTISSA_BITS;
/** Where a float32 has its exponent, and that exponent's bias. */
const FLOAT = { exponentShift: 23, bias: 127 };
/** What one step of a mantissa is worth. The exponent is that of this number as a float32. */
const STEPS = Float64Array.from({ length: 256 }, (_, exponent) => (exponent === 0 ? 0 : 2 ** (exponent - FLOAT.bias)));

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

/** The least exponent whose mantissas reach `value`, or 0 if it is too small to matter. */
function exponentFor(value: number): number {
  single[0] = value;
  const exponent = (singleBits[0] >> FLOAT.exponentShift) - (MANTISSA_BITS - 1);
  if (exponent <= 0) return 0;
  return value > LARGEST_MANTISSA * STEPS[exponent] ? exponent + 1 : exponent;
}

/**
 * Greg Ward's RGBE, from "Real Pixels": three mantissas that share an exponent, with all the range of a float. The
 * rounding is dithered, so that a patch of sky keeps its mean colour. What came from an HDR file needs no rounding.
 */
export class RgbePixels implements SkyPixels {
  private readonly table: IntegerTable;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.table = new IntegerTable(new Int32Array(width * height));
  }

  setRow(y: number, colors: Float32Array): void {
    const words = this.table.values.subarray(y * this.width);
    for (let x = 0; x < this.width; x++) {
      const exponent = exponentFor(Math.max(colors[3 * x], colors[3 * x + 1], colors[3 * x + 2]));
      if (exponent === 0) continue;
      const scale = 1 / STEPS[exponent];
      const dither = ditherAt(x, y);
      let word = exponent;
      for (let color = 0; color < 3; color++) word = (word << MANTISSA_BITS) | (colors[3 * x + color] * scale + dither);
      words[x] = word;
    }
  }

  sumRow(y: number, sums: Float64Array): void {
    const words = this.table.values.subarray(y * this.width);
    for (let x = 0; x < this.width; x++) {
      const word = words[x];
      let sum = 0;
      for (let shift = 0; shift < EXPONENT_SHIFT; shift += MANTISSA_BITS) sum += (word >> shift) & LARGEST_MANTISSA;
      sums[x] = sum * STEPS[word >>> EXPONENT_SHIFT];
    }
  }

  at(pixel: Integer): Vector {
    const word = this.table.at(pixel);
    const step = fromBits(word.shiftRight(EXPONENT_SHIFT).shiftLeft(FLOAT.exponentShift));
    const mantissas = [word.shiftRight(2 * MANTISSA_BITS), word.shiftRight(MANTISSA_BITS), word];
    return Vector.of(mantissas.map((bits) => bits.and(LARGEST_MANTISSA).toFloat().times(step)));
  }
}

/** A black sky, to be filled. */
export const skyPixelsFor = (width: number, height: number): SkyPixels =>
  width * height > MOST_FLOAT_PIXELS ? new RgbePixels(width, height) : new FloatPixels(width, height);
