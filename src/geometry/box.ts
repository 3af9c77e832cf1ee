/** Axis-aligned bounding boxes: plain numbers while a scene compiles, and the slab test in kernels. */
import { type Field, largest, select, smallest, TINY } from '../field/algebra.js';
import type { Triple, Vector } from '../field/vector.js';
import { triple } from '../support/schemas.js';

export interface Box {
  readonly low: Triple;
  readonly high: Triple;
}

export const centeredBox = (half: Triple): Box => ({ low: triple((axis) => -half[axis]), high: half });
export const centerOf = ({ low, high }: Box): Triple => triple((axis) => (low[axis] + high[axis]) / 2);
export const halfSizeOf = ({ low, high }: Box): Triple => triple((axis) => (high[axis] - low[axis]) / 2);
export const radiusOf = (box: Box): number => Math.hypot(...halfSizeOf(box));
/** The largest absolute coordinate in a box, which sets the size of rounding errors there. */
export const magnitudeOf = ({ low, high }: Box): number => Math.max(...[...low, ...high].map(Math.abs));

export const grown = ({ low, high }: Box, margin: number): Box => ({
  low: triple((axis) => low[axis] - margin),
  high: triple((axis) => high[axis] + margin),
});

export const cornersOf = ({ low, high }: Box): Triple[] =>
  Array.from({ length: 8 }, (_, corner) => triple((axis) => ((corner >> axis) & 1 ? high : low)[axis]));

export const boxAround = (points: readonly Triple[]): Box => ({
  low: triple((axis) => points.reduce((least, point) => Math.min(least, point[axis]), Infinity)),
  high: triple((axis) => points.reduce((most, point) => Math.max(most, point[axis]), -Infinity)),
});

export function overlapOf(boxes: readonly Box[]): Box {
  const low = triple((axis) => Math.max(...boxes.map((box) => box.low[axis])));
  return { low, high: triple((axis) => Math.max(low[axis], Math.min(...boxes.map((box) => box.high[axis])))) };
}

/**
 * The reciprocal of a ray's direction. It is finite even for a ray along an axis, so the slab test never meets 0 × ∞.
 */
export const inverseOf = (direction: Vector): Vector =>
  direction.map((part) => select(part.abs().lessThan(TINY), TINY, part).reciprocal());

/** An interval of distances along a ray. */
export interface Span {
  readonly enter: Field;
  readonly leave: Field;
}

/** The slab test: the interval in which a line is inside a box. The line misses if `leave` is before `enter`. */
export function spanInBox(origin: Vector, inverseDirection: Vector, low: Vector, high: Vector): Span {
  const [toLow, toHigh] = [low, high].map((corner) => corner.minus(origin).times(inverseDirection).parts);
  return {
    enter: largest(toLow.map((distance, axis) => distance.min(toHigh[axis]))),
    leave: smallest(toLow.map((distance, axis) => distance.max(toHigh[axis]))),
  };
}

/** Scaling the exit distance by this makes the slab test conservative: "Robust BVH Ray Traversal", Thiago Ize. */
export const SLAB_SLACK = 1 + 2 ** -21;

/** The distance at which a ray enters a box: 0 if it starts inside, and infinity if it misses within `far`. */
export function distanceToBox(origin: Vector, inverseDirection: Vector, far: Field, low: Vector, high: Vector): Field {
  const { enter, leave } = spanInBox(origin, inverseDirection, low, high);
  const distance = enter.max(0);
  return select(distance.atMost(leave.min(far).times(SLAB_SLACK)), distance, Infinity);
}

/** The outward normal of the face nearest to `offset` from a box's centre. */
export function faceNormal(offset: Vector, half: Vector): Vector {
  const { x, y, z } = offset.abs().minus(half);
  const isX = x.atLeast(y.max(z));
  const isY = isX.not().and(y.atLeast(z));
  const isAxis = [isX, isY, isX.or(isY).not()];
  return offset.map((part, axis) => select(isAxis[axis], select(part.lessThan(0), -1, 1), 0));
}
