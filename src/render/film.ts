/** Runs a compiled scene over a tile and averages its samples. This is all that a worker thread needs to load. */
import { type Entries, instantiate } from '../field/backend/wasm/instance.js';

export const CHANNELS = 3;

/** A scene ready to trace. It can be posted to a thread, which then shares its code and memory. */
export interface CompiledScene {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly samples: number;
  readonly waveSize: number;
  /** Where a wave's results are, as offsets in a thread's scratch memory. */
  readonly columns: {
    /** The channels of each layer. The first is the radiance. */
    readonly layers: readonly (readonly number[])[];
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
  /** For each layer, its channels for each pixel of the region, in reading order. */
  readonly layers: readonly Float32Array[];
}

export class TileRenderer {
  nonFiniteSamples = 0;
  unresolvedRays = 0;
  private readonly stages: Entries;
  /** Those of all layers, one after another. */
  private readonly channels: readonly Float32Array[];
  private readonly unresolved: Int32Array;
  private readonly metUndefined: Int32Array;
  /** For each pixel of a wave: the sum of each channel, and how many samples are in them. */
  private readonly sums: Float64Array;
  private readonly counts: Int32Array;
  private readonly isUsable: Uint8Array;

  constructor(
    private readonly scene: CompiledScene,
    scratch: number,
  ) {
    const { module, memory, columns, waveSize } = scene;
    this.stages = instantiate(module, memory, scratch);
    this.channels = columns.layers.flat().map((offset) => new Float32Array(memory.buffer, scratch + offset, waveSize));
    this.unresolved = new Int32Array(memory.buffer, scratch + columns.unresolvedRays, waveSize);
    this.metUndefined = new Int32Array(memory.buffer, scratch + columns.metUndefined, waveSize);
    this.sums = new Float64Array(waveSize * this.channels.length);
    this.isUsable = new Uint8Array(waveSize);
    this.counts = new Int32Array(waveSize);
  }

  render(tile: Rectangle, film: Film): void {
    const { samples, waveSize } = this.scene;
    const { generate, intersect, shade, extend } = this.stages;
    const pixelsPerWave = Math.max(1, Math.floor(waveSize / samples));
    for (let firstPixel = 0; firstPixel < tile.width * tile.height; firstPixel += pixelsPerWave) {
      const pixels = Math.min(pixelsPerWave, tile.width * tile.height - firstPixel);
      this.sums.fill(0, 0, pixels * this.channels.length);
      this.counts.fill(0, 0, pixels);
      for (let firstSample = 0; firstSample < samples; firstSample += waveSize) {
        const samplesInWave = Math.min(waveSize, samples - firstSample);
        generate(tile.x, tile.y, tile.width, firstPixel, firstSample, samplesInWave, pixels * samplesInWave);
        intersect(pixels * samplesInWave);
        for (let bounce = 0; shade(bounce); ) extend(++bounce);
        this.accumulate(pixels, samplesInWave);
      }
      this.develop(tile, firstPixel, pixels, film);
    }
  }

  /** Each pixel's samples are summed in order, so its value does not depend on the tile or wave it is in. */
  private accumulate(pixels: number, samples: number): void {
    const { sums, counts, unresolved, metUndefined, channels, isUsable } = this;
    const [reds, greens, blues] = channels;
    let nonFinite = 0;
    let unresolvedRays = 0;
    for (let pixel = 0, ray = 0; pixel < pixels; pixel++) {
      let red = 0;
      let green = 0;
      let blue = 0;
      let kept = 0;
      for (const end = ray + samples; ray < end; ray++) {
        const isKept = Number.isFinite(reds[ray] + greens[ray] + blues[ray]);
        isUsable[ray] = isKept ? 1 : 0;
        unresolvedRays += unresolved[ray];
        if (!isKept || metUndefined[ray] !== 0) nonFinite++;
        if (!isKept) continue;
        red += reds[ray];
        green += greens[ray];
        blue += blues[ray];
        kept++;
      }
      sums[pixel * channels.length] += red;
      sums[pixel * channels.length + 1] += green;
      sums[pixel * channels.length + 2] += blue;
      counts[pixel] += kept;
    }
    for (let channel = CHANNELS; channel < channels.length; channel++) {
      for (let ray = 0; ray < pixels * samples; ray++) {
        if (isUsable[ray]) sums[Math.floor(ray / samples) * channels.length + channel] += channels[channel][ray];
      }
    }
    this.nonFiniteSamples += nonFinite;
    this.unresolvedRays += unresolvedRays;
  }

  private develop(tile: Rectangle, firstPixel: number, count: number, { region, layers }: Film): void {
    const sizes = this.scene.columns.layers.map((columns) => columns.length);
    for (let pixel = 0, sum = 0; pixel < count; pixel++) {
      const x = tile.x - region.x + ((firstPixel + pixel) % tile.width);
      const y = tile.y - region.y + Math.floor((firstPixel + pixel) / tile.width);
      const kept = Math.max(1, this.counts[pixel]);
      for (let layer = 0; layer < layers.length; layer++) {
        const first = (y * region.width + x) * sizes[layer];
        for (let channel = 0; channel < sizes[layer]; channel++)
          layers[layer][first + channel] = this.sums[sum++] / kept;
      }
    }
  }
}
