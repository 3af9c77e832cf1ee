/** Groups instances into pieces. All of a piece's instances look alike, so they share one mesh and its texels. */
import { mat3 } from 'gl-matrix';
import type { Mesh } from '../../geometry/mesh/mesh.js';
import { transformedMesh } from '../../geometry/mesh/transformed.js';
import { atOrigin } from '../../geometry/transform.js';
import { inputsOf } from '../../material/context.js';
import { type Material, reads } from '../../material/material.js';
import type { Instance } from '../../scene/objects/instances.js';
import { materialsOf } from '../../scene/objects/read.js';
import type { CoarseShape, Shape } from './coarse-meshes.js';

export interface Piece extends CoarseShape {
  /** It is scaled and turned as the first instance is, but not moved. So a normal map needs no care for uneven scale. */
  readonly mesh: Mesh;
}

/** It is equal for two transforms that differ by only a turn and an even scale. */
function proportionsOf({ transform: { worldFromObject } }: Instance): string {
  const determinant = mat3.determinant(worldFromObject);
  const metric = mat3.multiply([], mat3.transpose([], worldFromObject), worldFromObject);
  return String([
    Math.sign(determinant),
    ...Array.from(metric, (entry) => Math.round((1e5 * entry) / Math.cbrt(determinant) ** 2) + 0),
  ]);
}

/** The instances of a shape, in groups that look alike. */
export function likeInstances({ instances }: Shape): Instance[][] {
  const numbers = new Map<Material, number>();
  const isPlaced = new Map<Material, boolean>();
  const groups = new Map<string, Instance[]>();
  for (const [i, instance] of instances.entries()) {
    const materials = materialsOf(instance.owner);
    for (const material of materials.filter((each) => !numbers.has(each))) {
      numbers.set(material, numbers.size);
      isPlaced.set(material, reads(material, inputsOf(material.context, 'index', 'toWorld', 'origin')));
    }
    // One of several instances within an object has a part of the pattern to itself.
    const isOwn = materials.some((material) => isPlaced.get(material) || (instance.whole && material.code));
    const key = isOwn
      ? `${i}`
      : `${materials.map((material) => numbers.get(material))} ${instance.stocks} ${proportionsOf(instance)}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(instance);
  }
  return [...groups.values()];
}

export const piecesOf = (shape: CoarseShape, groups: readonly Instance[][]): Piece[] =>
  groups.map((instances) => ({
    ...shape,
    instances,
    mesh: transformedMesh(shape.mesh, atOrigin(instances[0].transform)),
  }));
