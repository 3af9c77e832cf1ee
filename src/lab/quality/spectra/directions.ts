/** How power is spread over direction: smoothly, which is anisotropy, or in streaks along the axes, which is striation. */
import { momentsOf } from '../samples.js';
import { forEachBin, nyquistOf, type Spectrum } from './spectrum.js';

const SECTORS = 18;
/**
 * A Hann window correlates each bin with its neighbours, which multiplies the variance of a sum by this on each axis.
 */
const HANN_CORRELATION = 35 / 18;
/** Rings nearer frequency 0 have too few bins to have a direction. */
const FIRST_RING = 2;

export interface Directions {
  /**
   * The power in each sector from 0° to 180°, divided by what an isotropic spectrum would put there. The first sector
   * is centred on 0°.
   */
  readonly sectors: readonly number[];
  /** The standard deviation of `sectors`, corrected for the variance that chance alone would give. */
  readonly anisotropy: number;
}

export function directionsOf(spectrum: Spectrum): Directions | undefined {
  const { width, height, spacing, count, window } = spectrum;
  const ringWidth = 1 / (Math.min(width, height) * spacing);
  const nyquist = nyquistOf(spectrum);
  const forEachInDisc = (visit: (ring: number, sector: number, power: number) => void): void =>
    forEachBin(spectrum, (across, up, power) => {
      const frequency = Math.sqrt(across * across + up * up);
      const ring = Math.round(frequency / ringWidth);
      // The other half of the plane is a mirror image.
      if (up < 0 || (up === 0 && across < 0) || ring < FIRST_RING || frequency >= nyquist) return;
      visit(ring, Math.round((Math.atan2(up, across) / Math.PI) * SECTORS) % SECTORS, power);
    });

  const rings = Math.min(width, height);
  const ringPowers = new Float64Array(rings);
  const ringBins = new Float64Array(rings);
  forEachInDisc((ring, _, power) => {
    ringPowers[ring] += power;
    ringBins[ring]++;
  });
  const [found, expected, chance] = [0, 0, 0].map(() => new Float64Array(SECTORS));
  // A bin's power is exponentially distributed, so the variance of a mean of `count` spectra is its mean square divided
  // by `count` + 1.
  const varianceShare = (window === 'hann' ? HANN_CORRELATION ** 2 : 1) / (count + 1);
  forEachInDisc((ring, sector, power) => {
    found[sector] += power;
    expected[sector] += ringPowers[ring] / ringBins[ring];
    chance[sector] += power * power * varianceShare;
  });
  if (!expected.every((power) => power > 0)) return undefined;

  const sectors = found.map((power, sector) => power / expected[sector]);
  const { mean, deviation } = momentsOf(sectors);
  const chanceVariance = momentsOf(chance.map((variance, sector) => variance / expected[sector] ** 2)).mean;
  return {
    sectors: [...sectors],
    anisotropy: Math.sqrt(Math.max(0, deviation ** 2 - (chanceVariance * (SECTORS - 1)) / SECTORS)) / mean,
  };
}

export const STRIATION_CELLS = 256;
/** The highest frequency that striation is measured at, in cycles per cell. */
const STRIATION_BAND = 0.78;
const SMOOTHING_REACH = 8;

/**
 * Sums the power spectrum along each axis, and gives the larger deviation of those profiles relative to their moving
 * averages. The spectrum must be of a square of `STRIATION_CELLS` cells, with no window.
 */
export function striationOf({ width: side, power }: Spectrum): number | undefined {
  const reach = Math.round(STRIATION_BAND * STRIATION_CELLS);
  const bins = Array.from({ length: 2 * reach + 1 }, (_, i) => (i - reach + side) % side);
  const streaks = [
    [1, side],
    [side, 1],
  ].map(([stride, otherStride]) => {
    const profile = Float64Array.from(bins, (bin) =>
      bins.reduce((total, other) => total + power[bin * stride + other * otherStride], 0),
    );
    const ratios = profile
      .slice(SMOOTHING_REACH, -SMOOTHING_REACH)
      .map((value, i) => value / momentsOf(profile.subarray(i, i + 2 * SMOOTHING_REACH + 1)).mean);
    return momentsOf(ratios).deviation;
  });
  return streaks.every(Number.isFinite) ? Math.max(...streaks) : undefined;
}
