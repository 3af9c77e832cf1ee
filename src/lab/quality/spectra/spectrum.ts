/** Power spectra of grids of samples. */
import { Fourier, powerAt } from '../../../support/fourier.js';
import { frequencyOf } from '../../../support/grid.js';
import type { Work } from '../../../support/work.js';
import { cropped, type Samples } from '../samples.js';

/** The window function. With `none` the samples must be a whole period, or their edges leak into every frequency. */
export type Window = 'hann' | 'none';

export interface Spectrum {
  readonly width: number;
  readonly height: number;
  readonly spacing: number;
  /** Each bin's fraction of all the power, with frequency 0 first. */
  readonly power: Float64Array;
  /** How many grids' periodograms were averaged. */
  readonly count: number;
  readonly window: Window;
}

/** A longer side is measured in tiles, which keeps the memory bounded. */
const LONGEST_SIDE = 4096;

const weightsFor = (side: number, window: Window): Float64Array =>
  new Float64Array(side).map((_, i) => (window === 'none' || side < 3 ? 1 : Math.sin((Math.PI * i) / side) ** 2));

/** Tiles of one size that cover `samples`, overlapping where they must. */
export function* tilesOf(samples: Samples): Iterable<Samples> {
  const sides = [samples.width, samples.height];
  const [width, height] = sides.map((side) =>
    Math.min(...sides) > 1 ? Math.min(side, LONGEST_SIDE) : Math.min(side, LONGEST_SIDE ** 2),
  );
  const starts = (whole: number, side: number): number[] => {
    const count = Math.ceil(whole / side);
    return Array.from({ length: count }, (_, i) => Math.round(((whole - side) * i) / Math.max(1, count - 1)));
  };
  for (const top of starts(samples.height, height)) {
    for (const left of starts(samples.width, width)) yield cropped(samples, left, top, width, height);
  }
}

/**
 * Averages the periodograms of `grids`, which are all of one size, after subtracting `mean`. There is no spectrum if
 * they have no power.
 */
export function* spectrumOf(grids: Iterable<Samples>, mean: number, window: Window): Work<Spectrum | undefined> {
  let count = 0;
  let sum: Omit<Spectrum, 'count'> | undefined;
  for (const { width, height, spacing, values } of grids) {
    sum ??= { width, height, spacing, window, power: new Float64Array(width * height) };
    const across = weightsFor(width, window);
    const down = weightsFor(height, window);
    const complex = new Float64Array(2 * values.length);
    for (let i = 0; i < values.length; i++)
      complex[2 * i] = (values[i] - mean) * across[i % width] * down[Math.floor(i / width)];
    yield* new Fourier([height, width]).forward(complex);
    for (let bin = 0; bin < values.length; bin++) sum.power[bin] += powerAt(complex, bin);
    count++;
  }
  const total = sum?.power.reduce((all, power) => all + power, 0);
  return sum && total ? { ...sum, count, power: sum.power.map((power) => power / total) } : undefined;
}

/** Calls `visit` with each bin's frequencies, across and up, and its power. */
export function forEachBin(
  { width, height, spacing, power }: Spectrum,
  visit: (across: number, up: number, power: number) => void,
): void {
  for (let row = 0; row < height; row++) {
    const up = -frequencyOf(row, height) / spacing;
    for (let column = 0; column < width; column++)
      visit(frequencyOf(column, width) / spacing, up, power[row * width + column]);
  }
}

/** The Nyquist frequency, which is the highest that the samples hold in every direction. */
export const nyquistOf = ({ spacing }: Spectrum): number => 0.5 / spacing;
