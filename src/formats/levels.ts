/** From floats to the whole-number levels of an image file. */
import type { Work } from '../support/work.js';
import type { Image } from './image.js';

const BYTE_LEVELS = 255;
/** Fine enough that no level starts and ends within one step, even where the curve is steepest. */
const TABLE_STEPS = 4096;
const VALUES_PER_PAUSE = 1 << 20;

export const fromSrgb = (encoded: number): number =>
  encoded <= 0.04045 ? encoded / 12.92 : ((encoded + 0.055) / 1.055) ** 2.4;

export const toSrgb = (linear: number): number =>
  linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055;

/** Rounds to the nearest level exactly, by a table and one comparison in place of a power. */
function srgbByte(): (value: number) => number {
  const levelEnds = Float64Array.from({ length: BYTE_LEVELS + 1 }, (_, level) => fromSrgb((level + 0.5) / BYTE_LEVELS));
  const levels = new Uint8Array(TABLE_STEPS + 1);
  for (let step = 1; step <= TABLE_STEPS; step++)
    levels[step] = levels[step - 1] + Number(step / TABLE_STEPS >= levelEnds[levels[step - 1]]);
  return (value) => {
    const level = levels[(value * TABLE_STEPS) | 0];
    return value < levelEnds[level] ? level : level + 1;
  };
}

function levelFunction(isData: boolean, depth: number): (value: number) => number {
  const white = 2 ** depth - 1;
  if (isData) return (value) => Math.round(value * white);
  return depth === 8 ? srgbByte() : (value) => Math.round(toSrgb(value) * white);
}

export function* toLevels({ pixels, exposure = 0, range }: Image, depth: number): Work<Uint8Array | Uint16Array> {
  const levelOf = levelFunction(range !== undefined, depth);
  const [black, gain] = range ? [range[0], 1 / (range[1] - range[0])] : [0, 2 ** exposure];
  const levels = depth === 8 ? new Uint8Array(pixels.length) : new Uint16Array(pixels.length);
  const convert = (start: number, end: number): void => {
    for (let i = start; i < end; i++) {
      const value = (pixels[i] - black) * gain;
      levels[i] = levelOf(value > 0 ? Math.min(value, 1) : 0);
    }
  };
  for (let start = 0; start < pixels.length; start += VALUES_PER_PAUSE) {
    yield convert(start, Math.min(pixels.length, start + VALUES_PER_PAUSE));
  }
  return levels;
}
