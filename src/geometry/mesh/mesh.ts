import type { Field } from '../../field/algebra.js';
import { compileBatch } from '../../field/backend/batch.js';
import type { Vector } from '../../field/vector.js';
import { inSteps, type Work } from '../../support/work.js';

/** Triangles that share their vertices, wound anticlockwise as seen from outside. */
export interface Mesh {
  readonly positions: Float32Array;
  readonly normals: Float32Array;
  readonly indices: Uint32Array;
}

const VERTICES_PER_PAUSE = 1 << 14;

/** Calls `visit` for each corner, with its vertex, the cross product of its edges, and the product of their squares. */
function forEachCorner(
  { positions, indices }: Omit<Mesh, 'normals'>,
  visit: (vertex: number, crossX: number, crossY: number, crossZ: number, edgeSquares: number) => void,
): Work<void> {
  return inSteps(indices.length, (corner) => {
    const first = corner - (corner % 3);
    const vertex = 3 * indices[corner];
    const next = 3 * indices[first + ((corner + 1) % 3)];
    const last = 3 * indices[first + ((corner + 2) % 3)];
    const nextX = positions[next] - positions[vertex];
    const nextY = positions[next + 1] - positions[vertex + 1];
    const nextZ = positions[next + 2] - positions[vertex + 2];
    const lastX = positions[last] - positions[vertex];
    const lastY = positions[last + 1] - positions[vertex + 1];
    const lastZ = positions[last + 2] - positions[vertex + 2];
    const edgeSquares =
      (nextX * nextX + nextY * nextY + nextZ * nextZ) * (lastX * lastX + lastY * lastY + lastZ * lastZ);
    visit(
      vertex,
      nextY * lastZ - nextZ * lastY,
      nextZ * lastX - nextX * lastZ,
      nextX * lastY - nextY * lastX,
      edgeSquares,
    );
  });
}

export function* areaOf(mesh: Mesh): Work<number> {
  let crossLengths = 0;
  yield* forEachCorner(mesh, (_, x, y, z) => {
    crossLengths += Math.sqrt(x * x + y * y + z * z);
  });
  // Each triangle's three corners give twice its area each.
  return crossLengths / 6;
}

/** Exact for vertices on a sphere: "Weights for Computing Vertex Normals from Facet Normals", Nelson Max. */
function* vertexNormals(mesh: Omit<Mesh, 'normals'>): Work<Float32Array> {
  const normals = new Float32Array(mesh.positions.length);
  yield* forEachCorner(mesh, (vertex, x, y, z, edgeSquares) => {
    if (edgeSquares === 0) return;
    normals[vertex] += x / edgeSquares;
    normals[vertex + 1] += y / edgeSquares;
    normals[vertex + 2] += z / edgeSquares;
  });
  for (let vertex = 0; vertex < normals.length; vertex += 3) {
    const length = Math.sqrt(normals[vertex] ** 2 + normals[vertex + 1] ** 2 + normals[vertex + 2] ** 2) || 1;
    for (let axis = 0; axis < 3; axis++) normals[vertex + axis] /= length;
  }
  return normals;
}

export interface Displacement {
  /** The inputs of `height`. */
  readonly position: Vector;
  readonly normal: Vector;
  readonly height: Field;
}

/** Moves each vertex along its normal. One whose height is not finite stays where it is, and is counted. */
export function* displaceMesh(mesh: Mesh, displacement: Displacement): Work<{ mesh: Mesh; nonFinite: number }> {
  const evaluate = compileBatch([displacement.position.parts, displacement.normal.parts], [displacement.height]);
  const positions = mesh.positions.slice();
  let nonFinite = 0;
  for (let start = 0; start < positions.length; start += 3 * VERTICES_PER_PAUSE) {
    const [moved, normals] = [positions, mesh.normals].map((values) =>
      values.subarray(start, start + 3 * VERTICES_PER_PAUSE),
    );
    const heights = new Float32Array(moved.length / 3);
    evaluate(heights, [moved, normals]);
    for (let vertex = 0; vertex < heights.length; vertex++) {
      if (!Number.isFinite(heights[vertex])) nonFinite++;
      else for (let i = 3 * vertex; i < 3 * vertex + 3; i++) moved[i] += heights[vertex] * normals[i];
    }
    yield;
  }
  const { indices } = mesh;
  return { mesh: { positions, indices, normals: yield* vertexNormals({ positions, indices }) }, nonFinite };
}
