/**
 * A hit that is worked out from a triangle's corners is only as exact as those are in float32. That would lose the shadows of
 * thin things on a huge ground. So such a mesh keeps each triangle's plane, which is found in float64.
 */
import type { Field, Integer } from '../../field/algebra.js';
import { EACH_LANE, laneOf, type Uniform } from '../../field/kernel/lanes.js';
import { RecordLayout } from '../../field/kernel/layout.js';
import type { Vector } from '../../field/vector.js';
import type { Triangles } from './mesh.js';
import { nextCorner } from './normals.js';
import { crossOf } from './source.js';

const PLANE = new RecordLayout({ normal: 'vector', height: 'float' });
const PLANE_NUMBERS = 4;

/** For each triangle, its unit normal and its plane's height along that. A degenerate one has NaN. */
export function planesOf(mesh: Triangles): Float64Array {
  const { positions, indices } = mesh;
  const planes = new Float64Array((PLANE_NUMBERS * indices.length) / 3);
  const cross = new Float64Array(3);
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    crossOf(mesh, triangle, cross);
    const first = PLANE_NUMBERS * triangle;
    const length = Math.sqrt(cross[0] * cross[0] + cross[1] * cross[1] + cross[2] * cross[2]);
    for (let axis = 0; axis < 3; axis++) {
      planes[first + axis] = cross[axis] / length;
      planes[first + 3] += positions[3 * indices[3 * triangle] + axis] * planes[first + axis];
    }
  }
  return planes;
}

export const hasEdgePast = ({ positions, indices }: Triangles, length: number): boolean =>
  indices.some((vertex, corner) =>
    [0, 1, 2].some(
      (axis) => Math.abs(positions[3 * vertex + axis] - positions[3 * indices[nextCorner(corner)] + axis]) > length,
    ),
  );

export function planeAt(planes: Uniform, triangles: Integer): { normal: Vector; height: Field } {
  const offsets = triangles.times(PLANE.bytes);
  const { normal, height } = PLANE.gather(EACH_LANE.map((lane) => planes.plus(laneOf(offsets, lane))));
  return { normal, height };
}
