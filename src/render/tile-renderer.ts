/** Runs a compiled scene over a tile and averages its samples. This is all that a worker thread needs to load. */
import { type Entries, instantiate } from '../field/backend/wasm/instance.js';
import { type Counts, drainCounters, noCounts } from '../field/kernel/counts.js';
import { type Seed, seedWord } from '../noise/random.js';
import type { CompiledScene } from './compiled-scene.js';

export const CHANNELS = 3;

/** Pixels, from the top left of the whole image. */
export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface Film {
  readonly region: Rectangle;
  /** For each layer, its channels for each pixel of the region, in reading order. */
  readonly layers: readonly Float32Array[];
}

export class TileRenderer {
  /** The work of all its tiles so far, if the scene counts any. */
  readonly counts: Counts = noCounts();
  /** The faults in the latest tile. */
  nonFiniteSamples = 0;
  unresolvedRays = 0;
  /** The seed is no part of the code, so a render with a new one compiles nothing. */
  private readonly seed: number;
  private readonly kernels: Entries;
  /** The wave's column for each channel of each layer. */
  private readonly channels: readonly Float32Array[];
  private readonly unresolved: Int32Array;
  private readonly metUndefined: Int32Array;
  /** For each pixel of a wave: the sum of each channel, and how many samples are in them. */
  private readonly sums: Float64Array;
  private readonly keptSamples: Int32Array;
  private readonly subtotals: Float64Array;

  constructor(
    private readonly scene: CompiledScene,
    private readonly scratch: number,
    seed: Seed,
  ) {
    this.seed = seedWord(seed, 'samples');
    const { module, memory, columns, waveSize } = scene;
    this.kernels = instantiate(module, memory, scratch);
    this.channels = columns.layers.flat().map((offset) => new Float32Array(memory.buffer, scratch + offset, waveSize));
    this.unresolved = new Int32Array(memory.buffer, scratch + columns.unresolvedRays, waveSize);
    this.metUndefined = new Int32Array(memory.buffer, scratch + columns.metUndefined, waveSize);
    this.sums = new Float64Array(waveSize * this.channels.length);
    this.subtotals = new Float64Array(this.channels.length);
    this.keptSamples = new Int32Array(waveSize);
  }

  render(tile: Rectangle, film: Film): void {
    const { samples, waveSize, memory, counterOffset } = this.scene;
    const { generate, intersect, shade, extend } = this.kernels;
    this.nonFiniteSamples = this.unresolvedRays = 0;
    const pixelsPerWave = Math.max(1, Math.floor(waveSize / samples));
    for (let firstPixel = 0; firstPixel < tile.width * tile.height; firstPixel += pixelsPerWave) {
      const pixels = Math.min(pixelsPerWave, tile.width * tile.height - firstPixel);
      this.sums.fill(0, 0, pixels * this.channels.length);
      this.keptSamples.fill(0, 0, pixels);
      for (let firstSample = 0; firstSample < samples; firstSample += waveSize) {
        const samplesInWave = Math.min(waveSize, samples - firstSample);
        generate(this.seed, tile.x, tile.y, tile.width, firstPixel, firstSample, samplesInWave, pixels * samplesInWave);
        intersect(pixels * samplesInWave);
        for (let bounce = 0; shade(bounce); ) extend(++bounce);
        this.accumulate(pixels, samplesInWave);
        if (counterOffset !== undefined) drainCounters(memory, this.scratch + counterOffset, this.counts);
      }
      this.develop(tile, firstPixel, pixels, film);
    }
  }

  /** Each pixel's samples are summed in order, so its value does not depend on the tile or wave it is in. */
  private accumulate(pixels: number, samples: number): void {
    const { sums, keptSamples, channels } = this;
    const [reds, greens, blues] = channels;
    if (this.scene.mayFault) this.countFaults(pixels * samples);
    for (let pixel = 0; pixel < pixels; pixel++) {
      const first = pixel * samples;
      let red = 0;
      let green = 0;
      let blue = 0;
      for (let ray = first; ray < first + samples; ray++) {
        red += reds[ray];
        green += greens[ray];
        blue += blues[ray];
      }
      if (channels.length > CHANNELS || !Number.isFinite(red + green + blue)) this.accumulateEach(pixel, samples);
      else {
        sums[pixel * CHANNELS] += red;
        sums[pixel * CHANNELS + 1] += green;
        sums[pixel * CHANNELS + 2] += blue;
        keptSamples[pixel] += samples;
      }
    }
  }

  private isFinite(ray: number): boolean {
    const { channels } = this;
    return Number.isFinite(channels[0][ray] + channels[1][ray] + channels[2][ray]);
  }

  /** The general case of `accumulate`, which sums every layer and leaves out the samples that are not finite. */
  private accumulateEach(pixel: number, samples: number): void {
    const { sums, keptSamples, channels, subtotals } = this;
    subtotals.fill(0);
    for (let ray = pixel * samples; ray < (pixel + 1) * samples; ray++) {
      if (!this.isFinite(ray)) {
        this.nonFiniteSamples++;
        continue;
      }
      keptSamples[pixel]++;
      for (let channel = 0; channel < channels.length; channel++) subtotals[channel] += channels[channel][ray];
    }
    for (let channel = 0; channel < channels.length; channel++)
      sums[pixel * channels.length + channel] += subtotals[channel];
  }

  private countFaults(rays: number): void {
    const { unresolved, metUndefined } = this;
    for (let ray = 0; ray < rays; ray++) {
      if ((unresolved[ray] | metUndefined[ray]) === 0) continue;
      this.unresolvedRays += unresolved[ray];
      if (metUndefined[ray] !== 0 && this.isFinite(ray)) this.nonFiniteSamples++;
    }
  }

  private develop(tile: Rectangle, firstPixel: number, count: number, { region, layers }: Film): void {
    const { sums, keptSamples, channels } = this;
    for (let layer = 0, firstChannel = 0; layer < layers.length; layer++) {
      const values = layers[layer];
      const size = this.scene.columns.layers[layer].length;
      let x = firstPixel % tile.width;
      let rowStart = (tile.y - region.y + Math.floor(firstPixel / tile.width)) * region.width + tile.x - region.x;
      for (let pixel = 0; pixel < count; pixel++) {
        const kept = Math.max(1, keptSamples[pixel]);
        for (let channel = 0; channel < size; channel++) {
          values[(rowStart + x) * size + channel] = sums[pixel * channels.length + firstChannel + channel] / kept;
        }
        if (++x < tile.width) continue;
        x = 0;
        rowStart += region.width;
      }
      firstChannel += size;
    }
  }
}
