/** What a bake keeps in kernel memory: the triangles that are painted, and one tile of texels. */
import { VECTOR_BYTES } from '../../../field/kernel/lanes.js';
import { RecordLayout } from '../../../field/kernel/layout.js';
import { ROWS } from '../../../material/properties.js';
import type { Channel } from './tiles.js';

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

/** A sample that no triangle covers belongs to the nearest within this many texels, so that thin triangles are not missed. */
export const OVERREACH = 0.75;

/** What a texel sums, with the number of floats in each. `weight` counts the samples. */
const SUMMED: readonly (readonly [name: string, floats: number])[] = [
  ...ROWS.filter(([, { gltf }]) => gltf).map(([name, { kind }]) => [name, kind === 'vector' ? 3 : 1] as const),
  ['normal', 3],
  ['occlusion', 1],
  ['weight', 1],
];
const floatsBefore = (end: number): number => SUMMED.slice(0, end).reduce((total, [, floats]) => total + floats, 0);

/** The place of each sum in a texel, in floats. */
export const SUMS: Readonly<Record<string, number>> = Object.fromEntries(
  SUMMED.map(([name], i) => [name, floatsBefore(i)]),
);
export const TEXEL_FLOATS = 4 * Math.ceil(floatsBefore(SUMMED.length) / 4);
export const TEXEL_BYTES = (TEXEL_FLOATS / 4) * VECTOR_BYTES;

export const CHANNELS: readonly Channel[] = [
  { sum: SUMS.occlusion, map: 'orm', channel: 0 },
  ...ROWS.flatMap(([name, { gltf, kind }]) =>
    gltf
      ? (kind === 'vector' ? [0, 1, 2] : [0]).map((i) => ({ sum: SUMS[name] + i, map: gltf[0], channel: gltf[1] + i }))
      : [],
  ),
];
