/**
 * The framebuffer: an image being rendered, and which of its tiles are done. Threads, a farm and a checkpoint all fill
 * it in the same way.
 */
import type { Film, Rectangle } from '../../render/tile-renderer.js';
import { countShared } from '../../support/ballast.js';
import { Tiling } from './tiles.js';

export interface Faults {
  readonly nonFiniteSamples: number;
  readonly unresolvedRays: number;
}

/** A framebuffer's data. It is in shared memory, so a thread that it is posted to writes to the same image. */
export interface SharedFramebuffer extends Film {
  readonly tileSide: number;
  /** A `STATE` for each tile, and then the count of finished pixels. */
  readonly states: Int32Array;
  /** The count of finished tiles, and then each one's number plus 1, in the order that they finished. */
  readonly log: Int32Array;
}

const STATE = { isDone: 0, nonFiniteSamples: 1, unresolvedRays: 2, words: 3 } as const;
/**
 * A packed tile is its x, y, width, height and two counts of faults, and then each layer's floats in row-major order.
 */
const HEADER_WORDS = 6;
const WORD_BYTES = 4;

export class Framebuffer {
  readonly tiling: Tiling;
  private readonly channelCounts: readonly number[];

  constructor(readonly shared: SharedFramebuffer) {
    const { region, layers, tileSide } = shared;
    this.tiling = new Tiling(region, tileSide);
    this.channelCounts = layers.map((layer) => layer.length / (region.width * region.height));
    countShared(layers.reduce((total, layer) => total + layer.byteLength, 0));
  }

  static blank(region: Rectangle, tileSide: number, channelCounts: readonly number[]): Framebuffer {
    const words = (count: number): SharedArrayBuffer => new SharedArrayBuffer(count * WORD_BYTES);
    const layers = channelCounts.map((channels) => new Float32Array(words(region.width * region.height * channels)));
    const { count } = new Tiling(region, tileSide);
    const [states, log] = [count * STATE.words + 1, count + 1].map((length) => new Int32Array(words(length)));
    return new Framebuffer({ region, tileSide, layers, states, log });
  }

  /** The fraction of the pixels that are done. */
  get fraction(): number {
    const { states, region } = this.shared;
    return Atomics.load(states, states.length - 1) / (region.width * region.height);
  }

  isDone(index: number): boolean {
    return Atomics.load(this.shared.states, index * STATE.words + STATE.isDone) !== 0;
  }

  /** Marks a tile as done. Its pixels must be written first, because other threads may then read them. */
  finish(index: number, { nonFiniteSamples, unresolvedRays }: Faults): void {
    const { states, log } = this.shared;
    const { width, height } = this.tiling.tileAt(index);
    states[index * STATE.words + STATE.nonFiniteSamples] = nonFiniteSamples;
    states[index * STATE.words + STATE.unresolvedRays] = unresolvedRays;
    Atomics.store(states, index * STATE.words + STATE.isDone, 1);
    Atomics.store(log, Atomics.add(log, 0, 1) + 1, index + 1);
    Atomics.add(states, states.length - 1, width * height);
  }

  /** The tiles that finished after the first `count`. */
  finishedAfter(count: number): number[] {
    const { log } = this.shared;
    const indices: number[] = [];
    for (let place = count + 1; place < log.length && Atomics.load(log, place) !== 0; place++)
      indices.push(log[place] - 1);
    return indices;
  }

  faults(): Faults {
    const total = (kind: keyof Faults): number => {
      let sum = 0;
      for (let index = 0; index < this.tiling.count; index++)
        sum += this.shared.states[index * STATE.words + STATE[kind]];
      return sum;
    };
    return { nonFiniteSamples: total('nonFiniteSamples'), unresolvedRays: total('unresolvedRays') };
  }

  pack(indices: readonly number[]): Buffer {
    const tiles = indices.map((index) => this.tiling.tileAt(index));
    const floats = new Float32Array(tiles.reduce((total, tile) => total + this.packedWords(tile), 0));
    const integers = new Int32Array(floats.buffer);
    let place = 0;
    for (const [i, tile] of tiles.entries()) {
      const faults = this.shared.states.subarray(
        indices[i] * STATE.words + STATE.nonFiniteSamples,
        (indices[i] + 1) * STATE.words,
      );
      integers.set([tile.x, tile.y, tile.width, tile.height, ...faults], place);
      this.copy(tile, floats.subarray(place + HEADER_WORDS), 'out');
      place += this.packedWords(tile);
    }
    return Buffer.from(floats.buffer);
  }

  /** Stores the packed tiles in `bytes`, except those that are already done. */
  unpack(bytes: Uint8Array): void {
    const floats = new Float32Array(new Uint8Array(bytes).buffer);
    const integers = new Int32Array(floats.buffer);
    for (let place = 0; place < floats.length; ) {
      const [x, y, width, height, nonFiniteSamples, unresolvedRays] = integers.subarray(place, place + HEADER_WORDS);
      const index = this.tiling.indexAt(x, y);
      const tile = this.tiling.tileAt(index);
      const isInImage = index >= 0 && index < this.tiling.count;
      const isSameTile = tile.x === x && tile.y === y && tile.width === width && tile.height === height;
      const end = place + this.packedWords(tile);
      if (!isInImage || !isSameTile || end > floats.length) throw new Error('a tile does not fit this image');
      if (!this.isDone(index)) {
        this.copy(tile, floats.subarray(place + HEADER_WORDS), 'in');
        this.finish(index, { nonFiniteSamples, unresolvedRays });
      }
      place = end;
    }
  }

  packedWords({ width, height }: Rectangle): number {
    return this.channelCounts.reduce((total, channels) => total + width * height * channels, HEADER_WORDS);
  }

  /** Copies a tile in from `packed`, or out to it. Rows are short, so a plain loop is faster than a view of each. */
  private copy({ x, y, width, height }: Rectangle, packed: Float32Array, way: 'in' | 'out'): void {
    const { region, layers } = this.shared;
    let place = 0;
    for (const [i, channels] of this.channelCounts.entries()) {
      const layer = layers[i];
      for (let row = y - region.y; row < y - region.y + height; row++) {
        const first = (row * region.width + x - region.x) * channels;
        const end = first + width * channels;
        if (way === 'in') for (let word = first; word < end; word++) layer[word] = packed[place++];
        else for (let word = first; word < end; word++) packed[place++] = layer[word];
      }
    }
  }
}
