/** Decides, from a pixel's own samples, whether it needs more. */
import type { Accumulator } from './accumulator.js';

/** The tolerance is scaled by the root of a value, as the eye is, but by no less than the root of this. */
const DARKEST = 0.002;

export interface Tolerance {
  readonly error: number;
  /** What the exposure multiplies radiance by. */
  readonly gain: number;
  /** The accumulator's channel of alpha, if the image has one. */
  readonly alphaChannel?: number;
}

export class Convergence {
  private readonly watched: readonly { channel: number; gain: number }[];
  private readonly squares: Float64Array;

  constructor(
    private readonly accumulator: Accumulator,
    private readonly tolerance: Tolerance,
  ) {
    const { gain, alphaChannel } = tolerance;
    const colors = [0, 1, 2].map((channel) => ({ channel, gain }));
    this.watched = alphaChannel === undefined ? colors : [...colors, { channel: alphaChannel, gain: 1 }];
    this.squares = new Float64Array(accumulator.keptSamples.length * this.watched.length);
  }

  clear(pixels: number): void {
    this.squares.fill(0, 0, pixels * this.watched.length);
  }

  add(pixel: number, first: number, samples: number): void {
    const { accumulator, watched, squares } = this;
    for (let ray = first; ray < first + samples; ray++) {
      if (!accumulator.isFinite(ray)) continue;
      for (let i = 0; i < watched.length; i++)
        squares[pixel * watched.length + i] += accumulator.channels[watched[i].channel][ray] ** 2;
    }
  }

  /** Whether the standard error of each channel is within the tolerance. */
  isMet(pixel: number): boolean {
    const { accumulator, watched, squares } = this;
    const count = accumulator.keptSamples[pixel];
    return watched.every(({ channel, gain }, i) => {
      const mean = accumulator.meanOf(pixel, channel);
      const variance = (squares[pixel * watched.length + i] / count - mean ** 2) / (count - 1);
      return variance * gain ** 2 <= this.tolerance.error ** 2 * Math.max(DARKEST, mean * gain);
    });
  }
}
