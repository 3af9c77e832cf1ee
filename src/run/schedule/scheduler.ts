/** What local threads and a farm have in common. */

import type { Counts } from '../../field/kernel/counts.js';
import type { Frame } from '../../render/camera.js';
import { CHANNELS } from '../../render/film/accumulator.js';
import { LEAST_FIRST_ROUND } from '../../render/film/rounds.js';
import { LAYER_SIZES, type LayerName } from '../../render/layers.js';
import type { Rectangle } from '../../render/tile-renderer.js';
import type { Scene } from '../../scene/scene.js';
import { Framebuffer } from './framebuffer.js';
import { tileSideFor } from './tiles.js';

/** One image to trace. */
export interface ImageRequest {
  readonly scene: Scene;
  readonly frame: Frame;
  /** The layers besides the radiance. */
  readonly layers: readonly LayerName[];
  /** Asks for `Watch.onCost`, which only local threads can give. */
  readonly counts?: boolean;
}

/** What one image cost to compile and to trace. */
export interface Cost {
  readonly seconds: { readonly geometry: number; readonly compile: number; readonly trace: number };
  readonly counts: Counts;
  readonly codeBytes: number;
}

export interface Watch {
  readonly signal?: AbortSignal;
  /** Called when the scene is ready and tracing begins. `countCells` follows the sampling of its surfaces, if there is any. */
  onStart(countCells?: () => number): void;
  onCost?(cost: Cost): void;
}

/** The scheduler itself has failed, so no later job could succeed either. */
export class Outage extends Error {
  constructor(override readonly cause: Error) {
    super(cause.message);
  }
}

export interface Scheduler {
  /** How many threads are tracing. */
  readonly threads: number;
  /** Set if the scheduler can say what an image cost. */
  readonly canCount?: boolean;
  /** Traces each tile of `framebuffer` that is not done, and gives the count of vertices whose displacement was not finite. */
  fill(request: ImageRequest, framebuffer: Framebuffer, watch: Watch): Promise<number>;
  /** Ends all work, even in the middle of a tile. */
  close(): Promise<void>;
}

export const isAdaptive = ({ scene, frame }: ImageRequest): boolean =>
  scene.model.image.tolerance !== undefined && frame.samples > LEAST_FIRST_ROUND;

export function framebufferFor(request: ImageRequest, region: Rectangle): Framebuffer {
  const channelCounts = [CHANNELS, ...request.layers.map((name) => LAYER_SIZES[name])];
  return Framebuffer.blank(region, tileSideFor(request.frame.samples, isAdaptive(request)), channelCounts);
}
