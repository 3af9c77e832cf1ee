import { basename } from 'node:path';
import type { UpAxis } from '../geometry/mesh/up.js';
import { Document } from '../io/text/document.js';
import type { Path } from '../support/input-error.js';
import { fold } from '../support/names.js';
import { isMapping } from '../support/validate.js';
import { withValue } from './overrides.js';

/** The floor is this far under the model, so that a flat sheet is not lost in it. The model's radius is 1. */
const FLOOR_GAP = 1e-4;

/** CAD programs and 3D printers, which STL is made for, have z up. glTF states y, and OBJ and PLY mostly follow it. */
const usualUp = (file: string): UpAxis => (/\.stl$/i.test(file) ? 'z' : 'y');

/** The scene for a mesh file that is rendered by itself: upright on a floor, in studio light, and carved from marble. */
export function showcaseOf(file: string): Document {
  const scene = {
    version: 2,
    image: { width: 900, height: 900, samples: 32 },
    camera: { fov: 28 },
    objects: [
      {
        shape: 'mesh',
        file: basename(file),
        up: usualUp(file),
        fit: true,
        stand: true,
        rotate: [0, -25, 0],
        material: 'marble',
      },
      { shape: 'plane', translate: [0, -FLOOR_GAP, 0], material: { color: '#59606b' } },
    ],
  };
  return new Document(file, JSON.stringify(scene), { isGenerated: true });
}

/** A bare model's scene loses its floor if it was made transparent, because the floor would fill the picture. */
export function asCutOut(scene: unknown): unknown {
  if (!isMapping(scene) || !isMapping(scene.image) || scene.image.transparent !== true) return scene;
  if (!Array.isArray(scene.objects)) return scene;
  return { ...scene, objects: scene.objects.filter((object) => object?.shape !== 'plane') };
}

/** The first release's marble. It is part of old checkpoints' hashes, so not even its order may change. */
export const FIRST_MARBLE = {
  let: { vein: 'abs(sin(2.2 * p.x + 2.6 * p.y + 1.2 * p.z + 4.5 * turbulence(1.6 * p + 0.37, 6)))' },
  materials: {
    marble: {
      color: 'spline(vein, 0, color("#3d4a52"), 0.14, color("#98a3a3"), 0.5, color("#e2dfd5"), 1, color("#efebe1"))',
      roughness: 0.3,
    },
  },
};

/** A change under `let` or `materials` was written for the first release's marble, and so gets that one to change. */
export function withMarbleFor(scene: unknown, changed: readonly Path[]): unknown {
  if (!changed.some(([first]) => Object.hasOwn(FIRST_MARBLE, fold(String(first))))) return scene;
  return withValue({ ...(scene as object), ...FIRST_MARBLE }, ['objects', 0, 'material'], 'marble');
}
