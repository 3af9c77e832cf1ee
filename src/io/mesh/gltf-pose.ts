/** The pose that a glTF file stores: its morph targets at their weights, and then its skin on its joints. */
import type { Accessor, Primitive } from '@gltf-transform/core';
import { mat3, mat4, vec3 } from 'gl-matrix';
import type { MeshPart } from '../../geometry/mesh/source.js';

export interface Pose {
  readonly joints?: readonly mat4[];
  readonly weights: readonly number[];
}

/** Joints whose matrices differ by less than this share of their size are in the bind pose. */
const REST = 1e-5;

export function floatsOf(accessor: Accessor): Float32Array {
  const stored = accessor.getArray() ?? new Float32Array();
  if (!accessor.getNormalized()) return stored instanceof Float32Array ? stored : new Float32Array(stored);
  const size = accessor.getElementSize();
  const floats = new Float32Array(stored.length);
  const element: number[] = [];
  for (let i = 0; i < accessor.getCount(); i++) floats.set(accessor.getElement(i, element), i * size);
  return floats;
}

/** A skinned mesh ignores its `own` node's matrix. In the bind pose every joint gives the same one, and no vertex need move. */
export function poseOf(
  own: mat4,
  joints: mat4[] | undefined,
  weights: readonly number[] = [],
): { world: mat4; pose?: Pose } {
  const [first = own] = joints ?? [];
  const isBent = joints?.some((joint) => mat4.frob(mat4.subtract([], joint, first)) > REST * mat4.frob(first));
  if (isBent) return { world: mat4.identity([]), pose: { joints, weights } };
  return { world: first, pose: weights.some(Boolean) ? { weights } : undefined };
}

function morphed(
  values: ArrayLike<number>,
  primitive: Primitive,
  name: string,
  weights: readonly number[],
): Float32Array {
  const moved = Float32Array.from(values);
  for (const [i, target] of primitive.listTargets().entries()) {
    const accessor = weights[i] ? target.getAttribute(name) : null;
    for (const [at, shift] of accessor ? floatsOf(accessor).entries() : []) moved[at] += weights[i] * shift;
  }
  return moved;
}

/** Gives each vertex's blend of the joints' matrices. */
export function skinOf(primitive: Primitive, joints: readonly mat4[]): (vertex: number) => mat4 {
  const sets = [0, 1].flatMap((set) => {
    const [indices, weights] = ['JOINTS', 'WEIGHTS'].map((name) => primitive.getAttribute(`${name}_${set}`));
    return indices && weights ? { indices: floatsOf(indices), weights: floatsOf(weights) } : [];
  });
  return (vertex) => {
    const blend = new Array(16).fill(0);
    for (const { indices, weights } of sets)
      for (let i = 4 * vertex; i < 4 * vertex + 4; i++)
        if (weights[i] > 0 && joints[indices[i]])
          mat4.multiplyScalarAndAdd(blend, blend, joints[indices[i]], weights[i]);
    return blend[15] > 0 ? mat4.multiplyScalar(blend, blend, 1 / blend[15]) : joints[0];
  };
}

/** The file's tangents are dropped, and so come from the posed triangles. */
export function posed(part: MeshPart, primitive: Primitive, { joints, weights }: Pose): MeshPart {
  const positions = morphed(part.positions, primitive, 'POSITION', weights);
  const normals = part.normals && morphed(part.normals, primitive, 'NORMAL', weights);
  const matrixAt = joints && skinOf(primitive, joints);
  for (let first = 0; matrixAt && first < positions.length; first += 3) {
    const matrix = matrixAt(first / 3);
    const [position, normal] = [positions, normals].map((values) => values?.subarray(first, first + 3));
    vec3.transformMat4(position as vec3, position as vec3, matrix);
    if (normal) vec3.transformMat3(normal, normal, mat3.normalFromMat4([], matrix) ?? mat3.identity([]));
  }
  return { ...part, positions, normals, tangents: undefined, isPosed: true };
}
