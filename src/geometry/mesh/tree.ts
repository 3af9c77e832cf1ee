import { LANES } from '../../field/kernel/lanes.js';
import type { Work } from '../../support/work.js';
import { buildTree, type Tree } from '../bvh/build.js';
import type { Triangles } from './mesh.js';

/** A BVH over the triangles, whose boxes are each grown by `margin`. */
export function triangleTree({ positions, indices }: Triangles, margin: number): Work<Tree> {
  return buildTree(indices.length / 3, LANES, (triangle, floats, low, high) => {
    for (let axis = 0; axis < 3; axis++) {
      const a = positions[3 * indices[3 * triangle] + axis];
      const b = positions[3 * indices[3 * triangle + 1] + axis];
      const c = positions[3 * indices[3 * triangle + 2] + axis];
      floats[low + axis] = Math.min(a, b, c) - margin;
      floats[high + axis] = Math.max(a, b, c) + margin;
    }
  });
}
