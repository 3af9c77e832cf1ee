/** Spreads directions evenly, as Perlin suggests in "Implementing Improved Perlin Noise". */
import { unit } from '../random.js';

type Direction = readonly number[];

/** Anything nearer is the direction itself. */
const LEAST_SQUARED_GAP = 1e-14;
const RELAXATION_ROUNDS = 80;
/** The first round's move, in mean spacings. Later ones shrink to nothing. */
const FIRST_MOVE = 0.6;
/** The mean spacing of 256 directions, by their number of dimensions. */
const SPACINGS: Readonly<Record<number, number>> = { 3: 0.22, 4: 0.43 };

/** Each direction moves away from the others, as if they were like charges on the sphere. */
export function relax(start: readonly Direction[]): Direction[] {
  const dimensions = start[0].length;
  let directions = [...start];
  for (let round = 0; round < RELAXATION_ROUNDS; round++) {
    const move = FIRST_MOVE * SPACINGS[dimensions] * (1 - round / RELAXATION_ROUNDS);
    const all = Float64Array.from(directions.flat());
    directions = directions.map((direction) => {
      const push = unit(repulsion(direction, all));
      return unit(direction.map((part, axis) => part + move * (push[axis] || 0)));
    });
  }
  return directions;
}

/** The inverse-square force on `direction` from `all`, along the sphere. */
function repulsion(direction: Direction, all: Float64Array): Direction {
  const force = new Float64Array(direction.length);
  for (let other = 0; other < all.length; other += force.length) {
    let cosine = 0;
    for (let axis = 0; axis < force.length; axis++) cosine += direction[axis] * all[other + axis];
    const squaredGap = 2 - 2 * cosine;
    if (squaredGap < LEAST_SQUARED_GAP) continue;
    const strength = 1 / (squaredGap * Math.sqrt(squaredGap));
    for (let axis = 0; axis < force.length; axis++)
      force[axis] += strength * (cosine * direction[axis] - all[other + axis]);
  }
  return [...force];
}
