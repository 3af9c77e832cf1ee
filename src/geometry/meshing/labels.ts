import type { Field } from '../../field/algebra.js';
import { compileFloat64 } from '../../field/backend/float64.js';
import type { Vector } from '../../field/vector.js';
import { triple } from '../../support/schemas.js';
import type { Triangles } from '../mesh/mesh.js';

export const middleOfTriangle = ({ positions, indices }: Triangles, triangle: number): [number, number, number] =>
  triple((axis) =>
    [0, 1, 2].reduce((total, turn) => total + positions[3 * indices[3 * triangle + turn] + axis] / 3, 0),
  );

/** A solid's `label` at the middle of each triangle of its mesh. */
export function labelsOn(mesh: Triangles, label: Field, position: Vector): Int32Array {
  const { evaluate } = compileFloat64(position.parts, [label]);
  return new Int32Array(mesh.indices.length / 3).map((_, triangle) => evaluate(...middleOfTriangle(mesh, triangle)));
}
