/** Runs a compiled scene over a tile and averages its samples. This is all that a worker thread needs to load. */

import { type Entries, instantiate } from '../field/backend/wasm/instance.js';
import { type Counts, drainCounters, noCounts } from '../field/kernel/counts.js';
import { type Seed, seedWord } from '../noise/random.js';
import type { CompiledScene } from './compiled-scene.js';
import { Accumulator } from './film/accumulator.js';
import { Convergence } from './film/convergence.js';
import { Grain } from './film/grain.js';
import { halfRunFor, roundsFor } from './film/rounds.js';
import { Vote } from './film/vote.js';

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
  private readonly unresolved: Int32Array;
  private readonly metUndefined: Int32Array;
  /** Under adaptive sampling, the pixels of the wave. */
  private readonly pixelList?: Int32Array;
  /** The pixels of a group that still need samples, and how many each has taken. */
  private readonly active: Int32Array;
  private readonly taken: Int32Array;
  private readonly rounds: readonly number[];
  /** The accumulator's first channel for each layer that is traced. */
  private readonly channelOf = new Map<string, number>();
  private readonly accumulator: Accumulator;
  private readonly convergence?: Convergence;
  private readonly grain?: Grain;
  private readonly vote?: Vote;

  constructor(
    private readonly scene: CompiledScene,
    private readonly scratch: number,
    seed: Seed,
  ) {
    this.seed = seedWord(seed, 'samples');
    const { module, memory, columns, waveSize, tolerance } = scene;
    const integersAt = (offset: number): Int32Array => new Int32Array(memory.buffer, scratch + offset, waveSize);
    this.kernels = instantiate(module, memory, scratch);
    this.unresolved = integersAt(columns.unresolvedRays);
    this.metUndefined = integersAt(columns.metUndefined);
    this.active = new Int32Array(waveSize);
    this.taken = new Int32Array(waveSize);
    this.rounds = roundsFor(scene.samples, tolerance !== undefined);

    const channels: Float32Array[] = [];
    for (const { name, offsets } of columns.layers) {
      this.channelOf.set(name, channels.length);
      channels.push(...offsets.map((offset) => new Float32Array(memory.buffer, scratch + offset, waveSize)));
    }
    this.accumulator = new Accumulator(channels, waveSize);
    if (tolerance) {
      const alphaChannel = scene.isTransparent ? this.channelOf.get('coverage') : undefined;
      this.convergence = new Convergence(this.accumulator, { ...tolerance, alphaChannel }, scene.samples);
      this.pixelList = integersAt(columns.pixelList);
    }
    const id = this.channelOf.get('id');
    if (id !== undefined) this.vote = new Vote(channels[id]);
    const [glow, albedo] = ['glow', 'guideAlbedo'].map((name) => this.channelOf.get(name));
    if (glow !== undefined && albedo !== undefined)
      this.grain = new Grain(this.accumulator, { glow, albedo }, halfRunFor(this.rounds));
  }

  render(tile: Rectangle, film: Film): void {
    const { samples, waveSize } = this.scene;
    this.nonFiniteSamples = this.unresolvedRays = 0;
    // Under adaptive sampling a group is the whole tile, so that its last few pixels still fill a wave.
    const groupSize = this.convergence ? waveSize : Math.max(1, Math.floor(waveSize / samples));
    for (let firstPixel = 0; firstPixel < tile.width * tile.height; firstPixel += groupSize) {
      const pixels = Math.min(groupSize, tile.width * tile.height - firstPixel);
      this.sampleGroup(tile, firstPixel, pixels);
      this.develop(tile, firstPixel, pixels, film);
    }
  }

  private sampleGroup(tile: Rectangle, firstPixel: number, pixels: number): void {
    const { active, convergence } = this;
    const { waveSize } = this.scene;
    for (const sums of [this.accumulator, convergence, this.grain, this.vote]) sums?.clear(pixels);
    for (let pixel = 0; pixel < pixels; pixel++) active[pixel] = pixel;
    let left = pixels;
    let start = 0;
    for (const end of this.rounds) {
      for (let firstSample = start; firstSample < end; firstSample += waveSize) {
        const samples = Math.min(waveSize, end - firstSample);
        const perWave = Math.floor(waveSize / samples);
        for (let first = 0; first < left; first += perWave)
          this.traceWave(
            tile,
            firstPixel,
            active.subarray(first, Math.min(left, first + perWave)),
            firstSample,
            samples,
          );
      }
      if (!convergence) return;
      const going = active.subarray(0, left);
      const needsMore = end < this.scene.samples ? convergence.judge(tile, end) : () => false;
      left = 0;
      for (const pixel of going) {
        this.taken[pixel] = end;
        if (needsMore(pixel)) active[left++] = pixel;
      }
      start = end;
    }
  }

  /** `pixels` count from `firstPixel`, in the tile's reading order. */
  private traceWave(
    tile: Rectangle,
    firstPixel: number,
    pixels: Int32Array,
    firstSample: number,
    samples: number,
  ): void {
    const { accumulator, convergence, grain } = this;
    const { memory, counterOffset, mayFault } = this.scene;
    const { generate, intersect, shade, extend } = this.kernels;
    const rays = pixels.length * samples;
    this.pixelList?.set(pixels);
    generate(this.seed, tile.x, tile.y, tile.width, firstPixel, firstSample, samples, rays);
    intersect(rays);
    for (let bounce = 0; shade(bounce); ) extend(++bounce);
    if (mayFault) this.countFaults(rays);
    for (let i = 0; i < pixels.length; i++) {
      this.nonFiniteSamples += accumulator.add(pixels[i], i * samples, samples);
      convergence?.add(pixels[i], i * samples, samples);
      this.vote?.add(pixels[i], i * samples, samples);
      grain?.add(pixels[i], i * samples, samples, firstSample);
    }
    if (counterOffset !== undefined) drainCounters(memory, this.scratch + counterOffset, this.counts);
  }

  private countFaults(rays: number): void {
    const { unresolved, metUndefined } = this;
    for (let ray = 0; ray < rays; ray++) {
      if ((unresolved[ray] | metUndefined[ray]) === 0) continue;
      this.unresolvedRays += unresolved[ray];
      if (metUndefined[ray] !== 0 && this.accumulator.isFinite(ray)) this.nonFiniteSamples++;
    }
  }

  private develop(tile: Rectangle, firstPixel: number, count: number, { region, layers }: Film): void {
    const { accumulator, convergence, scene } = this;
    for (const [layer, { name, offsets }] of scene.columns.layers.entries()) {
      const values = layers[layer];
      const size = values.length / (region.width * region.height);
      const firstChannel = this.channelOf.get(name) as number;
      let x = firstPixel % tile.width;
      let rowStart = (tile.y - region.y + Math.floor(firstPixel / tile.width)) * region.width + tile.x - region.x;
      for (let pixel = 0; pixel < count; pixel++) {
        const start = (rowStart + x) * size;
        if (this.vote && name === 'id') values[start] = this.vote.winners[pixel];
        else if (offsets.length > 0)
          for (let channel = 0; channel < size; channel++)
            values[start + channel] = accumulator.meanOf(pixel, firstChannel + channel);
        else if (name === 'variance') this.grain?.write(pixel, values, start);
        else values[start] = convergence ? this.taken[pixel] : scene.samples;
        if (++x < tile.width) continue;
        x = 0;
        rowStart += region.width;
      }
    }
  }
}
