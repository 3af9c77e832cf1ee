/** Wear is stored at vertices, so large triangles are first cut, or the wear of an edge would spread over a whole face. */
import type { Accessor, Primitive, PrimitiveTarget, TypedArray } from '@gltf-transform/core';
import { vec3 } from 'gl-matrix';
import { refined } from '../../geometry/mesh/refine.js';
import { floatsOf } from './gltf-pose.js';

type Floats = Float32Array<ArrayBuffer>;

export interface Wear {
  /** The longest edge that may be left, and the most triangles that each may be cut into on average. */
  readonly spacing: number;
  readonly growth: number;
  at(positions: Floats, normals: Floats): Record<'_CURVATURE' | '_OCCLUSION' | '_MEAN_NORMAL', Floats>;
}

/** Adds a row between each pair of `parents`. */
function withMidpoints(values: Float32Array, width: number, parents: Uint32Array, isUnit = false): Floats {
  const all = new Float32Array(values.length + (width * parents.length) / 2);
  all.set(values);
  for (let i = 0, at = values.length; i < parents.length; i += 2, at += width) {
    const row = all.subarray(at, at + width);
    for (let k = 0; k < width; k++) row[k] = (all[width * parents[i] + k] + all[width * parents[i + 1] + k]) / 2;
    if (isUnit) vec3.normalize(row, row);
  }
  return all;
}

function extended(accessor: Accessor, parents: Uint32Array, isUnit: boolean): Accessor {
  const values = withMidpoints(floatsOf(accessor), accessor.getElementSize(), parents, isUnit);
  return accessor
    .clone()
    .setNormalized(false)
    .setArray(values as TypedArray);
}

/**
 * Cuts `primitive`, and gives its new indices with the wear at each vertex. `positions` and `normals` are its vertices' in the
 * space that `wear` takes. A skinned one is not cut, since joints cannot be averaged.
 */
export function cutForWear(
  primitive: Primitive,
  indices: ArrayLike<number>,
  positions: Floats,
  normals: Floats,
  wear: Wear,
): { indices: Uint32Array; attributes: ReturnType<Wear['at']> } {
  const spacing = primitive.getAttribute('JOINTS_0') ? Infinity : wear.spacing;
  const finer = refined({ positions, indices: Uint32Array.from(indices) }, spacing, (wear.growth * indices.length) / 3);
  const { parents } = finer;
  for (const owner of parents.length > 0 ? [primitive, ...primitive.listTargets()] : ([] as PrimitiveTarget[]))
    for (const name of owner.listSemantics()) {
      const isUnit = owner === primitive && ['NORMAL', 'TANGENT'].includes(name);
      owner.setAttribute(name, extended(owner.getAttribute(name) as Accessor, parents, isUnit));
    }
  return {
    indices: finer.indices,
    attributes: wear.at(finer.positions as Floats, withMidpoints(normals, 3, parents, true)),
  };
}
