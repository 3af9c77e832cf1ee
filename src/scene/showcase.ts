import { basename } from 'node:path';
import type { UpAxis } from '../geometry/mesh/up.js';
import { Document } from '../io/text/document.js';
import { matchName } from '../support/names.js';
import { isMapping } from '../support/validate.js';
import { withValue } from './overrides.js';

/** The floor is this far under the model, so that a flat sheet is not lost in it. The model's radius is 1. */
const FLOOR_GAP = 1e-4;

/** CAD programs and 3D printers, which STL is made for, have z up. glTF states y, and OBJ and PLY mostly follow it. */
const usualUp = (file: string): UpAxis => (/\.stl$/i.test(file) ? 'z' : 'y');

/** The scene for a mesh file that is rendered by itself: upright on a floor, in studio light. Marble stands in for any materials that it has. */
export function showcaseOf(file: string): Document {
  const scene = {
    // Stored checkpoints hash this data, with its version.
    version: 2,
    image: { width: 900, height: 900, samples: 6, denoise: true, tonemap: 'neutral' },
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
      { shape: 'plane', translate: [0, -FLOOR_GAP, 0], material: { color: 0.6 } },
    ],
  };
  return new Document(file, JSON.stringify(scene), { isGenerated: true });
}

/** A bare model that is given `units` keeps its own size, so that its material has its true one. */
export const atTrueSize = (scene: unknown): unknown =>
  isMapping(scene) && matchName('units', new Set(Object.keys(scene)))
    ? withValue(scene, ['objects', 0, 'fit'], false)
    : scene;

/** A bare model's scene loses its floor if it was made transparent, because the floor would fill the picture. */
export function asCutOut(scene: unknown): unknown {
  if (!isMapping(scene) || !isMapping(scene.image) || scene.image.transparent !== true) return scene;
  if (!Array.isArray(scene.objects)) return scene;
  return { ...scene, objects: scene.objects.filter((object) => object?.shape !== 'plane') };
}
