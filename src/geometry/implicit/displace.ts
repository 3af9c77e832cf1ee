import { type Field, float, select } from '../../field/algebra.js';
import { compileFloat64 } from '../../field/backend/float64.js';
import { boundsOf } from '../../field/bounds.js';
import { boxDistance } from '../../field/compounds/box-distance.js';
import { gradient } from '../../field/derivative.js';
import type { Bounds } from '../../field/interval.js';
import { type Triple, Vector } from '../../field/vector.js';
import { InputError } from '../../support/input-error.js';
import { LARGEST_LENGTH, triple } from '../../support/schemas.js';
import { type Box, centerOf, grown, halfSizeOf, radiusOf } from '../box.js';
import { layoutOf } from '../shapes/layout.js';
import type { Solid } from '../shapes/shape.js';

function boundsBetween(field: Field, position: Vector, low: Vector, high: Vector): ReturnType<typeof boundsOf> {
  const inputs = position.parts.map((part, axis): [Field, Bounds] => [
    part,
    { low: low.parts[axis], high: high.parts[axis], lipschitz: float(1) },
  ]);
  return boundsOf(field, new Map(inputs));
}

/** A field's range in a box, and its Lipschitz bound there, which is infinite if the field may jump or be NaN. */
export function boundsInBox(
  field: Field,
  position: Vector,
  box: Box,
): { low: number; high: number; lipschitz: number } {
  const bounds = boundsBetween(field, position, Vector.of(box.low), Vector.of(box.high));
  const { low, high } = bounds;
  const lipschitz = select(bounds.isUndefined.never, bounds.lipschitz, Infinity);
  const known = (bound: Field, otherwise: number): number =>
    Number.isNaN(bound.constant) ? otherwise : (bound.constant ?? otherwise);
  return { low: known(low, -Infinity), high: known(high, Infinity), lipschitz: known(lipschitz, Infinity) };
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
function boxByDisplacement({ bounds, isEndless }: Solid, displacement: Field, position: Vector): Box | undefined {
  const around = (inward: number, outward: number): Box => {
    if (!isEndless) return grown(bounds, outward);
    const withHeight = (corner: Triple, height: number): Triple => [corner[0], height, corner[2]];
    return { low: withHeight(bounds.low, -inward), high: withHeight(bounds.high, outward) };
  };
  let inward = 0;
  let outward = 0;
  for (let widening = 0; widening < MOST_WIDENINGS && Math.max(inward, outward) < LARGEST_LENGTH; widening++) {
    const { low, high } = boundsInBox(displacement, position, around(inward, outward));
    if (high <= outward && (!isEndless || -low <= inward)) return around(inward, outward);
    if (isEndless) inward = Math.max(inward, -low * WIDENING);
    outward = Math.max(outward, high * WIDENING);
  }
  return undefined;
}

const PATCHES_PER_SIDE = 16;
/** The margins to try, as shares of the shape's radius. */
const MARGINS = Array.from({ length: 32 }, (_, i) => 2 ** (i / 3 - 5));

/**
 * A box on all of whose faces `field` is positive. It serves a displacement that grows with distance, such as
 * `0.15 * dot(p, p)`, whose value at any box's corners says little about the surface inside.
 */
function boxByFaces(bounds: Box, field: Field, position: Vector): Box | undefined {
  const low = Vector.input();
  const high = Vector.input();
  const least = compileFloat64([...low.parts, ...high.parts], [boundsBetween(field, position, low, high).low]).evaluate;
  const isClear = (box: Box): boolean =>
    Array.from({ length: 6 * PATCHES_PER_SIDE ** 2 }).every((_, patch) => {
      const face = patch % 6;
      const row = Math.floor(patch / 6) % PATCHES_PER_SIDE;
      const column = Math.floor(patch / 6 / PATCHES_PER_SIDE);
      const corner = (end: number): Triple =>
        triple((axis) => {
          const share = [face % 2, (row + end) / PATCHES_PER_SIDE, (column + end) / PATCHES_PER_SIDE][
            (axis + face) % 3
          ];
          return box.low[axis] + share * (box.high[axis] - box.low[axis]);
        });
      return least(...corner(0), ...corner(1)) > 0;
    });
  return MARGINS.map((margin) => grown(bounds, margin * radiusOf(bounds))).find(isClear);
}

/** `solid` with its surface moved outward by `displacement`. */
export function displaced(solid: Solid, displacement: Field, position: Vector): Solid {
  const { isEndless, isFree } = solid;
  const field = solid.field.minus(displacement);
  // A solid that is endless upwards too, as a combination may be, needs no larger box.
  const isEverywhere = isEndless && solid.bounds.high[1] > 0;
  const bounds = isEverywhere
    ? solid.bounds
    : (boxByDisplacement(solid, displacement, position) ??
      (isEndless ? undefined : boxByFaces(solid.bounds, field, position)));
  if (bounds) {
    const base = layoutOf(solid);
    const layout = { ...base, boxes: base.boxes.map((box) => grown(box, bounds.high[0] - solid.bounds.high[0])) };
    return { kind: 'solid', field, bounds, isEndless, isFree, isDisplaced: true, layout };
  }
  throw new InputError(
    'the displacement is NaN or has no bound, so the surface could be anywhere. Limit it, as in clamp(d, -0.5, 0.5).',
  );
}
