/** Runs a compiled scene over a tile and averages its samples. This is all that a worker thread needs to load. */
import { type Entries, instantiate } from '../field/backend/instance.js';

export const CHANNELS = 3;

/** A scene ready to trace. It can be posted to a thread, which then shares its code and memory. */
export interface CompiledScene {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly samples: number;
  readonly waveSize: number;
  /** Where a wave's results are, as offsets in a thread's scratch memory. */
  readonly columns: {
    readonly radiance: readonly number[];
    readonly unresolvedRays: number;
    readonly metUndefined: number;
  };
}

/** Pixels, from the top left of the whole image. */
export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface Film {
  readonly region: Rectangle;
  /** Linear red, green and blue for each pixel of the region, in reading order. */
  readonly pixels: Float32Array;
}

export class TileRenderer {
  nonFiniteSamples = 0;
  unresolvedRays = 0;
  private readonly stages: Entries;
  private readonly radiance: readonly Float32Array[];
  private readonly unresolved: Int32Array;
  private readonly metUndefined: Int32Array;
  /** For each pixel of a wave: the sum of each channel, and how many samples are in them. */
  private readonly sums: Float64Array;
  private readonly counts: Int32Array;

  constructor(
    private readonly scene: CompiledScene,
    scratch: number,
  ) {
    const { module, memory, columns, waveSize } = scene;
    this.stages = instantiate(module, memory, scratch);
    this.radiance = columns.radiance.map((offset) => new Float32Array(memory.buffer, scratch + offset, waveSize));
    this.unresolved = new Int32Array(memory.buffer, scratch + columns.unresolvedRays, waveSize);
    this.metUndefined = new Int32Array(memory.buffer, scratch + columns.metUndefined, waveSize);
    this.sums = new Float64Array(waveSize * CHANNELS);
    this.counts = new Int32Array(waveSize);
  }

  render(tile: Rectangle, film: Film): void {
    const { samples, waveSize } = this.scene;
    const { generate, intersect, shade } = this.stages;
    const pixelsPerWave = Math.max(1, Math.floor(waveSize / samples));
    for (let firstPixel = 0; firstPixel < tile.width * tile.height; firstPixel += pixelsPerWave) {
      const pixels = Math.min(pixelsPerWave, tile.width * tile.height - firstPixel);
      this.sums.fill(0, 0, pixels * CHANNELS);
      this.counts.fill(0, 0, pixels);
      for (let firstSample = 0; firstSample < samples; firstSample += waveSize) {
        const samplesInWave = Math.min(waveSize, samples - firstSample);
        generate(tile.x, tile.y, tile.width, firstPixel, firstSample, samplesInWave, pixels * samplesInWave);
        intersect(pixels * samplesInWave);
        shade();
        this.accumulate(pixels, samplesInWave);
      }
      this.develop(tile, firstPixel, pixels, film);
    }
  }

  /** Each pixel's samples are summed in order, so its value does not depend on the tile or wave it is in. */
  private accumulate(pixels: number, samples: number): void {
    const { sums, counts, unresolved, metUndefined } = this;
    const [reds, greens, blues] = this.radiance;
    let nonFinite = 0;
    let unresolvedRays = 0;
    for (let pixel = 0, ray = 0; pixel < pixels; pixel++) {
      let red = 0;
      let green = 0;
      let blue = 0;
      let kept = 0;
      for (const end = ray + samples; ray < end; ray++) {
        const isUsable = Number.isFinite(reds[ray] + greens[ray] + blues[ray]);
        unresolvedRays += unresolved[ray];
        if (!isUsable || metUndefined[ray] !== 0) nonFinite++;
        if (!isUsable) continue;
        red += reds[ray];
        green += greens[ray];
        blue += blues[ray];
        kept++;
      }
      sums[pixel * CHANNELS] += red;
      sums[pixel * CHANNELS + 1] += green;
      sums[pixel * CHANNELS + 2] += blue;
      counts[pixel] += kept;
    }
    this.nonFiniteSamples += nonFinite;
    this.unresolvedRays += unresolvedRays;
  }

  private develop(tile: Rectangle, firstPixel: number, count: number, { region, pixels }: Film): void {
    for (let pixel = 0; pixel < count; pixel++) {
      const x = tile.x - region.x + ((firstPixel + pixel) % tile.width);
      const y = tile.y - region.y + Math.floor((firstPixel + pixel) / tile.width);
      const kept = Math.max(1, this.counts[pixel]);
      for (let channel = 0; channel < CHANNELS; channel++) {
        pixels[(y * region.width + x) * CHANNELS + channel] = this.sums[pixel * CHANNELS + channel] / kept;
      }
    }
  }
}
