/** Looks for a place where a density has no finite bound. */
import { type Field, select } from '../../field/algebra.js';
import { compileFloat64 } from '../../field/backend/float64.js';
import { boundsAround } from '../../field/box-bounds.js';
import { type Triple, Vector } from '../../field/vector.js';
import { type Box, centerOf, cornersOf, halfSizeOf } from '../../geometry/box.js';
import { boundsInBox } from '../../geometry/implicit/displace.js';
import { triple } from '../../support/schemas.js';

/** Bounds over a large box are loose, so one that is infinite is halved this many times before it counts. */
const HALVINGS = 6;

/** Returns a point near the first such place in `box`, rounded for a message. */
export function findPole(density: Field, position: Vector, box: Box): Triple | undefined {
  if (boundsInBox(density, position, box).high < Infinity) return undefined;
  const reach = Vector.input();
  const { high, isUndefined } = boundsAround(density, position, reach);
  const { evaluate } = compileFloat64([...position.parts, ...reach.parts], [select(isUndefined.always, 0, high)]);
  const corners = cornersOf({ low: [-1, -1, -1], high: [1, 1, 1] });
  const search = (center: Triple, half: Triple, halvings: number): Triple | undefined => {
    if (evaluate(...center, ...half) < Infinity) return undefined;
    if (halvings === HALVINGS) return triple((axis) => Number(center[axis].toPrecision(2)));
    const quarter = triple((axis) => half[axis] / 2);
    for (const signs of corners) {
      const found = search(
        triple((axis) => center[axis] + signs[axis] * quarter[axis]),
        quarter,
        halvings + 1,
      );
      if (found) return found;
    }
    return undefined;
  };
  return search(centerOf(box), halfSizeOf(box), 0);
}
