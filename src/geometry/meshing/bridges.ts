/** Joins thin features to what they touch. Points are joined only along edges, so a pin could stand just clear of its base. */

import { vec3 } from 'gl-matrix';
import type { Triple } from '../../field/vector.js';
import { triple } from '../../support/schemas.js';
import { coordinateOf, indexOf } from './grid.js';
import type { Sides } from './sampling.js';

/** Two points are joined if edges lead from one to the other within this many cells. */
const WINDOW = 2;
const STEPS = [-1, 0, 1];
const DIAGONALS = STEPS.flatMap((x) => STEPS.flatMap((y) => STEPS.map((z): Triple => [x, y, z]))).filter(
  (steps) => steps.filter(Boolean).length > 1,
);

/** The points of its own side that edges lead to from `start`, within the window. */
function joinedTo({ grid, inside }: Sides, start: number): Set<number> {
  const joined = new Set([start]);
  for (const point of joined)
    for (const [axis, stride] of grid.strides.entries())
      for (const next of [point - stride, point + stride])
        if (
          inside[next] === inside[start] &&
          Math.abs(indexOf(grid, next, axis) - indexOf(grid, start, axis)) <= WINDOW
        )
          joined.add(next);
  return joined;
}

/** Whether edges lead from `point` across `steps`, with no detour. */
const leadsAcross = (sides: Sides, point: number, steps: readonly number[]): boolean =>
  steps.every((step) => step === 0) ||
  steps.some((step, axis) => {
    const next = point + step * sides.grid.strides[axis];
    return step !== 0 && sides.inside[next] === sides.inside[point] && leadsAcross(sides, next, steps.with(axis, 0));
  });

/** Where a moved point is diagonal to one of its own side but not joined to it, the points between take the other's place. */
export function withBridges(sides: Sides): Sides {
  const { grid, inside } = sides;
  const moved = new Map(sides.moved);
  const offsets = DIAGONALS.map((steps) => vec3.dot(steps, grid.strides));
  for (const point of Uint32Array.from(sides.moved.keys()).sort()) {
    for (const [i, offset] of offsets.entries()) {
      const other = point + offset;
      if (
        inside[other] !== inside[point] ||
        leadsAcross(sides, point, DIAGONALS[i]) ||
        joinedTo(sides, point).has(other)
      )
        continue;
      const place = moved.get(other) ?? triple((axis) => coordinateOf(grid, other, axis));
      for (let axis = 0, between = point; axis < 2; axis++) {
        between += DIAGONALS[i][axis] * grid.strides[axis];
        if (inside[between] === inside[point]) continue;
        inside[between] = inside[point];
        moved.set(between, place);
      }
    }
  }
  return { grid, inside, moved };
}
