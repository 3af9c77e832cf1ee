import { type Field, float } from '../../field/algebra.js';
import { boundsOf } from '../../field/bounds.js';
import { boxDistance } from '../../field/compounds/box-distance.js';
import { gradient } from '../../field/derivative.js';
import { interval } from '../../field/interval.js';
import { Vector } from '../../field/vector.js';
import { InputError } from '../../support/input-error.js';
import { LARGEST_LENGTH, triple } from '../../support/schemas.js';
import { type Box, centerOf, grown, halfSizeOf } from '../box.js';
import type { Solid } from '../shapes/shape.js';

/** A field's range in a box, and the most it changes per unit of distance there. Any of them may be infinite. */
export function boundsInBox(field: Field, position: Vector, box: Box): { low: number; high: number; slope: number } {
  const inputs = position.parts.map(
    (part, axis) => [part, { ...interval(box.low[axis], box.high[axis]), slope: float(1) }] as const,
  );
  const { low, high, slope } = boundsOf(field, new Map(inputs));
  const known = (bound: Field, otherwise: number): number =>
    Number.isNaN(bound.constant) ? otherwise : (bound.constant ?? otherwise);
  return { low: known(low, -Infinity), high: known(high, Infinity), slope: known(slope, Infinity) };
}

/** The same solid, with any cut by its bounds made part of its field, so that cut faces are displaced too. */
export function uncut(solid: Solid, position: Vector): Solid {
  if (!solid.isCut) return solid;
  const excesses = position
    .minus(Vector.of(centerOf(solid.bounds)))
    .abs()
    .minus(Vector.of(halfSizeOf(solid.bounds)));
  return { ...solid, field: solid.field.max(boxDistance(excesses.parts)), isCut: false };
}

export const normalOf = (solid: Solid, position: Vector): Vector =>
  solid.normal ?? gradient(solid.field, position).normalize();

const MOST_WIDENINGS = 60;
const WIDENING = 1.02;

/** The least box around `solid` that the displacement within it cannot push the surface out of. */
function displacedBounds({ bounds, isEndless }: Solid, displacement: Field, position: Vector): Box {
  const around = (inward: number, outward: number): Box => {
    if (!isEndless) return grown(bounds, outward);
    return {
      low: triple((axis) => (axis === 1 ? -inward : bounds.low[axis])),
      high: triple((axis) => (axis === 1 ? outward : bounds.high[axis])),
    };
  };
  let [inward, outward] = [0, 0];
  for (let widening = 0; widening < MOST_WIDENINGS && Math.max(inward, outward) < LARGEST_LENGTH; widening++) {
    const { low, high } = boundsInBox(displacement, position, around(inward, outward));
    if (high <= outward && (!isEndless || -low <= inward)) return around(inward, outward);
    [inward, outward] = [isEndless ? Math.max(inward, -low * WIDENING) : 0, Math.max(outward, high * WIDENING)];
  }
  throw new InputError(
    'the displacement has no bound, so the surface could be anywhere. Limit it, as in clamp(d, -0.5, 0.5).',
  );
}

/** `solid` with its surface moved outward by `displacement`. */
export function displaced(solid: Solid, displacement: Field, position: Vector): Solid {
  const { isEndless } = solid;
  return {
    kind: 'solid',
    field: solid.field.minus(displacement),
    bounds: displacedBounds(solid, displacement, position),
    isEndless,
  };
}
