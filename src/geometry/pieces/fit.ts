/** Fits a box to some of a mesh's triangles, however they are turned. */
import { mat3, vec3 } from 'gl-matrix';
import type { Triple } from '../../field/vector.js';
import { triple } from '../../support/schemas.js';
import type { Triangles } from '../mesh/mesh.js';
import { crossOf } from '../mesh/source.js';
import { rowOf } from '../transform.js';
import { AXES, type OrientedBox } from './piece.js';

/** A turned box is taken only if its area is under this share of the upright one's. */
const WORTH_TURNING = 0.9;
const JACOBI_SWEEPS = 5;

const cornerOf = ({ positions, indices }: Triangles, corner: number): Triple =>
  triple((axis) => positions[3 * indices[corner] + axis]);

/** The eigenvectors of a symmetric matrix, by Jacobi's rotations. */
function eigenvectorsOf(matrix: mat3): Triple[] {
  const rows = mat3.identity([]);
  for (let step = 0; step < 3 * JACOBI_SWEEPS; step++) {
    const [i, j] = [step % 3, (step + 1) % 3];
    const angle = Math.atan2(2 * matrix[3 * i + j], matrix[4 * i] - matrix[4 * j]) / 2;
    const turn = mat3.identity([]);
    turn[4 * i] = turn[4 * j] = Math.cos(angle);
    turn[3 * j + i] = Math.sin(angle);
    turn[3 * i + j] = -Math.sin(angle);
    mat3.multiply(matrix, mat3.multiply(matrix, turn, matrix), mat3.transpose([], turn));
    mat3.multiply(rows, turn, rows);
  }
  return [0, 1, 2].map((row) => rowOf(rows, row));
}

/** The principal axes of the surface, which do not depend on how it is cut into triangles, and its largest triangle. */
function survey(mesh: Triangles, triangles: Uint32Array): { principal: Triple[]; largest: number } {
  const { positions, indices } = mesh;
  const start = cornerOf(mesh, 3 * triangles[0]);
  const [cross, point, total, first] = [0, 1, 2, 3].map(() => new Float64Array(3));
  const second = new Float64Array(9);
  const addSquare = (vector: Float64Array, weight: number): void => {
    for (let i = 0; i < 3; i++) for (let j = 0; j < 3; j++) second[3 * i + j] += weight * vector[i] * vector[j];
  };
  let [whole, most, largest] = [0, 0, triangles[0]];
  for (const triangle of triangles) {
    crossOf(mesh, triangle, cross);
    const area = vec3.length(cross);
    if (area > most) [most, largest] = [area, triangle];
    whole += area;
    total.fill(0);
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
      for (let axis = 0; axis < 3; axis++) point[axis] = positions[3 * indices[corner] + axis] - start[axis];
      vec3.add(total, total, point);
      addSquare(point, area / 12);
    }
    addSquare(total, area / 12);
    vec3.scaleAndAdd(first, first, total, area / 3);
  }
  addSquare(first, -1 / (whole || 1));
  return { principal: eigenvectorsOf(second), largest };
}

/** Half of a rectangle has its middle side along that rectangle. This serves a square bar, whose principal axes are any. */
function axesOfFace(mesh: Triangles, triangle: number): Triple[] {
  const corners = [0, 1, 2].map((turn) => cornerOf(mesh, 3 * triangle + turn));
  const [shortest, middle] = corners
    .map((corner, turn) => vec3.subtract([], corner, corners[(turn + 1) % 3]))
    .sort((a, b) => vec3.length(a) - vec3.length(b));
  const normal = vec3.cross([], shortest, middle);
  if (vec3.length(normal) === 0) return [...AXES];
  return [middle, normal, vec3.cross([], middle, normal)].map((axis) => triple((i) => axis[i] / vec3.length(axis)));
}

function boxAlong({ positions, indices }: Triangles, triangles: Uint32Array, axes: readonly Triple[]): OrientedBox {
  const spans = axes.map(([x, y, z]) => {
    let [low, high] = [Infinity, -Infinity];
    for (const triangle of triangles) {
      for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
        const at = 3 * indices[corner];
        const place = x * positions[at] + y * positions[at + 1] + z * positions[at + 2];
        if (place < low) low = place;
        if (place > high) high = place;
      }
    }
    return { middle: (low + high) / 2, length: high - low };
  });
  return {
    center: triple((i) => spans.reduce((total, { middle }, axis) => total + middle * axes[axis][i], 0)),
    axes,
    size: triple((axis) => spans[axis].length),
  };
}

const areaOf = ({ size: [x, y, z] }: OrientedBox): number => x * y + y * z + z * x;

export function boxOfTriangles(mesh: Triangles, triangles: Uint32Array): OrientedBox {
  const { principal, largest } = survey(mesh, triangles);
  const [upright, ...others] = [AXES, principal, axesOfFace(mesh, largest)].map((axes) =>
    boxAlong(mesh, triangles, axes),
  );
  const turned = others.reduce((best, box) => (areaOf(box) < areaOf(best) ? box : best));
  return areaOf(turned) < WORTH_TURNING * areaOf(upright) ? turned : upright;
}
