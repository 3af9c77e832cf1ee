import type { Vector } from '../field/vector.js';
import type { Camera, Frame } from './camera.js';
import type { Lighting } from './lighting/gather.js';
import type { SurfaceInputs } from './material.js';
import type { Surroundings } from './surface-interaction.js';

/** What a pixel can record besides its light. `coverage` is the share of its rays that hit something. */
export const LAYER_SIZES = { coverage: 1, albedo: 3, normal: 3, depth: 1 } as const;
export type LayerName = keyof typeof LAYER_SIZES;

/** All that the kernels are specialised to. */
export interface Stage extends Surroundings {
  readonly frame: Frame;
  readonly camera: Camera;
  readonly lighting: Lighting;
  /** A field of `inputs`, whose position and normal are both the ray's direction. An environment takes its place. */
  readonly background: Vector;
  readonly inputs: SurfaceInputs;
  /** The most indirect bounces of the path integrator. The direct one has none, and traces no scattered ray at all. */
  readonly bounces: number | undefined;
  /** The most that indirect light may add along one path, if there is a limit. */
  readonly clamp: number | undefined;
  /** Whether any material emits. */
  readonly glows: boolean;
  /** Hides the background from the camera. */
  readonly isTransparent: boolean;
  readonly layers: readonly LayerName[];
}
