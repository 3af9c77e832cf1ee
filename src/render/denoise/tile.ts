/** Runs one pass of the denoiser over one tile. This is all of it that a worker thread needs to load. */
import type { Entries } from '../../field/backend/wasm/instance.js';

export const TILE = 32;
/** The farthest that a pass looks from a pixel, rounded up to whole vectors. */
export const APRON = 12;
export const STRIDE = TILE + 2 * APRON;
/** The spare words keep planes from competing for the same cache sets. */
export const PLANE_BYTES = 4 * (STRIDE * STRIDE + 20);

/** Channels of an image in reading order, and the first of the planes that they have in a tile. */
export interface Binding {
  readonly values: Float32Array;
  readonly channels: number;
  readonly plane: number;
}

export interface PassPlan {
  readonly name: string;
  /** How much of the apron the pass reads. */
  readonly reach: number;
  readonly width: number;
  readonly height: number;
  readonly inputs: readonly Binding[];
  readonly outputs: readonly Binding[];
}

export const countTiles = ({ width, height }: PassPlan): number => Math.ceil(width / TILE) * Math.ceil(height / TILE);

/** Beyond its edges, an image is its own reflection. */
function reflected(place: number, size: number): number {
  const folded = ((place % (2 * size)) + 2 * size) % (2 * size);
  return folded < size ? folded : 2 * size - 1 - folded;
}

/** `scratch` is the thread's scratch memory. */
export function runTile(kernels: Entries, scratch: Float32Array, plan: PassPlan, tile: number): void {
  const { width, height, reach } = plan;
  const start = APRON - reach;
  const end = STRIDE - start;
  const columns = Math.ceil(width / TILE);
  const left = (tile % columns) * TILE;
  const top = Math.floor(tile / columns) * TILE;
  const planeWords = PLANE_BYTES / scratch.BYTES_PER_ELEMENT;
  const sources = Int32Array.from({ length: STRIDE }, (_, x) => reflected(left - APRON + x, width));
  for (const { values, channels, plane } of plan.inputs) {
    for (let y = start; y < end; y++) {
      const row = reflected(top - APRON + y, height) * width * channels;
      for (let channel = 0; channel < channels; channel++) {
        const first = (plane + channel) * planeWords + y * STRIDE;
        for (let x = start; x < end; x++) scratch[first + x] = values[row + sources[x] * channels + channel];
      }
    }
  }
  kernels[plan.name]();
  for (const { values, channels, plane } of plan.outputs) {
    for (let y = 0; y < Math.min(TILE, height - top); y++) {
      const row = ((top + y) * width + left) * channels;
      for (let channel = 0; channel < channels; channel++) {
        const first = (plane + channel) * planeWords + (y + APRON) * STRIDE + APRON;
        for (let x = 0; x < Math.min(TILE, width - left); x++)
          values[row + x * channels + channel] = scratch[first + x];
      }
    }
  }
}
