/**
 * Measures the grain of each pixel, for the denoiser. It is the variance of what is left of each sample once its glow,
 * and the pixel's mean light on its albedo, are taken away. So a texture is no grain, however fine it is.
 */
import { ALBEDO_OFFSET } from '../layers.js';
import { type Accumulator, CHANNELS } from './accumulator.js';

/** The sums for one channel, of its light and its albedo. The last two are over the second half of the samples. */
const SUM = { lightSquared: 0, product: 1, albedoSquared: 2, halfLight: 3, halfAlbedo: 4, words: 5 } as const;

export class Grain {
  private readonly sums: Float64Array;
  private readonly halfCounts: Int32Array;

  /** `glow` and `albedo` are each the first of three channels of the accumulator. */
  constructor(
    private readonly accumulator: Accumulator,
    private readonly channelOf: { readonly glow: number; readonly albedo: number },
    private readonly halfRun: number,
  ) {
    this.halfCounts = new Int32Array(accumulator.keptSamples.length);
    this.sums = new Float64Array(this.halfCounts.length * CHANNELS * SUM.words);
  }

  clear(pixels: number): void {
    this.sums.fill(0, 0, pixels * CHANNELS * SUM.words);
    this.halfCounts.fill(0, 0, pixels);
  }

  /** The ray `first` is the pixel's sample number `firstSample`. */
  add(pixel: number, first: number, samples: number, firstSample: number): void {
    const { accumulator, sums, channelOf } = this;
    const { channels } = accumulator;
    for (let ray = first; ray < first + samples; ray++) {
      if (!accumulator.isFinite(ray)) continue;
      const isSecond = ((firstSample + ray - first) & this.halfRun) === 0 ? 0 : 1;
      this.halfCounts[pixel] += isSecond;
      for (let color = 0; color < CHANNELS; color++) {
        const light = channels[color][ray] - channels[channelOf.glow + color][ray];
        const albedo = channels[channelOf.albedo + color][ray] + ALBEDO_OFFSET;
        const place = (pixel * CHANNELS + color) * SUM.words;
        sums[place + SUM.lightSquared] += light * light;
        sums[place + SUM.product] += light * albedo;
        sums[place + SUM.albedoSquared] += albedo * albedo;
        sums[place + SUM.halfLight] += isSecond * light;
        sums[place + SUM.halfAlbedo] += isSecond * albedo;
      }
    }
  }

  /** Writes the four channels of the layer `variance`. */
  write(pixel: number, values: Float32Array, start: number): void {
    const { accumulator, sums, channelOf } = this;
    const count = accumulator.keptSamples[pixel];
    const second = this.halfCounts[pixel];
    let byHalves = 0;
    for (let color = 0; color < CHANNELS; color++) {
      const place = (pixel * CHANNELS + color) * SUM.words;
      const light = accumulator.meanOf(pixel, color) - accumulator.meanOf(pixel, channelOf.glow + color);
      const ratio = light / (accumulator.meanOf(pixel, channelOf.albedo + color) + ALBEDO_OFFSET);
      const squares =
        sums[place + SUM.lightSquared] -
        2 * ratio * sums[place + SUM.product] +
        ratio ** 2 * sums[place + SUM.albedoSquared];
      values[start + color] = count > 1 ? Math.max(0, squares) / (count * (count - 1)) : 0;
      byHalves += (sums[place + SUM.halfLight] - ratio * sums[place + SUM.halfAlbedo]) ** 2;
    }
    values[start + CHANNELS] = second > 0 && second < count ? byHalves / (second * (count - second)) : 0;
  }
}
