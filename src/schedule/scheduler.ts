/** What local threads and a farm have in common. */
import type { Frame } from '../render/camera.js';
import { LAYER_SIZES, type LayerName } from '../render/stage.js';
import { CHANNELS, type Rectangle } from '../render/tile-renderer.js';
import type { Scene } from '../scene/load.js';
import { Canvas } from './canvas.js';

/** One image to trace. */
export interface Job {
  readonly scene: Scene;
  readonly frame: Frame;
  /** Besides the light. */
  readonly layers: readonly LayerName[];
}

export interface Watch {
  readonly signal?: AbortSignal;
  /** Called when the scene is ready and tracing begins. */
  onStart(): void;
}

/** The scheduler itself has failed, so no later job could succeed either. */
export class Outage extends Error {
  constructor(override readonly cause: Error) {
    super(cause.message);
  }
}

export interface Scheduler {
  /** How many are tracing. */
  readonly threads: number;
  /** Traces each tile of `canvas` that is not done, and gives the count of vertices whose displacement was not finite. */
  fill(job: Job, canvas: Canvas, watch: Watch): Promise<number>;
  /** Ends all work, even in the middle of a tile. */
  close(): Promise<void>;
}

export const canvasFor = ({ frame, layers }: Omit<Job, 'scene'>, region: Rectangle): Canvas =>
  Canvas.blank(region, frame.samples, [CHANNELS, ...layers.map((name) => LAYER_SIZES[name])]);
