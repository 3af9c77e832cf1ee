/** Colour maps, which turn numbers into pixels. */
import type { Raster } from './figure.js';

/** Red, green and blue, from 0 to 255. */
type Color = readonly number[];

const colorsOf = (...codes: string[]): Color[] =>
  codes.map((code) => [1, 3, 5].map((at) => Number.parseInt(code.slice(at, at + 2), 16)));

export const GREYS: readonly Color[] = colorsOf('#000000', '#ffffff');
/** A sequential colour map. It brightens steadily, so it also reads in grey. */
export const HEAT: readonly Color[] = colorsOf('#040514', '#341668', '#8c2878', '#de5050', '#fca546', '#fcfac8');

/** A diverging colour map: blue below the middle, and orange above. */
export const SIGNED: readonly Color[] = colorsOf('#96d7ff', '#2d78c8', '#161a21', '#d76e2d', '#ffe1a0');

/** Makes a false-colour image. `valueAt` gives each pixel's position along `colors`, from 0 to 1. */
export function rasterOf(
  width: number,
  height: number,
  colors: readonly Color[],
  valueAt: (x: number, y: number) => number,
): Raster {
  const bytes = new Uint8Array(3 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const value = valueAt(pixel % width, Math.floor(pixel / width));
    const place = (value > 0 ? Math.min(value, 1) : 0) * (colors.length - 1);
    const stop = Math.min(Math.floor(place), colors.length - 2);
    for (let channel = 0; channel < 3; channel++) {
      bytes[3 * pixel + channel] = Math.round(
        colors[stop][channel] + (place - stop) * (colors[stop + 1][channel] - colors[stop][channel]),
      );
    }
  }
  return { width, height, bytes };
}
