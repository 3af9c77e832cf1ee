/** The pictures and curves of an examination. */
import type { Point, Raster } from '../../figure/figure.js';
import { GREYS, HEAT, rasterOf } from '../../figure/raster.js';
import type { Metrics } from '../measures.js';
import type { Moments, Samples } from '../samples.js';
import { RadialPower } from '../spectra/bands.js';
import { nyquistOf, type Spectrum } from '../spectra/spectrum.js';

export const DEVIATIONS_SHOWN = 3;
export const DECIBELS_SHOWN = 30;
/**
 * The quantile of power that tops the colour scale. The brightest bins are left out, so that chance peaks do not set
 * it.
 */
const PEAK_QUANTILE = 0.995;
const LONGEST_SPECTRUM_SIDE = 1024;
const CURVE_POINTS = 100;
/**
 * The half-widths of the rings that are averaged, in steps of the curve. A ring of any one width would show how the
 * bins happen to fall in it.
 */
const RING_HALF_WIDTHS = [0.5, 0.75, 1, 1.25];
const MEDIANS_SHOWN = 2.5;

/** The top left of `samples`, at most `side` on a side. */
export function slicePicture(
  { width, height, values }: Samples,
  { mean, deviation }: Pick<Moments, 'mean' | 'deviation'>,
  side: number,
): Raster {
  const greyAt = (x: number, y: number): number =>
    0.5 + ((values[y * width + x] - mean) / (2 * DEVIATIONS_SHOWN * deviation) || 0);
  return rasterOf(Math.min(width, side), Math.min(height, side), GREYS, greyAt);
}

/** The highest frequency worth showing. */
export function frequencyReach(spectrum: Spectrum, { medianFrequency }: Metrics): number {
  const wanted = Math.max(MEDIANS_SHOWN * (medianFrequency ?? 0), 4 / (spectrum.width * spectrum.spacing));
  return Math.min(nyquistOf(spectrum), wanted);
}

/**
 * The power spectrum within ±`reach`, in decibels, with frequency 0 in the middle. A pixel is one bin, or the mean of a
 * block of bins.
 */
export function spectrumPicture({ width, height, spacing, power }: Spectrum, reach: number): Raster {
  const [columns, rows] = [width, height].map((side) => {
    const half = Math.min(Math.floor(reach * side * spacing), Math.floor((side - 1) / 2));
    const block = Math.ceil((2 * half + 1) / LONGEST_SPECTRUM_SIDE);
    const bins = (pixel: number): number[] =>
      Array.from({ length: block }, (_, i) => (pixel * block + i - half + side) % side);
    return Array.from({ length: Math.floor((2 * half + 1) / block) }, (_, pixel) => bins(pixel));
  });
  const powers = new Float64Array(columns.length * rows.length).map((_, pixel) => {
    let total = 0;
    for (const row of rows[Math.floor(pixel / columns.length)]) {
      for (const column of columns[pixel % columns.length]) total += power[row * width + column];
    }
    return total;
  });
  const sorted = powers.toSorted();
  // A spectrum of a few lines has no power at that quantile, so then its greatest bin sets the scale.
  const peak = Math.max(sorted[Math.floor(PEAK_QUANTILE * (sorted.length - 1))], sorted[sorted.length - 1] / 100);
  return rasterOf(
    columns.length,
    rows.length,
    HEAT,
    (x, y) => 1 + (10 * Math.log10(powers[y * columns.length + x] / peak)) / DECIBELS_SHOWN,
  );
}

/**
 * The radial power density: the fraction of the power per unit of frequency. Frequency is counted in `unit`s, up to
 * `reach` of them.
 */
export function radialCurve(spectrum: Spectrum, reach: number, unit = 1): Point[] {
  const radial = RadialPower.of(spectrum);
  const binWidth = 1 / (Math.max(spectrum.width, spectrum.height) * spectrum.spacing * unit);
  const step = Math.max(reach / CURVE_POINTS, binWidth);
  const shareWithin = (center: number, half: number): number =>
    radial.shareBelow((center + half) * unit) - radial.shareBelow(Math.max(0, center - half) * unit);
  return Array.from({ length: Math.max(1, Math.floor(reach / step)) }, (_, ring) => {
    const center = (ring + 0.5) * step;
    const densities = RING_HALF_WIDTHS.map((half) => shareWithin(center, half * step) / (2 * half * step));
    return [center, densities.reduce((total, density) => total + density) / densities.length];
  });
}
