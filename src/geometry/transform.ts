/**
 * Affine transforms between object and world space. They are float64, and are rounded only when written to a record.
 */
import { mat3, mat4, vec3 } from 'gl-matrix';
import { type Matrix, type Triple, Vector } from '../field/vector.js';
import { triple } from '../support/schemas.js';
import { type Box, boxAround, cornersOf } from './box.js';

export interface Transform {
  /** The linear part and its inverse, in column-major order. */
  readonly worldFromObject: mat3;
  readonly objectFromWorld: mat3;
  readonly origin: Triple;
}

const RADIANS_PER_DEGREE = Math.PI / 180;
/** Matrix entries below this are rounding residue, such as cos 90° in float64, and become 0. */
const ROTATION_RESIDUE = 1e-15;

/** Scales, then rotates about x, y and z by `degrees`, then translates to `origin`. */
export function transformOf(scale: Triple, degrees: Triple, origin: Triple): Transform {
  // Plain arrays, because gl-matrix would otherwise work in float32.
  const rotation = mat4.identity([]);
  mat4.rotateZ(rotation, rotation, degrees[2] * RADIANS_PER_DEGREE);
  mat4.rotateY(rotation, rotation, degrees[1] * RADIANS_PER_DEGREE);
  mat4.rotateX(rotation, rotation, degrees[0] * RADIANS_PER_DEGREE);
  const exact = Array.from(rotation, (entry) => (Math.abs(entry) < ROTATION_RESIDUE ? 0 : entry));
  const worldFromObject = mat3.fromMat4([], mat4.scale([], exact, scale));
  return { worldFromObject, objectFromWorld: mat3.invert([], worldFromObject) as mat3, origin };
}

export const UNMOVED: Transform = transformOf([1, 1, 1], [0, 0, 0], [0, 0, 0]);

export const atOrigin = (transform: Transform): Transform => ({ ...transform, origin: [0, 0, 0] });

export function transformFrom(matrix: mat4): Transform {
  const worldFromObject = mat3.fromMat4([], matrix);
  const origin = triple((axis) => matrix[12 + axis]);
  return { worldFromObject, objectFromWorld: mat3.invert([], worldFromObject) as mat3, origin };
}

export const matrixFrom = ({ worldFromObject: linear, origin }: Omit<Transform, 'objectFromWorld'>): mat4 =>
  [...[0, 3, 6].flatMap((top) => [linear[top], linear[top + 1], linear[top + 2], 0]), ...origin, 1] as mat4;

/**
 * Composes two transforms: `inner` places an instance within an object, and `outer` places that object in the world.
 */
export function nested(outer: Transform, inner: Transform): Transform {
  const offset = vec3.transformMat3([], inner.origin, outer.worldFromObject);
  return {
    worldFromObject: mat3.multiply([], outer.worldFromObject, inner.worldFromObject),
    objectFromWorld: mat3.multiply([], inner.objectFromWorld, outer.objectFromWorld),
    origin: triple((axis) => outer.origin[axis] + offset[axis]),
  };
}

export function undoing({ worldFromObject, objectFromWorld, origin }: Transform): Transform {
  const back = vec3.transformMat3([], origin, objectFromWorld);
  return { worldFromObject: objectFromWorld, objectFromWorld: worldFromObject, origin: triple((axis) => -back[axis]) };
}

/** The length in the world of each of the object's axes. */
export const scalesOf = ({ worldFromObject }: Transform): Triple =>
  triple((axis) => Math.hypot(...triple((row) => worldFromObject[3 * axis + row])));

/** The geometric mean of those lengths, if the axes stay at right angles. */
export const meanScaleOf = ({ worldFromObject }: Transform): number =>
  Math.cbrt(Math.abs(mat3.determinant(worldFromObject)));

export const rowOf = (matrix: mat3, row: number): Triple => triple((column) => matrix[3 * column + row]);

/** `matrix` as constants of the algebra. */
export const matrixOf = (matrix: mat3): Matrix => [
  Vector.of(rowOf(matrix, 0)),
  Vector.of(rowOf(matrix, 1)),
  Vector.of(rowOf(matrix, 2)),
];

export function worldBounds({ worldFromObject, origin }: Transform, box: Box): Box {
  const corners = cornersOf(box).map((corner) => vec3.transformMat3([], corner, worldFromObject));
  return boxAround(corners.map((corner) => triple((axis) => corner[axis] + origin[axis])));
}
