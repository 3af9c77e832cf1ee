/** How power is spread over radial frequency. */
import { forEachBin, type Spectrum } from './spectrum.js';

/** Rings for each step between the spectrum's bins. */
const RINGS_PER_BIN = 16;

interface BandMeasures {
  readonly medianFrequency: number;
  readonly lowLeak: number;
  readonly highLeak: number;
  readonly bandwidth: number;
}

/** Power in rings of equal width, taken as even within each. */
export class RadialPower {
  private readonly below: Float64Array;

  constructor(
    rings: Float64Array,
    private readonly ringWidth: number,
  ) {
    const total = rings.reduce((sum, power) => sum + power, 0);
    this.below = new Float64Array(rings.length + 1);
    for (const [ring, power] of rings.entries()) this.below[ring + 1] = this.below[ring] + power / total;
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
    const { below } = this;
    const place = Math.min(frequency / this.ringWidth, below.length - 1);
    const ring = Math.min(Math.floor(place), below.length - 2);
    return Math.min(1, below[ring] + (place - ring) * (below[ring + 1] - below[ring]));
  }

  /** The frequency below which `share` of the power lies. */
  quantile(share: number): number {
    const { below } = this;
    const ring = below.findIndex((passed) => passed >= share) - 1;
    return (ring + (share - below[ring]) / (below[ring + 1] - below[ring])) * this.ringWidth;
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
