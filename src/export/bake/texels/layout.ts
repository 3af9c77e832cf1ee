import { RecordLayout } from '../../../field/kernel/layout.js';
import { ROWS } from '../../../material/properties.js';
import type { Channel, MapName } from './tiles.js';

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
 * `primitiveId`. Otherwise the true surface lies within `reach` of it. `size` is the object's radius, and
 * `coating` the number of the glTF material that it will have.
 */
export const TRIANGLE = new RecordLayout({
  first: 'uniform',
  second: 'uniform',
  third: 'uniform',
  object: 'uniform',
  primitiveId: 'integer',
  reach: 'float',
  size: 'float',
  coating: 'float',
});

/** A sample that no triangle covers belongs to the nearest within this many texels, so that thin triangles are not missed. */
export const OVERREACH = 0.75;

/** What a texel sums besides properties: where it goes, and the number of its floats. */
const OTHERS: readonly Summed[] = [
  { name: 'occlusion', map: 'orm', channel: 0, floats: 1 },
  { name: 'across', map: 'anisotropy', channel: 0, floats: 1 },
  { name: 'up', map: 'anisotropy', channel: 1, floats: 1 },
  { name: 'veil', map: 'veil', channel: 0, floats: 1 },
  { name: 'coating', map: 'coatings', channel: 0, floats: 1 },
];

interface Summed extends Omit<Channel, 'sum'> {
  readonly name: string;
  readonly floats: number;
}

export interface TexelLayout {
  /** The place of each sum in a texel, in floats. `weight` counts the samples. */
  readonly sums: Readonly<Record<string, number>>;
  readonly floats: number;
  readonly channels: readonly Channel[];
}

/** A texel holds only what these `maps` need. */
export function texelLayoutFor(maps: readonly MapName[]): TexelLayout {
  const properties = ROWS.flatMap(([name, { gltf, kind }]): Summed[] =>
    gltf ? [{ name, map: gltf[0], channel: gltf[1], floats: kind === 'vector' ? 3 : 1 }] : [],
  );
  const sums: Record<string, number> = { weight: 0, normal: 1 };
  const channels: Channel[] = [];
  let next = 4;
  for (const { name, map, channel, floats } of [...properties, ...OTHERS].filter(({ map }) => maps.includes(map))) {
    sums[name] = next;
    for (let i = 0; i < floats; i++) channels.push({ sum: next++, map, channel: channel + i });
  }
  return { sums, floats: 4 * Math.ceil(next / 4), channels };
}
