/** An image and its mip levels, each half the size of the one before, as one table of red, green, blue and alpha. */
import { lazy } from '../../support/lazy.js';
import { BYTE_LEVELS, fromSrgb, srgbByte } from '../../support/srgb.js';
import { inSteps, type Work } from '../../support/work.js';
import type { Field, Integer } from '../algebra.js';
import { FloatTable, IntegerTable } from '../table.js';

export interface TexelFormat {
  readonly width: number;
  readonly height: number;
  /** Set if 8 bits hold a channel. Otherwise it is a linear float. */
  readonly isBytes: boolean;
  /** Set if the colours that are given are encoded as sRGB. */
  readonly isSrgb: boolean;
  /** Set if alpha is coverage, so that what is transparent must not tint its neighbours. */
  readonly hasCoverage: boolean;
}

export interface Level {
  readonly width: number;
  readonly height: number;
  /** The row of the table at which it starts. Its texels run from the top left. */
  readonly start: number;
}

export const CHANNELS = 4;
export const ALPHA = 3;
/** Even a transparent texel weighs this much, so that a transparent region has a colour. */
export const LEAST_WEIGHT = 1e-4;
const ROWS_PER_PAUSE = 32;

const SHARES = Float32Array.from({ length: BYTE_LEVELS + 1 }, (_, level) => level / BYTE_LEVELS);
const LIGHTS = SHARES.map(fromSrgb);
const lights = new FloatTable(LIGHTS, 1);

function levelsFrom(level: Level): Level[] {
  const { width, height, start } = level;
  if (width * height === 1) return [level];
  const next = { width: Math.max(1, width >> 1), height: Math.max(1, height >> 1), start: start + width * height };
  return [level, ...levelsFrom(next)];
}

export class Texels {
  readonly levels: readonly Level[];
  /** It takes no memory until it is filled, so fields can be built on an image that is never decoded. */
  private readonly table: IntegerTable | FloatTable;
  private readonly forShader = lazy(() => {
    const values = this.stored();
    const linear = Float32Array.from(values, (value, i) => this.linear(value, i % CHANNELS));
    return new FloatTable(linear, CHANNELS, { label: 'image', isVolume: true });
  });

  constructor(readonly format: TexelFormat) {
    this.levels = levelsFrom({ width: format.width, height: format.height, start: 0 });
    const count = this.levels[this.levels.length - 1].start + 1;
    this.table = format.isBytes
      ? IntegerTable.movable(count)
      : new FloatTable(new Float32Array(CHANNELS * count), CHANNELS);
  }

  /** `row` has `channels` for each pixel: grey or red, green and blue, and then any alpha. */
  setRow(y: number, row: Float32Array, channels: number): void {
    const { width, isBytes, isSrgb } = this.format;
    const target = this.stored().subarray(CHANNELS * y * width);
    const [scale, half] = isBytes ? [BYTE_LEVELS, 0.5] : [1, 0];
    const step = channels < 3 ? 0 : 1;
    const isDecoded = isSrgb && !isBytes;
    for (let x = 0; x < width; x++) {
      for (let color = 0; color < ALPHA; color++) {
        const value = row[x * channels + color * step];
        target[CHANNELS * x + color] = isDecoded ? fromSrgb(value) : value * scale + half;
      }
      target[CHANNELS * x + ALPHA] = (channels % 2 === 0 ? row[(x + 1) * channels - 1] : 1) * scale + half;
    }
  }

  /** Fills the coarser levels from the first, by means in linear light. */
  *reduce(): Work<void> {
    const { isBytes, isSrgb, hasCoverage } = this.format;
    const values = this.stored();
    const colors = isSrgb ? LIGHTS : SHARES;
    const toShare = (value: number): number => (isBytes ? value * BYTE_LEVELS + 0.5 : value);
    const toColor = isBytes && isSrgb ? srgbByte() : toShare;
    for (const [number, { width, height, start }] of this.levels.slice(1).entries()) {
      const finer = this.levels[number];
      const reduceRow = (y: number): void => {
        const [top, bottom] = [y, y + 1].map((edge) => Math.floor((edge * finer.height) / height));
        for (let x = 0, left = 0; x < width; x++) {
          const right =
            x === width >> 1 && finer.width % 2 === 1 && finer.width > 1 ? left + 3 : Math.min(left + 2, finer.width);
          let red = 0;
          let green = 0;
          let blue = 0;
          let alphas = 0;
          let weights = 0;
          for (let row = top; row < bottom; row++) {
            const first = CHANNELS * (finer.start + row * finer.width);
            for (let at = first + CHANNELS * left; at < first + CHANNELS * right; at += CHANNELS) {
              const alpha = isBytes ? SHARES[values[at + ALPHA]] : values[at + ALPHA];
              const weight = hasCoverage ? alpha + LEAST_WEIGHT : 1;
              red += weight * (isBytes ? colors[values[at]] : values[at]);
              green += weight * (isBytes ? colors[values[at + 1]] : values[at + 1]);
              blue += weight * (isBytes ? colors[values[at + 2]] : values[at + 2]);
              alphas += alpha;
              weights += weight;
            }
          }
          const at = CHANNELS * (start + y * width + x);
          values[at] = toColor(red / weights);
          values[at + 1] = toColor(green / weights);
          values[at + 2] = toColor(blue / weights);
          values[at + ALPHA] = toShare(alphas / ((bottom - top) * (right - left)));
          left = right;
        }
      };
      yield* inSteps(height, reduceRow, ROWS_PER_PAUSE);
    }
  }

  /** The linear value of one channel of a texel of the first level. */
  reader(): (x: number, y: number, channel: number) => number {
    const values = this.stored();
    return (x, y, channel) => this.linear(values[CHANNELS * (y * this.format.width + x) + channel], channel);
  }

  /** The four linear channels of a row of the table. */
  at(index: Integer, isForShader: boolean): Field[] {
    const table = isForShader ? this.forShader() : this.table;
    if (table instanceof FloatTable) return table.at(index);
    return Array.from({ length: CHANNELS }, (_, channel) => {
      const level = table
        .at(index)
        .shiftRight(8 * channel)
        .and(BYTE_LEVELS);
      return this.format.isSrgb && channel < ALPHA ? lights.at(level)[0] : level.toFloat().times(1 / BYTE_LEVELS);
    });
  }

  private stored(): Uint8Array | Float32Array {
    const { values } = this.table;
    return values instanceof Int32Array
      ? new Uint8Array(values.buffer, values.byteOffset, values.byteLength)
      : (values as Float32Array);
  }

  private linear(stored: number, channel: number): number {
    const { isBytes, isSrgb } = this.format;
    return isBytes ? (isSrgb && channel < ALPHA ? LIGHTS : SHARES)[stored] : stored;
  }
}
