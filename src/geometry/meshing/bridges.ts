/** Joins thin features to what they touch. Points are joined only along edges, so a pin could stand just clear of its base. */

import { vec3 } from 'gl-matrix';
import type { Triple } from '../../field/vector.js';
import { triple } from '../../support/schemas.js';
import type { Grid } from './grid.js';
import { coordinateOf, indexOf } from './grid.js';
import type { Sides } from './sampling.js';

/** Two points are joined if edges lead from one to the other within this many cells. */
const WINDOW = 2;
const STEPS = [-1, 0, 1];
const DIAGONALS = STEPS.flatMap((x) => STEPS.flatMap((y) => STEPS.map((z): Triple => [x, y, z]))).filter(
  (steps) => steps.filter(Boolean).length > 1,
);

const neighboursOf = ({ strides }: Grid, point: number): number[] =>
  strides.flatMap((stride) => [point - stride, point + stride]);

/** The points of its own side that edges lead to from `start`, within `window` cells of `center`. */
function joinedTo({ grid, inside }: Sides, start: number, center: number, window: number): Set<number> {
  const isNear = (point: number): boolean =>
    grid.strides.every((_, axis) => Math.abs(indexOf(grid, point, axis) - indexOf(grid, center, axis)) <= window);
  const joined = new Set([start]);
  for (const point of joined)
    for (const next of neighboursOf(grid, point)) if (inside[next] === inside[start] && isNear(next)) joined.add(next);
  return joined;
}

/** Whether `between` can take the side of its neighbour `point` and make no handle. */
function onlyFills(sides: Sides, point: number, between: number): boolean {
  const joined = joinedTo(sides, point, between, 1);
  return neighboursOf(sides.grid, between).every(
    (next) => sides.inside[next] !== sides.inside[point] || joined.has(next),
  );
}

/** Whether edges lead from `point` across `steps`, with no detour. */
const leadsAcross = (sides: Sides, point: number, steps: readonly number[]): boolean =>
  steps.every((step) => step === 0) ||
  steps.some((step, axis) => {
    const next = point + step * sides.grid.strides[axis];
    return step !== 0 && sides.inside[next] === sides.inside[point] && leadsAcross(sides, next, steps.with(axis, 0));
  });

/**
 * Where a moved point is diagonal to one of its own side, the points between take the other's place. If the two are already
 * joined nearby, that is done only to fill a hole, as along the foot of a wall.
 */
export function withBridges(sides: Sides): Sides {
  const { grid, inside } = sides;
  const moved = new Map(sides.moved);
  const offsets = DIAGONALS.map((steps) => vec3.dot(steps, grid.strides));
  for (const point of Uint32Array.from(sides.moved.keys()).sort()) {
    for (const [i, offset] of offsets.entries()) {
      const other = point + offset;
      if (inside[other] !== inside[point] || leadsAcross(sides, point, DIAGONALS[i])) continue;
      const [first, second] = DIAGONALS[i].map((step, axis) => step * grid.strides[axis]).filter(Boolean);
      const way = [point + first, point + first + second].filter((between) => inside[between] !== inside[point]);
      const isJoined = joinedTo(sides, point, point, WINDOW).has(other);
      if (isJoined && !(first + second === offset && onlyFills(sides, point, way[0]))) continue;
      for (const between of way) {
        inside[between] = inside[point];
        moved.set(between, moved.get(other) ?? triple((axis) => coordinateOf(grid, other, axis)));
      }
    }
  }
  return { grid, inside, moved };
}
