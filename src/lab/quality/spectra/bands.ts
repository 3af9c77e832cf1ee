/** The radial power spectrum, and the measures of band-limiting that follow from it. */
import { forEachBin, type Spectrum } from './spectrum.js';

/** How many rings fit in the frequency step between two of the spectrum's bins. */
const RINGS_PER_BIN = 16;

interface BandMeasures {
  readonly medianFrequency: number;
  readonly lowLeak: number;
  readonly highLeak: number;
  readonly bandwidth: number;
}

/**
 * The cumulative distribution of power over radial frequency. It is built from rings of equal width, and is linear
 * within each.
 */
export class RadialPower {
  private readonly cumulative: Float64Array;

  constructor(
    rings: Float64Array,
    private readonly ringWidth: number,
  ) {
    const total = rings.reduce((sum, power) => sum + power, 0);
    this.cumulative = new Float64Array(rings.length + 1);
    for (const [ring, power] of rings.entries()) this.cumulative[ring + 1] = this.cumulative[ring] + power / total;
  }

  static of(spectrum: Spectrum): RadialPower {
    const side = Math.max(spectrum.width, spectrum.height);
    const ringWidth = 1 / (side * spectrum.spacing * RINGS_PER_BIN);
    const rings = new Float64Array(Math.ceil(side * RINGS_PER_BIN * Math.SQRT1_2) + 1);
    forEachBin(spectrum, (across, up, power) => {
      rings[Math.floor(Math.sqrt(across * across + up * up) / ringWidth)] += power;
    });
    return new RadialPower(rings, ringWidth);
  }

  shareBelow(frequency: number): number {
    const { cumulative } = this;
    const place = Math.min(frequency / this.ringWidth, cumulative.length - 1);
    const ring = Math.min(Math.floor(place), cumulative.length - 2);
    return Math.min(1, cumulative[ring] + (place - ring) * (cumulative[ring + 1] - cumulative[ring]));
  }

  /** The frequency below which `share` of the power lies. */
  quantile(share: number): number {
    const { cumulative } = this;
    const ring = cumulative.findIndex((passed) => passed >= share) - 1;
    return (ring + (share - cumulative[ring]) / (cumulative[ring + 1] - cumulative[ring])) * this.ringWidth;
  }

  measures(): BandMeasures {
    const medianFrequency = this.quantile(0.5);
    return {
      medianFrequency,
      lowLeak: this.shareBelow(medianFrequency / 2),
      highLeak: 1 - this.shareBelow(2 * medianFrequency),
      bandwidth: Math.log2(this.quantile(0.95) / this.quantile(0.05)),
    };
  }
}
