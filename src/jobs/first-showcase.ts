/**
 * The scene that release 0.1.0 made of a bare model. Today's is another picture, so a render that that release began
 * can be finished only in this one. Its data is part of a checkpoint's hash, so not even its order may change.
 */
import { basename } from 'node:path';
import type { SceneDescription } from '../scene/description.js';

export const FIRST_RELEASE = '0.1.0';

export const firstShowcaseOf = (file: string): SceneDescription => ({
  image: { width: 900, height: 900, samples: 32 },
  camera: { position: [0, 1.1, 4.25], fov: 28 },
  noise: 'improved',
  let: { vein: 'abs(sin(2.2 * p.x + 2.6 * p.y + 1.2 * p.z + 4.5 * turbulence(1.6 * p + 0.37, 6)))' },
  materials: {
    marble: {
      color: 'spline(vein, 0, color("#3d4a52"), 0.14, color("#98a3a3"), 0.5, color("#e2dfd5"), 1, color("#efebe1"))',
      roughness: 0.3,
    },
  },
  objects: [{ shape: 'mesh', file: basename(file), fit: true, rotate: [0, -25, 0], material: 'marble' }],
});
