/** Which side of a traced surface its material is read on, so that a pattern that jumps on a face is clean there. */

import { vec3 } from 'gl-matrix';
import type { Operation } from '../../field/graph.js';
import { reachable } from '../../field/graph.js';
import type { Triple } from '../../field/vector.js';
import { OVERLAP } from '../../geometry/shapes/combine.js';
import { scalesOf, UNMOVED } from '../../geometry/transform.js';
import type { WorldObject } from '../../geometry/world.js';
import type { Material } from '../../material/material.js';
import { allFieldsOf } from '../../material/material.js';
import { triple } from '../../support/schemas.js';
import type { Instance } from './instances.js';

/** Up each axis of the material's space, which is the side that `floor` gives to a whole number. No face lies along it. */
const DRIFT: Triple = [0.53, 0.71, 0.62];
/** A marched hit is within this share of its spawn height of the surface. */
const MARCHING_SLACK = 0.08;
/** The faces of a combination's later parts are moved by their overlap, and this many times that is past it. */
const OVERLAPS = 3;

/** A pattern can jump only through one of these, or inside a function that it calls. */
const MAY_JUMP: ReadonlySet<Operation> = new Set(['floor', 'select', 'toInteger', 'arctangent', 'compound', 'call']);

const mayJump = (material: Material): boolean =>
  [...reachable(allFieldsOf(material))].some(({ operation }) => MAY_JUMP.has(operation));

/** Gives the drift of each instance. One whose material is continuous is read at the very hit. */
export function drifts(): (instance: Instance) => Pick<WorldObject, 'drift' | 'slack'> {
  const known = new Map<Material, boolean>();
  return (instance) => {
    const { material } = instance.owner;
    if (!known.has(material)) known.set(material, mayJump(material));
    return known.get(material) ? driftOf(instance) : {};
  };
}

function driftOf({ geometry, owner, materialSpace = UNMOVED }: Instance): Pick<WorldObject, 'drift' | 'slack'> {
  if (geometry.inline) return {};
  const { shape } = owner.form;
  const scales = scalesOf(materialSpace);
  const drift = vec3.transformMat3(
    [],
    triple((axis) => DRIFT[axis] / scales[axis]),
    materialSpace.worldFromObject,
  );
  const overlap = shape.kind === 'solid' && shape.layout?.area !== undefined ? OVERLAP * (shape.layout.size || 1) : 0;
  return {
    drift: triple((axis) => drift[axis]),
    slack: (geometry.spawnHeight ?? 0) * MARCHING_SLACK + overlap * OVERLAPS,
  };
}
