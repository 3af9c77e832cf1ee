/** The three terms of "Stabilized Noise", Jong-Chul Yoon and In-Kwon Lee. Lower is better for each. */
import { Fourier, powerAt, setReal } from '../../support/fourier.js';
import type { Shape } from '../../support/grid.js';
import type { Work } from '../../support/work.js';
import { lowBand } from './bands.js';

export interface Terms {
  /** Chi-squared: how unevenly the values fill equal buckets. */
  readonly cs: number;
  /** Autocorrelation: the sum of its magnitude over every offset but 0, wrapping around. */
  readonly ac: number;
  /** Band limit: the energy left after halving the resolution and doubling it again. */
  readonly bl: number;
}

const VALUES_PER_BUCKET = 5;

function chiSquared(values: Float64Array): number {
  const counts = new Uint32Array(Math.max(1, Math.floor(values.length / VALUES_PER_BUCKET)));
  for (const value of values) counts[Math.min(counts.length - 1, Math.floor((value + 0.5) * counts.length))]++;
  return counts.reduce((total, count) => total + (count - values.length / counts.length) ** 2, 0);
}

/** The autocorrelation is the inverse transform of the power spectrum. */
function* autocorrelation(values: Float64Array, shape: Shape): Work<number> {
  const fourier = new Fourier(shape);
  const complex = setReal(new Float64Array(2 * values.length), values);
  yield* fourier.forward(complex);
  setReal(
    complex,
    values.map((_, bin) => (bin === 0 ? 0 : powerAt(complex, bin))),
  );
  yield* fourier.inverse(complex);
  return values.reduce((total, _, offset) => total + Math.abs(complex[2 * offset]), 0) / complex[0] - 1;
}

export function* measureTerms(values: Float64Array, shape: Shape): Work<Terms> {
  return {
    cs: chiSquared(values),
    ac: yield* autocorrelation(values, shape),
    bl: (yield* lowBand(values, shape)).reduce((total, value) => total + value * value, 0),
  };
}
