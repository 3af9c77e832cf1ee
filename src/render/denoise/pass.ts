import type { Arena } from '../../field/kernel/arena.js';
import { CHANNELS } from '../film/accumulator.js';
import { LAYER_SIZES } from '../layers.js';
import type { Plane } from './planes.js';

/** The images that passes read and write, with their channels. `light` is radiance, less its glow, over albedo. */
export const BUFFER_SIZES = {
  ...LAYER_SIZES,
  radiance: CHANNELS,
  light: 3,
  grain: 3,
  leastGrain: 1,
  filtered: 3,
  denoised: 3,
  hazeLight: 1,
  hazeFiltered: 1,
  alpha: 1,
} as const;
export type BufferName = keyof typeof BUFFER_SIZES;

export interface Workspace {
  readonly arena: Arena;
  /** Set if the image has `haze`, which is filtered with the same weights as the light so that the two still agree. */
  readonly hasHaze: boolean;
  input(name: BufferName): Plane[];
  output(name: BufferName): Plane[];
  spare(channels: number): Plane[];
}

/** One step of the denoiser. A pixel's result depends only on those within `reach` of it, and not on where its tile is. */
export interface Pass {
  readonly name: string;
  readonly reach: number;
  record(workspace: Workspace): void;
}
