/** Spreads directions evenly, as Perlin suggests in "Implementing Improved Perlin Noise". */
import { unit } from '../random.js';

type Direction = readonly number[];

/** A direction that is nearer than this is the one being pushed, and exerts no force. */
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
    const all = Float64Array.from(directions.flatMap(([x, y, z, w = 0]) => [x, y, z, w]));
    directions = directions.map((direction) => {
      const push = unit(repulsion(direction, all));
      return unit(direction.map((part, axis) => part + move * (push[axis] || 0)));
    });
  }
  return directions;
}

/**
 * The inverse-square force on `direction` from `all`, along the sphere. `all` has four components for each direction,
 * the last 0 in three dimensions. They are written out because this loop runs five million times for a table.
 */
function repulsion(direction: Direction, all: Float64Array): Direction {
  const [x, y, z, w] = Float64Array.of(...direction, 0);
  let forceX = 0;
  let forceY = 0;
  let forceZ = 0;
  let forceW = 0;
  for (let other = 0; other < all.length; other += 4) {
    const cosine = x * all[other] + y * all[other + 1] + z * all[other + 2] + w * all[other + 3];
    const squaredGap = 2 - 2 * cosine;
    if (squaredGap < LEAST_SQUARED_GAP) continue;
    const strength = 1 / (squaredGap * Math.sqrt(squaredGap));
    forceX += strength * (cosine * x - all[other]);
    forceY += strength * (cosine * y - all[other + 1]);
    forceZ += strength * (cosine * z - all[other + 2]);
    forceW += strength * (cosine * w - all[other + 3]);
  }
  return [forceX, forceY, forceZ, forceW].slice(0, direction.length);
}
