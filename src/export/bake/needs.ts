/** Which maps a piece needs. A property that is the same all over it is a factor, and needs none. */
import type { Pictures } from '../../io/mesh/write-gltf-material.js';
import { PICTURES } from '../../io/mesh/write-gltf-material.js';
import { emitsLight, fieldsOf, hasOpacity, type Material } from '../../material/material.js';
import { clamped, type GltfMap, ROWS } from '../../material/properties.js';
import { materialsOf } from '../../scene/objects/read.js';
import type { Piece } from './pieces.js';
import type { MapName } from './texels/tiles.js';

type Dressed = Pick<Piece, 'instances'>;

export const materialsIn = ({ instances }: Dressed): Material[] => materialsOf(instances[0].owner);

const isEven = (materials: readonly Material[], map: GltfMap): boolean =>
  ROWS.filter(([name, { gltf }]) => (gltf?.[0] ?? name) === map).every(([name]) => {
    const [first, ...others] = materials.map((material) => fieldsOf(clamped(material)[name]));
    return [first, ...others].every((parts) => parts.every((part, i) => part.isConstant && part.key === first[i].key));
  });

/** The maps that only some pieces have. */
export function furtherMapsOf(piece: Dressed): GltfMap[] {
  const materials = materialsIn(piece);
  const has = (name: 'coat' | 'sheen' | 'anisotropy'): boolean => materials.some((material) => !material[name].is(0));
  const needs: Partial<Record<GltfMap, boolean>> = {
    emission: materials.some(emitsLight),
    layers: !isEven(materials, 'layers'),
    coat: has('coat') && !isEven(materials, 'coat'),
    sheen: has('sheen') && !isEven(materials, 'sheen'),
    anisotropy: has('anisotropy'),
    tint: !isEven(materials, 'tint'),
  };
  return (Object.keys(needs) as GltfMap[]).filter((map) => needs[map]);
}

/** In the order in which they are written. */
export function mapsNeededBy(pieces: readonly Dressed[]): (GltfMap | 'normal')[] {
  const further = new Set(pieces.flatMap(furtherMapsOf));
  return (Object.keys(PICTURES) as (keyof Pictures)[]).filter((map, i) => i < 3 || further.has(map as GltfMap));
}

/** Those, and the ones that tell about each material. */
export function mapsPaintedFor(pieces: readonly Dressed[]): MapName[] {
  const maps: MapName[] = mapsNeededBy(pieces);
  if (pieces.flatMap(materialsIn).some(hasOpacity)) return [...maps, 'veil', 'coatings'];
  return maps.includes('emission') ? [...maps, 'coatings'] : maps;
}
