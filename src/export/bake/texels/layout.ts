/** What a bake keeps in kernel memory: the triangles that are painted, and one tile of texels. */
import { VECTOR_BYTES } from '../../../field/kernel/lanes.js';
import { RecordLayout } from '../../../field/kernel/layout.js';

/** `u` and `v` are in the unit square, with v running down. The bitangent is `handedness` × (normal × tangent). */
export const VERTEX = new RecordLayout({
  position: 'vector',
  normal: 'vector',
  tangent: 'vector',
  handedness: 'float',
  u: 'float',
  v: 'float',
});

/**
 * The addresses of its vertices, and the number of its object. If `reach` is 0 it is that object's own triangle
 * `primitiveId`. Otherwise the true surface lies within `reach` of it. `size` is the object's radius.
 */
export const TRIANGLE = new RecordLayout({
  first: 'uniform',
  second: 'uniform',
  third: 'uniform',
  object: 'uniform',
  primitiveId: 'integer',
  reach: 'float',
  size: 'float',
});

export const TILE_SIDE = 32;
/** A sample that no triangle covers belongs to the nearest within this many texels, so that thin triangles are not missed. */
export const OVERREACH = 0.75;

/** The place of each sum in a texel, in floats. `weight` counts the samples in them. */
export const SUMS = {
  color: 0,
  opacity: 3,
  emission: 4,
  roughness: 7,
  normal: 8,
  metallic: 11,
  transmission: 12,
  specular: 13,
  occlusion: 14,
  weight: 15,
} as const;
export const TEXEL_FLOATS = 16;
export const TEXEL_BYTES = (TEXEL_FLOATS / 4) * VECTOR_BYTES;
