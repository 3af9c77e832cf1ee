/**
 * The scene that release 0.1.0 made of a bare model. Today's is another picture, so a render that that release began
 * can be finished only in this one. Its data is part of a checkpoint's hash, so not even its order may change.
 */
import { basename } from 'node:path';
import type { SceneDescription } from '../../scene/description.js';
import { FIRST_MARBLE } from '../../scene/showcase.js';

export const FIRST_RELEASE = '0.1.0';

export const firstShowcaseOf = (file: string): SceneDescription => ({
  image: { width: 900, height: 900, samples: 32 },
  camera: { position: [0, 1.1, 4.25], fov: 28 },
  noise: 'improved',
  ...FIRST_MARBLE,
  objects: [{ shape: 'mesh', file: basename(file), fit: true, rotate: [0, -25, 0], material: 'marble' }],
});
