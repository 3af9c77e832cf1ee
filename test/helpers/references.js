/** Converged pictures of small scenes at the default settings, and how far a quick render is from one. */
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { mean, times } from './numbers.js';

export const REFERENCE_FOLDER = fileURLToPath(new URL('../data/references/', import.meta.url));
export const REFERENCE_SCENES = readdirSync(REFERENCE_FOLDER)
  .filter((file) => file.endsWith('.yaml'))
  .map((file) => file.replace('.yaml', ''));

export const CHECKED_FRAME = { width: 96, samples: 32 };
const BLOCK = 6;

/** Keeps one highlight from outweighing the rest of a picture. */
const compressed = (radiance) => radiance / (1 + Math.abs(radiance));
const rootMeanSquare = (values) => Math.sqrt(mean(values.map((value) => value * value)));

/** The RMS error of single pixels, and of block means, in which a faint shift stands out from the sampling noise. */
export function errorsOf({ width, height, pixels }, reference) {
  const gaps = times(pixels.length, (i) => compressed(pixels[i]) - compressed(reference[i]));
  const [columns, rows] = [width, height].map((side) => Math.floor(side / BLOCK));
  const blocks = times(3 * columns * rows, (i) => {
    const block = Math.floor(i / 3);
    const [left, top] = [(block % columns) * BLOCK, Math.floor(block / columns) * BLOCK];
    return mean(
      times(BLOCK ** 2, (j) => gaps[3 * ((top + Math.floor(j / BLOCK)) * width + left + (j % BLOCK)) + (i % 3)]),
    );
  });
  return { pixel: rootMeanSquare(gaps), block: rootMeanSquare(blocks) };
}
