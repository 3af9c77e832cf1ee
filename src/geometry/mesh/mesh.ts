import type { Field } from '../../field/algebra.js';
import { compileBatch } from '../../field/backend/wasm/batch.js';
import type { Triple, Vector } from '../../field/vector.js';
import type { Work } from '../../support/work.js';
import { averagedNormals } from './normals.js';

/** Triangles that share their vertices, wound anticlockwise as seen from outside. */
export interface Mesh {
  readonly positions: Float32Array;
  readonly indices: Uint32Array;
  readonly normals: Float32Array;
  /** Each corner's normal, if a crease gives some vertex more than one. Default: `indices`. */
  readonly normalIndices?: Uint32Array;
}

const VERTICES_PER_PAUSE = 1 << 14;

export interface Displacement {
  /** The inputs of `height`. */
  readonly position: Vector;
  readonly normal: Vector;
  readonly height: Field;
  /** Where the mesh's own origin is in the space of `position`. */
  readonly origin?: Triple;
}

/**
 * Moves each vertex along its normal, which at a crease is the mean of all sides', so that the sides stay joined. One
 * whose height is not finite stays where it is, and is counted.
 */
export function* displaceMesh(mesh: Mesh, displacement: Displacement): Work<{ mesh: Mesh; nonFinite: number }> {
  const { indices, normalIndices } = mesh;
  const { origin = [0, 0, 0] } = displacement;
  const evaluate = compileBatch([displacement.position.parts, displacement.normal.parts], [displacement.height]);
  const positions = mesh.positions.slice();
  const directions = normalIndices
    ? yield* averagedNormals(positions, indices, indices, positions.length / 3)
    : mesh.normals;
  let nonFinite = 0;
  for (let start = 0; start < positions.length; start += 3 * VERTICES_PER_PAUSE) {
    const [moved, normals] = [positions, directions].map((values) =>
      values.subarray(start, start + 3 * VERTICES_PER_PAUSE),
    );
    const heights = new Float32Array(moved.length / 3);
    evaluate(heights, [moved.map((part, i) => part + origin[i % 3]), normals]);
    for (let vertex = 0; vertex < heights.length; vertex++) {
      if (!Number.isFinite(heights[vertex])) nonFinite++;
      else for (let i = 3 * vertex; i < 3 * vertex + 3; i++) moved[i] += heights[vertex] * normals[i];
    }
    yield;
  }
  const normals = yield* averagedNormals(positions, indices, normalIndices ?? indices, mesh.normals.length / 3);
  return { mesh: { positions, indices, normals, normalIndices }, nonFinite };
}
