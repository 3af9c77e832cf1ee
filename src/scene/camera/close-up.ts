/** Fits a camera to the outline of one mesh, where the corners of its box would leave much of the picture empty. */
import { vec3 } from 'gl-matrix';
import type { Triple } from '../../field/vector.js';
import { type Box, halfSizeOf, radiusOf } from '../../geometry/box.js';
import type { Reach } from '../../geometry/mesh/reach.js';
import { triple } from '../../support/schemas.js';

/** The share of the picture's width or height that the mesh takes up. */
const FILLED_SHARE = 0.86;
/** The slope of the line of sight. A low mesh is seen from higher up, or its top would be only a strip. */
const TALL_SLOPE = 0.3;
const FLAT_SLOPE = 0.8;
/** The camera keeps this share of the mesh's radius from its nearest point, which matters for a rod seen end on. */
const CLEARANCE = 0.5;
/** Each step takes two passes over the vertices, and halves the error in the side that has room to spare. */
const CENTERING_STEPS = 4;

interface Axes {
  readonly right: Triple;
  readonly up: Triple;
  readonly forward: Triple;
}

export function closeUpSight(box: Box): Triple {
  const [width, height, depth] = halfSizeOf(box);
  const tallness = Math.min(1, height / Math.min(width, depth) || 0);
  return [0, -(FLAT_SLOPE + tallness * (TALL_SLOPE - FLAT_SLOPE)), -1];
}

/**
 * The nearest position from which the whole mesh is in view, centred. Each side of the view is a plane that touches the
 * mesh or passes it by. `slope` is the tangent of half the vertical field of view.
 */
export function closeUpPosition(box: Box, reach: Reach, axes: Axes, slope: number, aspect: number): Triple {
  const { right, up, forward } = axes;
  /** Where the two sides of a view meet when both touch the mesh: along `axis`, and along the line of sight. */
  const apexOf = (axis: Triple, spread: number): { middle: number; depth: number } => {
    const [high, low] = [1, -1].map((sign) => reach(triple((i) => sign * axis[i] - spread * forward[i])));
    return { middle: (high - low) / 2, depth: -(high + low) / (2 * spread) };
  };
  const slopeUp = slope * FILLED_SHARE;
  const slopeAcross = slopeUp * aspect;
  const nearest = -reach(vec3.negate([], forward) as unknown as Triple);
  const depth = Math.min(
    apexOf(right, slopeAcross).depth,
    apexOf(up, slopeUp).depth,
    nearest - CLEARANCE * radiusOf(box),
  );
  /** The middle of the narrowest view from that depth that holds the mesh, found by bisection. */
  const middleOf = (axis: Triple, widest: number): number => {
    let narrow = 0;
    let wide = widest;
    for (let step = 0; step < CENTERING_STEPS; step++) {
      const spread = (narrow + wide) / 2;
      if (apexOf(axis, spread).depth >= depth) wide = spread;
      else narrow = spread;
    }
    return apexOf(axis, wide).middle;
  };
  const across = middleOf(right, slopeAcross);
  const above = middleOf(up, slopeUp);
  return triple((i) => across * right[i] + above * up[i] + depth * forward[i]);
}
