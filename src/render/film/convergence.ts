/**
 * Decides which pixels of a tile need more samples. A pixel that went by its own would stop when it had missed a rare light
 * and go on when it had met one, and so would be too dark. So it goes by the pixels around it, whose samples are independent of its own.
 */
import type { Accumulator } from './accumulator.js';
import { BLOCK_SIDE } from './rounds.js';

/** The tolerance is scaled by the root of a value, as the eye is, but by no less than the root of this. */
const DARKEST = 0.002;
/** A whole block goes on while the variance of any pixel in it is this many times what is tolerated. */
const MOST_EXCESS = 12;
/** A black block cannot tell a rare light from none, so it takes at least this share of the samples. */
const SHARE_IF_BLACK = 1 / 4;

export interface Tolerance {
  readonly error: number;
  /** What the exposure multiplies radiance by. */
  readonly gain: number;
  /** The accumulator's channel of alpha, if the image has one. */
  readonly alphaChannel?: number;
}

interface Size {
  readonly width: number;
  readonly height: number;
}

/** The pixels of the tile within `reach` of (`x`, `y`) that are in the same block. */
function pixelsNear({ width, height }: Size, x: number, y: number, reach: number): number[] {
  const [left, top] = [x - (x % BLOCK_SIDE), y - (y % BLOCK_SIDE)];
  const [right, bottom] = [Math.min(width, left + BLOCK_SIDE), Math.min(height, top + BLOCK_SIDE)];
  const pixels = [];
  for (let row = Math.max(top, y - reach); row < Math.min(bottom, y + reach + 1); row++)
    for (let column = Math.max(left, x - reach); column < Math.min(right, x + reach + 1); column++)
      pixels.push(row * width + column);
  return pixels;
}

export class Convergence {
  private readonly watched: readonly { channel: number; gain: number }[];
  private readonly squares: Float64Array;
  private readonly excesses: Float64Array;

  /** A pixel takes at most `mostSamples`. */
  constructor(
    private readonly accumulator: Accumulator,
    private readonly tolerance: Tolerance,
    private readonly mostSamples: number,
  ) {
    const { gain, alphaChannel } = tolerance;
    const colors = [0, 1, 2].map((channel) => ({ channel, gain }));
    this.watched = alphaChannel === undefined ? colors : [...colors, { channel: alphaChannel, gain: 1 }];
    this.squares = new Float64Array(accumulator.keptSamples.length * this.watched.length);
    this.excesses = new Float64Array(accumulator.keptSamples.length);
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

  /** Gives a test for whether a pixel that has taken `samples` needs more. The tile must start at the corner of a block. */
  judge(tile: Size, samples: number): (pixel: number) => boolean {
    const { excesses } = this;
    const isUnsettled = new Uint8Array(tile.width * tile.height);
    for (let top = 0; top < tile.height; top += BLOCK_SIDE) {
      for (let left = 0; left < tile.width; left += BLOCK_SIDE) {
        const block = pixelsNear(tile, left, top, BLOCK_SIDE);
        for (const pixel of block) excesses[pixel] = this.excessOf(pixel, samples);
        const isBlack = samples < this.mostSamples * SHARE_IF_BLACK && block.every((pixel) => this.isBlack(pixel));
        if (isBlack || block.some((pixel) => excesses[pixel] > MOST_EXCESS))
          for (const pixel of block) isUnsettled[pixel] = 1;
      }
    }
    return (pixel) => {
      if (isUnsettled[pixel]) return true;
      const near = pixelsNear(tile, pixel % tile.width, Math.floor(pixel / tile.width), 1);
      return near.reduce((total, other) => total + (other === pixel ? 0 : excesses[other] - 1), 0) > 0;
    };
  }

  private isBlack(pixel: number): boolean {
    return this.watched.every(({ channel, gain }) => this.accumulator.meanOf(pixel, channel) * gain < DARKEST);
  }

  /** The variance that the pixel's worst channel would have after `samples`, over what is tolerated. */
  private excessOf(pixel: number, samples: number): number {
    const { accumulator, watched, squares } = this;
    const count = accumulator.keptSamples[pixel];
    if (count < 2) return 0;
    return watched.reduce((most, { channel, gain }, i) => {
      const mean = accumulator.meanOf(pixel, channel);
      const variance = (squares[pixel * watched.length + i] - count * mean ** 2) / ((count - 1) * samples);
      return Math.max(most, (variance * gain ** 2) / (this.tolerance.error ** 2 * Math.max(DARKEST, mean * gain)));
    }, 0);
  }
}
