/** From a piece's materials and its baked maps to what glTF says of them. */

import { bisectLeft } from 'd3-array';
import { vec3 } from 'gl-matrix';
import type { Field } from '../../field/algebra.js';
import type { Vector } from '../../field/vector.js';
import type { Mesh } from '../../geometry/mesh/mesh.js';
import { Soup } from '../../geometry/mesh/solid/soup.js';
import { crossOf } from '../../geometry/mesh/source.js';
import { middleOfTriangle } from '../../geometry/meshing/labels.js';
import type { GltfMaterial, Pictures } from '../../io/mesh/write-gltf-material.js';
import { hasOpacity, isGlass } from '../../material/material.js';
import { forEngines } from '../../material/surface.js';
import { triple } from '../../support/schemas.js';
import { finish } from '../../support/work.js';
import type { Atlas, Tally } from './atlas.js';
import { furtherMapsOf } from './needs.js';
import type { MappedPiece } from './painter.js';
import type { Coating } from './pieces.js';
import { repeatsOf } from './uv-squares.js';

type Triple = [number, number, number];

const CHORDS = 101;
/** An opacity is a cut-out if what is partly opaque comes to less than this share of what is open. */
const MOST_VEILED = 0.15;
/** Keeps a ray from running through the edge between two triangles. */
const SKEW: Triple = [1.3e-4, 0.7e-4, 1.1e-4];

/** The median way straight in through the solid, from the triangles that `counts`. A sheet has none. */
function chordOf(mesh: Mesh, counts: (triangle: number) => boolean): Triple | undefined {
  const soup = finish(Soup.of(mesh));
  const cross = new Float64Array(3);
  let total = 0;
  const ends = new Float64Array(mesh.indices.length / 3).map((_, triangle) => {
    crossOf(mesh, triangle, cross);
    total += counts(triangle) ? vec3.length(cross) : 0;
    return total;
  });
  const chords = Array.from({ length: total > 0 ? CHORDS : 0 }, (_, i) => {
    const triangle = bisectLeft(ends, ((i + 0.5) * total) / CHORDS);
    const inward = triple((axis) => SKEW[axis] - soup.normalOf(triangle)[axis]);
    let length = Infinity;
    soup.forEachCrossing(middleOfTriangle(mesh, triangle), inward, (other, distance, side) => {
      if (other !== triangle && side > 0 && counts(other)) length = Math.min(length, distance);
    });
    return { inward, length };
  }).sort((a, b) => a.length - b.length || 0);
  const median = chords[CHORDS >> 1];
  return median && median.length < Infinity ? triple((axis) => median.inward[axis] * median.length) : undefined;
}

function alphaModeOf({ materials }: Coating, tally?: Tally): GltfMaterial['alphaMode'] {
  if (!materials.some(hasOpacity) || !tally || tally.open === 0) return 'OPAQUE';
  return tally.veiled < MOST_VEILED * tally.open ? 'MASK' : 'BLEND';
}

/** `scale` is the file's units in one of the scene's. */
export function gltfMaterialOf(piece: MappedPiece, coating: Coating, atlas: Atlas, scale: number): GltfMaterial {
  const { mesh, coatings, instances } = piece;
  const { materials } = coating;
  const { shape } = instances[0].owner.form;
  const glass = materials.find(isGlass);
  const properties = forEngines(glass ?? materials[0]);
  const has = (name: 'coat' | 'sheen' | 'anisotropy'): boolean => materials.some((material) => !material[name].is(0));
  const further = furtherMapsOf(piece).filter((map) => map !== 'anisotropy' || has(map));
  const pictures: Pictures = Object.fromEntries(
    (['color', 'orm', 'normal', ...further] as const).map((map) => [map, atlas.pictures[map]]),
  );
  const factorOf = (map: keyof Pictures, { constant = 1 }: Field): number => (pictures[map] ? 1 : constant || 0);
  const factorsOf = (map: keyof Pictures, { parts }: Vector): Triple => triple((i) => factorOf(map, parts[i]));
  const tally = atlas.tallies.get(coating.number);
  const transmission = glass ? factorOf('layers', properties.transmission) : 0;
  const chord =
    transmission > 0 ? chordOf(mesh, (triangle) => coatings[mesh.labels?.[triangle] ?? 0] === coating) : undefined;
  const alphaMode = alphaModeOf(coating, tally);
  return {
    pictures,
    emission: tally?.brightest ?? 0,
    hasOcclusion: atlas.hasOcclusion,
    alphaMode,
    isDoubleSided: !chord && (alphaMode !== 'OPAQUE' || (shape.kind === 'mesh' && !shape.isClosed())),
    repeats: repeatsOf(piece.vertices.uvs),
    transmission,
    specular: factorOf('layers', properties.specular),
    tint: factorsOf('tint', properties.specularColor),
    ior: properties.ior.constant as number,
    coat: has('coat')
      ? { weight: factorOf('coat', properties.coat), roughness: factorOf('coat', properties.coatRoughness) }
      : undefined,
    sheen: has('sheen')
      ? {
          color: factorsOf('sheen', properties.sheenColor.times(properties.sheen)),
          roughness: factorOf('sheen', properties.sheenRoughness),
        }
      : undefined,
    inside: chord && {
      chord: triple((axis) => scale * chord[axis]),
      color: triple((i) => Math.exp(-(properties.absorption.parts[i].constant ?? 0) * vec3.length(chord))),
    },
  };
}
