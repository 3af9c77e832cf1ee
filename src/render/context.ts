import type { Program } from '../field/kernel/program.js';
import type { Camera, Frame } from './camera.js';
import type { Tolerance } from './film/convergence.js';
import type { LayerName } from './layers.js';
import type { Lighting } from './lighting/light.js';
import type { Media } from './media/media.js';
import type { Surroundings } from './surface-interaction.js';

/** Everything that a scene's kernels are specialised to. */
export interface RenderContext extends Surroundings {
  readonly program: Program;
  readonly frame: Frame;
  readonly camera: Camera;
  readonly lighting: Lighting;
  readonly media: Media;
  /** Whether any material emits. */
  readonly hasEmission: boolean;
  readonly hasGlass: boolean;
  /** Whether any object may be clear glass. */
  readonly hasClearGlass: boolean;
  /** Hides the background from the camera. */
  readonly isTransparent: boolean;
  readonly layers: readonly LayerName[];
  /** Set for adaptive sampling. */
  readonly tolerance?: Tolerance;
  /** For debugging: each bounce writes the layers and the object that it hit, and not only the first. */
  readonly recordsEveryHit: boolean;
}
