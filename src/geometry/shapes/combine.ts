/** Constructive solid geometry. Solids are combined as fields, so the result can be blended, displaced and combined again. */

import { type Field, float, select } from '../../field/algebra.js';
import { length } from '../../field/compounds/norm.js';
import { rewriter } from '../../field/placeholder.js';
import { applyMatrix, Vector } from '../../field/vector.js';
import { type Box, boxAround, grown, overlapOf, radiusOf } from '../box.js';
import { uncut } from '../implicit/displace.js';
import { matrixOf, scalesOf, type Transform, worldBounds } from '../transform.js';
import { combinedLayout, layoutOf, placedLayout } from './layout.js';
import type { Solid } from './shape.js';

export const COMBINATIONS = {
  union: 'several objects joined into one',
  intersection: 'the space that several objects share',
  difference: 'the first of several objects, with the others cut out of it',
};
export type CombinationName = keyof typeof COMBINATIONS;

/** A solid, and a number at each place that says which material its surface has there. */
export interface Labelled {
  readonly solid: Solid;
  readonly label: Field;
}

/**
 * Each later solid is larger by this share of the first's size. Otherwise a cutter that is flush with a face would leave a
 * film of no thickness, and two blocks that touch would have a crack between them.
 */
export const OVERLAP = 4e-6;
/** No endless solid is followed farther than this from its origin. */
const ENDLESS = 1e6;
export const EVERYWHERE: Box = { low: [-ENDLESS, -ENDLESS, -ENDLESS], high: [ENDLESS, ENDLESS, ENDLESS] };

export const localPosition = ({ objectFromWorld, origin }: Transform, position: Vector): Vector =>
  applyMatrix(matrixOf(objectFromWorld), position.minus(Vector.of(origin)));

/** Gives a field of a part's own space as one of the space that `transform` places it in. */
export function movedBy(transform: Transform, position: Vector): (field: Field) => Field {
  const local = localPosition(transform, position);
  return rewriter((node) => local.parts[position.parts.indexOf(node as Field)]);
}

/** A part in the space of its whole. Its field is scaled so that it is still no more than the distance. */
export function placedPart(
  { solid, label }: Labelled,
  transform: Transform,
  position: Vector,
): Labelled & { stretch: number } {
  const moved = movedBy(transform, position);
  const scales = scalesOf(transform);
  const { isEndless } = solid;
  const field = moved(uncut(solid, position).field).times(Math.min(...scales));
  return {
    solid: {
      kind: 'solid',
      field,
      bounds: isEndless ? EVERYWHERE : worldBounds(transform, solid.bounds),
      isEndless,
      layout: placedLayout(layoutOf(solid), transform),
    },
    label: moved(label),
    stretch: Math.max(...scales) / Math.min(...scales),
  };
}

/** A smooth minimum of two fields. It adds to the solid wherever both are within `radius`, on any side of either. */
function rounded(a: Field, b: Field, radius: number): Field {
  if (radius === 0) return a.min(b);
  return a
    .min(b)
    .max(radius)
    .minus(length([a, b].map((each) => float(radius).minus(each).max(0))));
}

function boundsOf(
  kind: CombinationName,
  solids: readonly Solid[],
  swelling: number,
): Pick<Solid, 'bounds' | 'isEndless'> {
  const limiting = kind === 'difference' ? solids.slice(0, 1) : solids;
  const isEndless =
    kind === 'union' ? limiting.some((solid) => solid.isEndless) : limiting.every((solid) => solid.isEndless);
  if (isEndless) return { bounds: EVERYWHERE, isEndless };
  const boxes = limiting.map(({ bounds }) => bounds);
  return {
    bounds:
      kind === 'union' ? grown(boxAround(boxes.flatMap(({ low, high }) => [low, high])), swelling) : overlapOf(boxes),
  };
}

/** `parts` are in one space. A point of the surface takes the label of the part that is nearest to deciding it. */
export function combine(
  kind: CombinationName,
  parts: readonly (Labelled & { stretch: number })[],
  blend: number,
): Labelled {
  const solids = parts.map(({ solid }) => solid);
  const sizes = solids.filter(({ isEndless }) => !isEndless).map(({ bounds }) => radiusOf(bounds));
  const overlap = OVERLAP * (sizes[0] ?? 1);
  // An intersection is the complement of the union of the complements, and a difference is one with the cutters inverted.
  const outer = kind === 'union' ? 1 : -1;
  const later = kind === 'intersection' ? -1 : 1;
  let field = solids[0].field.times(outer);
  let nearest = field;
  let { label } = parts[0];
  for (const part of parts.slice(1)) {
    const own = part.solid.field.times(later).minus(overlap);
    label = part.label.key === label.key ? label : select(own.lessThan(nearest), part.label, label);
    nearest = nearest.min(own);
    field = rounded(field, own, blend);
  }
  const swelling = blend * Math.max(...parts.map(({ stretch }) => stretch));
  return {
    solid: {
      kind: 'solid',
      field: field.times(outer),
      ...boundsOf(kind, solids, swelling),
      layout: combinedLayout(solids.map(layoutOf), kind === 'union'),
      isFree: true,
      creaseDepth: 0,
    },
    label,
  };
}
