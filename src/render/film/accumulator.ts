/** Sums the samples of a group of pixels. Each pixel's are summed in order, so its value depends on no other. */

export const CHANNELS = 3;

export class Accumulator {
  /** For each pixel: the sum of each channel, and how many samples are in them. */
  readonly sums: Float64Array;
  readonly keptSamples: Int32Array;
  private readonly subtotals: Float64Array;

  /** `channels` are the wave's columns, and the first three are the radiance. */
  constructor(
    readonly channels: readonly Float32Array[],
    pixels: number,
  ) {
    this.sums = new Float64Array(pixels * channels.length);
    this.subtotals = new Float64Array(channels.length);
    this.keptSamples = new Int32Array(pixels);
  }

  clear(pixels: number): void {
    this.sums.fill(0, 0, pixels * this.channels.length);
    this.keptSamples.fill(0, 0, pixels);
  }

  isFinite(ray: number): boolean {
    const { channels } = this;
    return Number.isFinite(channels[0][ray] + channels[1][ray] + channels[2][ray]);
  }

  meanOf(pixel: number, channel: number): number {
    return this.sums[pixel * this.channels.length + channel] / Math.max(1, this.keptSamples[pixel]);
  }

  /** Adds `samples` rays from `first` on, and returns how many were left out for not being finite. */
  add(pixel: number, first: number, samples: number): number {
    const { sums, channels } = this;
    if (channels.length > CHANNELS) return this.addEach(pixel, first, samples);
    const reds = channels[0];
    const greens = channels[1];
    const blues = channels[2];
    let red = 0;
    let green = 0;
    let blue = 0;
    for (let ray = first; ray < first + samples; ray++) {
      red += reds[ray];
      green += greens[ray];
      blue += blues[ray];
    }
    if (!Number.isFinite(red + green + blue)) return this.addEach(pixel, first, samples);
    sums[pixel * CHANNELS] += red;
    sums[pixel * CHANNELS + 1] += green;
    sums[pixel * CHANNELS + 2] += blue;
    this.keptSamples[pixel] += samples;
    return 0;
  }

  private addEach(pixel: number, first: number, samples: number): number {
    const { sums, channels, subtotals } = this;
    let kept = 0;
    subtotals.fill(0);
    for (let ray = first; ray < first + samples; ray++) {
      if (!this.isFinite(ray)) continue;
      kept++;
      for (let channel = 0; channel < channels.length; channel++) subtotals[channel] += channels[channel][ray];
    }
    for (let channel = 0; channel < channels.length; channel++)
      sums[pixel * channels.length + channel] += subtotals[channel];
    this.keptSamples[pixel] += kept;
    return samples - kept;
  }
}
