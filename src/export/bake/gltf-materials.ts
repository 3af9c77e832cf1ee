/** From baked maps and a piece's materials to what glTF says of it. */

import { mat3, type mat4 } from 'gl-matrix';
import { encodeLevels } from '../../io/image/compressed.js';
import type { GltfMaterial, Pictures, TexturedMesh } from '../../io/mesh/write-gltf.js';
import { hasOpacity, isGlass } from '../../material/material.js';
import { forEngines } from '../../material/surface.js';
import type { Instance } from '../../scene/objects/instances.js';
import { srgbByte } from '../../support/srgb.js';
import { radiusInWorld } from './coarse-meshes.js';
import { finishOf } from './finish.js';
import { hasLayerMap, type MappedPiece, materialsIn } from './painter.js';
import type { Maps } from './texels/tiles.js';
import { repeatsOf } from './uv-squares.js';

/** One square of texels, as files. */
export interface Atlas {
  readonly pictures: Pictures;
  /** The radiance that white stands for in the emission map. */
  readonly brightest: number;
  readonly hasOcclusion: boolean;
}

export async function atlasOf(
  { isPainted, emission, ...maps }: Maps,
  side: number,
  hasOcclusion: boolean,
  signal: AbortSignal,
): Promise<Atlas> {
  const brightest = emission?.reduce((most, value) => Math.max(most, value), 0) ?? 0;
  const toSrgb = srgbByte();
  const glow =
    emission && brightest > 0
      ? new Uint8Array(emission.length).map((_, i) => toSrgb(emission[i] / brightest))
      : undefined;
  const encoding = Object.entries({ ...maps, emission: glow }).flatMap(([name, levels]) =>
    levels
      ? encodeLevels(levels, side, side, signal).then((parts) => [name, new Uint8Array(Buffer.concat(parts))])
      : [],
  );
  return { pictures: Object.fromEntries(await Promise.all(encoding)), brightest, hasOcclusion };
}

export const nameOf = ({ owner: { shapeName, source, copy } }: Instance): string =>
  `${shapeName}-${source}${copy > 0 ? `-${copy}` : ''}`;

function gltfMaterialOf(piece: MappedPiece, { pictures, brightest, hasOcclusion }: Atlas, scale: number): GltfMaterial {
  const materials = materialsIn(piece);
  const [{ owner }] = piece.instances;
  const glass = materials.find(isGlass);
  const { ior, absorption, transmission, specular } = forEngines(glass ?? materials[0]);
  const isMapped = hasLayerMap(piece);
  const shareOf = ({ constant = 1 }): number => (isMapped ? 1 : constant || 0);
  const isOpen = owner.form.shape.kind === 'mesh' && !owner.form.shape.isClosed();
  const thickness = radiusInWorld(piece.instances[0]);
  const [red, green, blue] = absorption.parts.map(({ constant = 0 }) => Math.exp(-constant * thickness));
  return {
    pictures,
    emission: brightest,
    hasOcclusion,
    hasOpacity: materials.some(hasOpacity),
    isDoubleSided: isOpen || (!glass && materials.some(hasOpacity)),
    repeats: repeatsOf(piece.vertices.uvs),
    hasLayerMap: isMapped,
    transmission: glass ? shareOf(transmission) : 0,
    specular: shareOf(specular),
    ior: ior.constant as number,
    ...finishOf(materials),
    inside:
      glass && !isOpen && shareOf(transmission) > 0
        ? { thickness: scale * thickness, color: [red, green, blue], distance: scale * thickness }
        : undefined,
  };
}

/** `scale` is the file's units in one of the scene's. */
export function texturedMeshOf(piece: MappedPiece, atlas: Atlas, scale: number): TexturedMesh {
  const [first] = piece.instances;
  const nodes = piece.instances.map((instance) => {
    const { worldFromObject, origin } = instance.transform;
    const turn =
      instance === first ? mat3.identity([]) : mat3.multiply([], worldFromObject, first.transform.objectFromWorld);
    const columns = [0, 3, 6].flatMap((top) => [turn[top], turn[top + 1], turn[top + 2], 0]);
    return { name: nameOf(instance), matrix: [...columns, ...origin.map((part) => scale * part), 1] as mat4 };
  });
  const vertices = { ...piece.vertices, positions: piece.vertices.positions.map((part) => scale * part) };
  return { vertices, gltfMaterial: gltfMaterialOf(piece, atlas, scale), nodes };
}
