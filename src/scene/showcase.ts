import { basename } from 'node:path';
import { Document } from '../formats/text/document.js';

/** The scene for a mesh file that is rendered by itself: fitted, framed, in studio light, and carved from marble. */
export function showcaseOf(file: string): Document {
  const scene = {
    version: 2,
    image: { width: 900, height: 900, samples: 32 },
    // Far enough to see the whole unit sphere.
    camera: { position: [0, 1.1, 4.25], fov: 28 },
    let: { vein: 'abs(sin(2.2 * p.x + 2.6 * p.y + 1.2 * p.z + 4.5 * turbulence(1.6 * p + 0.37, 6)))' },
    materials: {
      marble: {
        color: 'spline(vein, 0, color("#3d4a52"), 0.14, color("#98a3a3"), 0.5, color("#e2dfd5"), 1, color("#efebe1"))',
        roughness: 0.3,
      },
    },
    objects: [{ shape: 'mesh', file: basename(file), fit: true, rotate: [0, -25, 0], material: 'marble' }],
  };
  return new Document(file, JSON.stringify(scene), { isGenerated: true });
}
