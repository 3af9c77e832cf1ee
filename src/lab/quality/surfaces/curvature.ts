/**
 * The low-frequency leak on whole spheres of shrinking radius. A patch of a small sphere holds too few cells for a
 * Fourier spectrum, whose window then leaks more than the noise does. Spherical harmonics need no window: degree l is a
 * wave of about (l + ½) / 2πR cycles per cell.
 */
import { evenProbe } from '../../../noise/figures/probes.js';
import { Fourier, setReal } from '../../../support/fourier.js';
import type { Work } from '../../../support/work.js';
import { momentsOf } from '../samples.js';
import { RadialPower } from '../spectra/bands.js';
import { type Subject, sampleAt } from '../subject.js';

export interface CurvatureStep {
  /** The sphere's radius, in cells. */
  readonly radius: number;
  readonly lowLeak: number;
}

const RADII = [16, 8, 4, 2, 1, 0.5];
/** Rows from pole to pole, for each cell of radius. That gives about five samples a cell. */
const ROWS_PER_RADIUS = 16;
const FEWEST_ROWS = 16;
const SAMPLES_PER_RADIUS = 2 ** 18;
const SHIFT_CELLS = 200;

/** The weights of Fejér's quadrature, which integrates exactly over rows that are evenly spaced in polar angle. */
function rowWeight(angle: number, rows: number): number {
  let series = 0;
  for (let k = 1; k <= rows / 2; k++) series += Math.cos(2 * k * angle) / (4 * k * k - 1);
  return (1 - 2 * series) / rows;
}

/**
 * A spherical harmonic transform. It adds the power of each degree below `powers.length`, for a latitude–longitude grid
 * with twice as many columns as rows.
 */
export function* addHarmonicPower(powers: Float64Array, values: Float32Array, rows: number): Work<void> {
  const columns = 2 * rows;
  const degrees = powers.length;
  const angles = new Float64Array(rows).map((_, row) => (Math.PI * (row + 0.5)) / rows);
  const cosines = angles.map(Math.cos);
  const sines = angles.map(Math.sin);
  const fourier = new Fourier([columns]);
  const waves: Float64Array[] = [];
  for (let row = 0; row < rows; row++) {
    waves.push(setReal(new Float64Array(2 * columns), values.subarray(row * columns, (row + 1) * columns)));
    yield* fourier.forward(waves[row]);
  }
  // The normalised associated Legendre functions of each order start at degree = order, and follow from a three-term
  // recurrence in the degree.
  let diagonal = angles.map((angle) => rowWeight(angle, rows));
  for (let order = 0; order < degrees; order++) {
    if (order > 0) diagonal = diagonal.map((value, row) => value * sines[row] * Math.sqrt(1 + 0.5 / order));
    const [reals, imaginaries] = [0, 1].map((part) => angles.map((_, row) => waves[row][2 * order + part]));
    const current = diagonal.slice();
    const previous = new Float64Array(rows);
    const coupling = (degree: number): number => Math.sqrt((degree ** 2 - order ** 2) / Math.abs(4 * degree ** 2 - 1));
    for (let degree = order; degree < degrees; degree++) {
      const behind = coupling(degree);
      const ahead = 1 / coupling(degree + 1);
      let real = 0;
      let imaginary = 0;
      for (let row = 0; row < rows; row++) {
        const value = current[row];
        real += value * reals[row];
        imaginary += value * imaginaries[row];
        current[row] = (cosines[row] * value - behind * previous[row]) * ahead;
        previous[row] = value;
      }
      powers[degree] += ((order === 0 ? 1 : 2) * (real * real + imaginary * imaginary)) / columns ** 2;
    }
  }
}

function* leakOnSphere(subject: Subject, radius: number): Work<number> {
  const rows = Math.max(FEWEST_ROWS, radius * ROWS_PER_RADIUS);
  const size = 2 * rows * rows;
  const directions = new Float32Array(3 * size);
  for (let i = 0; i < size; i++) {
    const [polar, around] = [Math.floor(i / (2 * rows)) + 0.5, i % (2 * rows)].map((step) => (Math.PI * step) / rows);
    directions.set([Math.sin(polar) * Math.cos(around), Math.sin(polar) * Math.sin(around), Math.cos(polar)], 3 * i);
  }
  const centers = Array.from({ length: SAMPLES_PER_RADIUS / size }, (_, i) => evenProbe(i));
  const values = yield* sampleAt(subject, SAMPLES_PER_RADIUS, (index, points, normals, first) => {
    for (let axis = 0; axis < 3; axis++) {
      normals[first + axis] = directions[3 * (index % size) + axis];
      points[first + axis] = centers[Math.floor(index / size)][axis] * SHIFT_CELLS + radius * normals[first + axis];
    }
  });
  const { mean } = momentsOf(values);
  const centered = values.map((value) => value - mean);
  const powers = new Float64Array((3 * rows) / 4);
  for (let start = 0; start < values.length; start += size)
    yield* addHarmonicPower(powers, centered.subarray(start, start + size), rows);
  return new RadialPower(powers, 1 / (2 * Math.PI * radius)).measures().lowLeak;
}

/** @internal */
export function* leakByCurvature(subject: Subject): Work<CurvatureStep[]> {
  const steps: CurvatureStep[] = [];
  for (const radius of RADII) steps.push({ radius, lowLeak: yield* leakOnSphere(subject, radius) });
  return steps;
}
