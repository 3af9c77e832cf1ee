/** Painted pieces as the primitives and nodes of a glTF. */

import { mat3 } from 'gl-matrix';
import { triangleOf } from '../../geometry/mesh/adjacency.js';
import { matrixFrom } from '../../geometry/transform.js';
import { ATTRIBUTES, type AttributeName, type PaintedPrimitive, type TexturedMesh } from '../../io/mesh/write-gltf.js';
import type { GltfMaterial } from '../../io/mesh/write-gltf-material.js';
import type { Wear } from '../../io/mesh/write-wear.js';
import type { Instance } from '../../scene/objects/instances.js';
import { gathered } from '../../support/gathered.js';
import { lazy } from '../../support/lazy.js';
import { triple } from '../../support/schemas.js';
import type { Atlas } from './atlas.js';
import { distinctRows } from './distinct-rows.js';
import { gltfMaterialOf } from './gltf-materials.js';
import type { MappedPiece } from './painter.js';

/** Gives some triangles of a piece, which have one coating, as a primitive. */
export type PrimitiveOf = (triangles: readonly number[]) => PaintedPrimitive;

export const nameOf = ({ owner: { shapeName, source, copy } }: Instance): string =>
  `${shapeName}-${source}${copy > 0 ? `-${copy}` : ''}`;

/** `scale` is the file's units in one of the scene's. */
export function primitivesOf(piece: MappedPiece, atlas: Atlas, scale: number, wear?: Wear): PrimitiveOf {
  const { vertices, coatings, mesh } = piece;
  const { positions, normals, tangents, uvs } = vertices;
  const all = {
    POSITION: positions.map((part) => scale * part),
    NORMAL: normals,
    TANGENT: tangents,
    TEXCOORD_0: uvs,
  };
  const materials = new Map(
    coatings.map((coating) => [coating, lazy(() => gltfMaterialOf(piece, coating, atlas, scale))]),
  );
  return (triangles) => {
    const corners = new Uint32Array(3 * triangles.length).map(
      (_, i) => vertices.indices[3 * triangles[triangleOf(i)] + (i % 3)],
    );
    const { firsts, numbers } = distinctRows([corners], corners.length);
    const used = firsts.map((corner) => corners[corner]);
    const attributes = Object.entries(all).map(([name, values]) => [
      name,
      gathered(values, ATTRIBUTES[name as AttributeName], used),
    ]);
    const material = materials.get(coatings[mesh.labels?.[triangles[0]] ?? 0]) as () => GltfMaterial;
    return { attributes: Object.fromEntries(attributes), indices: numbers, gltfMaterial: material(), wear };
  };
}

export function texturedMeshOf(
  { instances, coatings, mesh }: MappedPiece,
  primitiveOf: PrimitiveOf,
  scale: number,
): TexturedMesh {
  const [first] = instances;
  const nodes = instances.map((instance) => {
    const { worldFromObject, origin } = instance.transform;
    const turn =
      instance === first ? mat3.identity([]) : mat3.multiply([], worldFromObject, first.transform.objectFromWorld);
    return {
      name: nameOf(instance),
      matrix: matrixFrom({ worldFromObject: turn, origin: triple((axis) => scale * origin[axis]) }),
    };
  });
  const groups = new Map(coatings.map((coating) => [coating, [] as number[]]));
  for (let triangle = 0; triangle < mesh.indices.length / 3; triangle++)
    groups.get(coatings[mesh.labels?.[triangle] ?? 0])?.push(triangle);
  return { primitives: [...groups.values()].filter(({ length }) => length > 0).map(primitiveOf), nodes };
}
