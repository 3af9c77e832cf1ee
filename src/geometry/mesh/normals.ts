/** Vertex normals, averaged from the triangles around each vertex. */
import { inSteps, type Work } from '../../support/work.js';
import { crossOf } from './source.js';

export const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);
export const previousCorner = (corner: number): number => (corner % 3 === 0 ? corner + 2 : corner - 1);

export const dotOf = (vectors: Float32Array, a: number, b: number): number =>
  vectors[3 * a] * vectors[3 * b] + vectors[3 * a + 1] * vectors[3 * b + 1] + vectors[3 * a + 2] * vectors[3 * b + 2];

export function normalizeEach(vectors: Float32Array): Float32Array {
  for (let first = 0; first < vectors.length; first += 3) {
    const length = Math.sqrt(vectors[first] ** 2 + vectors[first + 1] ** 2 + vectors[first + 2] ** 2) || 1;
    for (let axis = 0; axis < 3; axis++) vectors[first + axis] /= length;
  }
  return vectors;
}

/**
 * Computes `count` angle-weighted normals. `groups` says which normal each corner adds to. Weighting by angle makes the
 * result independent of how a face was triangulated. `weights` multiply the corners' angles.
 */
export function* averagedNormals(
  positions: Float32Array,
  indices: Uint32Array,
  groups: Uint32Array,
  count: number,
  weights?: Float32Array,
): Work<Float32Array> {
  const normals = new Float32Array(3 * count);
  const cross = new Float64Array(3);
  const triangles = { positions, indices };
  yield* inSteps(indices.length / 3, (triangle) => {
    crossOf(triangles, triangle, cross);
    const twiceArea = Math.sqrt(cross[0] * cross[0] + cross[1] * cross[1] + cross[2] * cross[2]);
    if (!(twiceArea > 0)) return;
    for (let corner = 3 * triangle, angleLeft = Math.PI; corner < 3 * triangle + 3; corner++) {
      const here = 3 * indices[corner];
      const next = 3 * indices[nextCorner(corner)];
      const previous = 3 * indices[previousCorner(corner)];
      let dot = 0;
      for (let axis = 0; axis < 3; axis++)
        dot +=
          (positions[next + axis] - positions[here + axis]) * (positions[previous + axis] - positions[here + axis]);
      const angle = corner % 3 === 2 ? angleLeft : Math.atan2(twiceArea, dot);
      angleLeft -= angle;
      const weight = weights ? angle * weights[corner] : angle;
      for (let axis = 0; axis < 3; axis++) normals[3 * groups[corner] + axis] += (cross[axis] * weight) / twiceArea;
    }
  });
  return normalizeEach(normals);
}
