/** Looks for a place where a density has no finite bound. */
import { type Field, select } from '../../field/algebra.js';
import { compileFloat64 } from '../../field/backend/float64.js';
import { boundsAround } from '../../field/box-bounds.js';
import { type Triple, Vector } from '../../field/vector.js';
import { type Box, centerOf, cornersOf, halfSizeOf } from '../../geometry/box.js';
import { boundsInBox } from '../../geometry/implicit/displace.js';
import { triple } from '../../support/schemas.js';

/**
 * Bounds over a large box are loose, so one that is infinite is halved. Each box that is left at `suspect` is followed to
 * one point. That is a pole if the values around it grow from `near` to `nearest`, as those of p.y / length(p) do not.
 */
const HALVINGS = { suspect: 6, near: 12, nearest: 44 };
const LEAST_GROWTH = 2;
/** After this many boxes, a suspect counts as a pole. */
const MOST_BOXES = 200_000;
const CORNERS = cornersOf({ low: [-1, -1, -1], high: [1, 1, 1] });

/** Returns a point near the first such place in `box`, rounded for a message. */
export function findPole(density: Field, position: Vector, box: Box): Triple | undefined {
  if (boundsInBox(density, position, box).high < Infinity) return undefined;
  const reach = Vector.input();
  const { high, isUndefined } = boundsAround(density, position, reach);
  const bound = compileFloat64([...position.parts, ...reach.parts], [select(isUndefined.always, 0, high)]);
  const value = compileFloat64(position.parts, [density]);
  const halfAt = (halvings: number): Triple => triple((axis) => halfSizeOf(box)[axis] / 2 ** halvings);
  const around = (center: Triple, half: Triple): Triple[] =>
    CORNERS.map((signs) => triple((axis) => center[axis] + signs[axis] * half[axis]));
  let boxes = 0;

  function* unbounded(center: Triple, halvings: number, last: number): Generator<Triple> {
    boxes++;
    if (bound.evaluate(...center, ...halfAt(halvings)) < Infinity) return;
    if (halvings === last || (boxes > MOST_BOXES && halvings >= HALVINGS.suspect)) yield center;
    else for (const part of around(center, halfAt(halvings + 1))) yield* unbounded(part, halvings + 1, last);
  }
  const largestAround = (point: Triple, halvings: number): number =>
    Math.max(...around(point, halfAt(halvings)).map((corner) => Math.abs(value.evaluate(...corner)) || 0));
  const isPole = (point: Triple): boolean => {
    const nearest = largestAround(point, HALVINGS.nearest);
    return Math.fround(nearest) === Infinity || nearest > LEAST_GROWTH * largestAround(point, HALVINGS.near);
  };

  for (const suspect of unbounded(centerOf(box), 0, HALVINGS.suspect)) {
    const [point] = unbounded(suspect, HALVINGS.suspect, HALVINGS.nearest);
    if (point && (boxes > MOST_BOXES || isPole(point))) return triple((axis) => Number(suspect[axis].toPrecision(2)));
  }
  return undefined;
}
