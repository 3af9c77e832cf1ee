/** Colour maps, which turn numbers into pixels. */
import type { Raster } from './figure.js';

type Color = readonly [number, number, number];

export const GREYS: readonly Color[] = [
  [0, 0, 0],
  [255, 255, 255],
];
/** A sequential colour map. It brightens steadily, so it also reads in grey. */
export const HEAT: readonly Color[] = [
  [4, 5, 20],
  [52, 22, 104],
  [140, 40, 120],
  [222, 80, 80],
  [252, 165, 70],
  [252, 250, 200],
];

/** A diverging colour map: blue below the middle, and orange above. */
export const SIGNED: readonly Color[] = [
  [150, 215, 255],
  [45, 120, 200],
  [22, 26, 33],
  [215, 110, 45],
  [255, 225, 160],
];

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
