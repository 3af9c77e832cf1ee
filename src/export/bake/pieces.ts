/** Groups instances into pieces. All of a piece's instances look alike, so they share one mesh and its texels. */

import { mat3 } from 'gl-matrix';
import type { Program } from '../../field/kernel/program.js';
import type { Mesh } from '../../geometry/mesh/mesh.js';
import { surveyPart } from '../../geometry/mesh/source.js';
import { transformedMesh } from '../../geometry/mesh/transformed.js';
import { labelsOn } from '../../geometry/meshing/labels.js';
import { atOrigin } from '../../geometry/transform.js';
import { inputsOf } from '../../material/context.js';
import { emitsLight, hasOpacity, isGlass, type Material, reads } from '../../material/material.js';
import type { Instance } from '../../scene/objects/instances.js';
import { withParts } from '../../scene/objects/instances.js';
import { materialsOf } from '../../scene/objects/read.js';
import type { AssembledWorld } from '../../scene/world.js';
import { assembleWorld } from '../../scene/world.js';
import type { Work } from '../../support/work.js';
import { finish } from '../../support/work.js';
import type { CoarseShape, Shape } from './coarse-meshes.js';
import { radiusInWorld } from './coarse-meshes.js';

export interface Piece extends CoarseShape {
  /** It is scaled and turned as the first instance is, but not moved. So a normal map needs no care for uneven scale. */
  readonly mesh: Mesh;
  /** That of each label. */
  readonly coatings: readonly Coating[];
}

/** The materials that can share one glTF material. Its `number` is unlike any other's in the bake. */
export interface Coating {
  readonly number: number;
  readonly materials: readonly Material[];
}

/** The true surface is looked for this far from a coarse mesh: the greater of these shares of its radius and its triangles' side. */
const REACH = { ofRadius: 0.03, ofTriangle: 1 };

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

/** Materials with equal keys differ only in what maps can hold. */
const keyOf = (material: Material, label: number): string =>
  String([
    emitsLight(material) && label,
    hasOpacity(material),
    isGlass(material) && [material.ior, ...material.absorption.parts].map(({ key }) => key),
  ]);

/** `shapes` each have the `groups` of instances that look alike. */
export function piecesOf(shapes: readonly CoarseShape[], groups: readonly (readonly Instance[][])[]): Piece[] {
  let count = 0;
  return shapes.flatMap((shape, i) =>
    groups[i].map((instances) => {
      const [{ owner, transform }] = instances;
      const materials = materialsOf(owner);
      const { label } = owner.form;
      const keys = materials.map((material, own) => (label || shape.mesh.labels ? keyOf(material, own) : ''));
      const byKey = new Map(
        [...new Set(keys)].map((key) => [
          key,
          { number: count++, materials: materials.filter((_, own) => keys[own] === key) },
        ]),
      );
      const labels =
        label && byKey.size > 1 ? labelsOn(shape.mesh, label, owner.material.context.position) : shape.mesh.labels;
      const mesh = transformedMesh({ ...shape.mesh, labels }, atOrigin(transform));
      return { ...shape, instances, mesh, coatings: keys.map((key) => byKey.get(key) as Coating) };
    }),
  );
}

export const reachOf = ({ mesh, instances }: Piece): number =>
  Math.max(
    REACH.ofRadius * radiusInWorld(instances[0]),
    REACH.ofTriangle * Math.sqrt((3 * finish(surveyPart(mesh)).area) / mesh.indices.length),
  );

/** A world with each piece at the origin, where float32 is finest, and the number of each one's object. */
export function* worldOf(
  program: Program,
  pieces: readonly Piece[],
  raysLeave: boolean,
): Work<AssembledWorld & { numbers: Map<Piece, number> }> {
  const numbers = new Map<Piece, number>();
  const instances: Instance[] = [];
  for (const piece of pieces) {
    numbers.set(piece, instances.length + 1);
    for (const instance of withParts(piece.instances.slice(0, 1))) {
      // Only rays that leave the surface need its lift.
      const geometry = { ...instance.geometry, hasLift: raysLeave && instance.geometry.hasLift };
      instances.push({ ...instance, geometry, transform: atOrigin(instance.transform) });
    }
  }
  return { ...(yield* assembleWorld(program, instances)), numbers };
}
