/** The sRGB curve and primaries. */

/** The share of red, green and blue in luminance. */
export const LUMINANCE: readonly number[] = [0.2126, 0.7152, 0.0722];
export const BYTE_LEVELS = 255;
/** The sRGB table is fine enough that no level starts and ends within one step, even where the curve is steepest. */
const TABLE_STEPS = 4096;

export const fromSrgb = (encoded: number): number =>
  encoded <= 0.04045 ? encoded / 12.92 : ((encoded + 0.055) / 1.055) ** 2.4;

export const toSrgb = (linear: number): number =>
  linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055;

/**
 * Makes an 8-bit sRGB encoder. It rounds to the nearest level exactly, by a table and one comparison instead of a
 * power.
 */
export function srgbByte(): (value: number) => number {
  const levelEnds = Float64Array.from({ length: BYTE_LEVELS + 1 }, (_, level) => fromSrgb((level + 0.5) / BYTE_LEVELS));
  const levels = new Uint8Array(TABLE_STEPS + 1);
  for (let step = 1; step <= TABLE_STEPS; step++)
    levels[step] = levels[step - 1] + Number(step / TABLE_STEPS >= levelEnds[levels[step - 1]]);
  return (value) => {
    const level = levels[(value * TABLE_STEPS) | 0];
    return value < levelEnds[level] ? level : level + 1;
  };
}
