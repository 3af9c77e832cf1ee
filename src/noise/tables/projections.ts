/**
 * Stabilises a table by alternating projections. Each term has a set of tables that minimise it, and a cheap
 * projection onto that set. A round applies each in turn, which costs N log N where the paper's Newton step costs far
 * more.
 */
import { copyReal, Fourier, powerAt, setReal } from '../../support/fourier.js';
import { frequencyOf, type Shape, sizeOf, strideOf } from '../../support/grid.js';
import type { Work } from '../../support/work.js';
import { randomStream, type Seed } from '../random.js';
import { removeLowBand } from './bands.js';
import { MAXIMUM_TABLE_NUMBERS } from './table.js';
import type { Terms } from './terms.js';

/** Which terms to minimise. */
export type Goals = Readonly<Record<keyof Terms, boolean>>;

/** The frequency at which the target spectrum starts to rise, in cycles per entry. */
const BAND_EDGE_START = 0.2;
/** The rise is gradual, because a hard edge would ring and leave a long tail of autocorrelation. */
const BAND_EDGE_WIDTH = 0.16;
const UNIFORM_VARIANCE = 1 / 12;

/** The random values that one component of a table starts from. */
export function randomValues(sides: Shape, seed: Seed, component: number): Float64Array {
  const random = randomStream(seed, `table ${component}`);
  return new Float64Array(sizeOf(sides)).map(() => random() - 0.5);
}

/** The spectrum to aim for: flat, or flat above the low band. */
function targetMagnitudes(shape: Shape, isBandLimited: boolean): Float64Array {
  const size = sizeOf(shape);
  const powers = new Float64Array(size);
  for (const [axis, side] of shape.entries()) {
    const stride = strideOf(shape, axis);
    const passed = Float64Array.from({ length: side }, (_, bin) => {
      const rise = Math.min(1, Math.max(0, (Math.abs(frequencyOf(bin, side)) - BAND_EDGE_START) / BAND_EDGE_WIDTH));
      return isBandLimited ? rise * rise * (3 - 2 * rise) : 1;
    });
    for (let bin = 1; bin < size; bin++) powers[bin] = Math.max(powers[bin], passed[Math.floor(bin / stride) % side]);
  }
  const scale = (size * size * UNIFORM_VARIANCE) / powers.reduce((total, power) => total + power);
  return powers.map((power) => Math.sqrt(power * scale));
}

const RANK_RESOLUTION = 2 ** 26;

/** Histogram equalisation: replaces the values with evenly spaced ones in the same order. */
function spreadEvenly(values: Float64Array): void {
  // A key holds the value above its index, so that the fast built-in sort of numbers gives the order.
  const keys = new Float64Array(values.length);
  for (let i = 0; i < keys.length; i++) keys[i] = Math.floor(values[i] * RANK_RESOLUTION) * MAXIMUM_TABLE_NUMBERS + i;
  keys.sort();
  for (let rank = 0; rank < keys.length; rank++) {
    const index = keys[rank] - Math.floor(keys[rank] / MAXIMUM_TABLE_NUMBERS) * MAXIMUM_TABLE_NUMBERS;
    values[index] = (rank + 0.5) / keys.length - 0.5;
  }
}

function clamp(values: Float64Array): void {
  for (let i = 0; i < values.length; i++) values[i] = Math.min(0.5, Math.max(-0.5, values[i]));
}

/** Gives each bin of `complex` its magnitude, and keeps its phase. */
function setMagnitudes(complex: Float64Array, magnitudes: Float64Array): void {
  for (let bin = 0; bin < magnitudes.length; bin++) {
    const gain = magnitudes[bin] / (Math.sqrt(powerAt(complex, bin)) || 1);
    complex[2 * bin] *= gain;
    complex[2 * bin + 1] *= gain;
  }
}

export class Projections {
  private readonly fourier: Fourier;
  private readonly target: Float64Array;
  private readonly complex: Float64Array;

  constructor(
    private readonly shape: Shape,
    private readonly goals: Goals,
  ) {
    this.fourier = new Fourier(shape);
    this.target = targetMagnitudes(shape, goals.bl);
    this.complex = new Float64Array(2 * sizeOf(shape));
  }

  /** Changes `values` in place, and leaves them within ±½. */
  *round(values: Float64Array): Work<void> {
    const { goals, complex } = this;
    if (goals.ac) {
      yield* this.fourier.forward(setReal(complex, values));
      setMagnitudes(complex, this.target);
      yield* this.fourier.inverse(complex);
      copyReal(complex, values);
    }
    if (goals.bl) yield* removeLowBand(values, this.shape);
    yield (goals.cs ? spreadEvenly : clamp)(values);
  }
}
