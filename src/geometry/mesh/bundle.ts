/**
 * Rays that walk a hierarchy together. The samples of one pixel, and their shadow rays, meet nearly the same boxes, and
 * one test with the extremes of their origins and directions finds every box that any of them meets.
 */
import { Field, float, type Integer, largest, type Mask, select, smallest } from '../../field/algebra.js';
import { anyOf, laneBits, largestLane, smallestLane, type Uniform, uniform } from '../../field/kernel/lanes.js';
import type { Values } from '../../field/kernel/signature.js';
import { evaluateNow, load, type Variable } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import { SLAB_SLACK } from '../box.js';
import { NODE, type Search } from '../bvh/traverse.js';

/** Each has one value in all lanes: the extreme for the faces by which rays enter a box, or for those by which they leave. */
export const BUNDLE_KINDS = {
  enteringOrigin: 'vector',
  enteringInverse: 'vector',
  leavingOrigin: 'vector',
  leavingInverse: 'vector',
} as const;
type Bundle = Values<typeof BUNDLE_KINDS>;

export const alone = (origin: Vector, inverseDirection: Vector): Bundle => ({
  enteringOrigin: origin,
  enteringInverse: inverseDirection,
  leavingOrigin: origin,
  leavingInverse: inverseDirection,
});

/** Of the rays in `lanes`, which must agree in the sign of each part of their directions. */
export function bundleOf(origin: Vector, inverseDirection: Vector, lanes: Mask): Bundle {
  const extremes = (vector: Vector): Vector[] => [
    vector.map((part) => smallestLane(select(lanes, part, Infinity))),
    vector.map((part) => largestLane(select(lanes, part, -Infinity))),
  ];
  const [lowOrigin, highOrigin] = extremes(origin);
  const [lowInverse, highInverse] = extremes(inverseDirection);
  const bySign = (forwards: Vector, backwards: Vector): Vector =>
    forwards.map((part, axis) => select(lowInverse.parts[axis].lessThan(0), backwards.parts[axis], part));
  return {
    enteringOrigin: bySign(highOrigin, lowOrigin),
    enteringInverse: bySign(lowInverse, highInverse),
    leavingOrigin: bySign(lowOrigin, highOrigin),
    leavingInverse: bySign(highInverse, lowInverse),
  };
}

interface Heading {
  readonly origin: Vector;
  readonly direction: Vector;
  readonly inverseDirection: Vector;
  readonly mainAxis: Integer;
}

/** Whether the rays in `lanes` head the same way, and pass the mesh's `center` within `width` of each other. */
export function areBundled(
  { origin, direction, inverseDirection, mainAxis }: Heading,
  lanes: Mask,
  center: Vector,
  width: Field,
): Uniform {
  const spreadOf = (part: Field): Field =>
    largestLane(select(lanes, part, -Infinity)).minus(smallestLane(select(lanes, part, Infinity)));
  const travel = largestLane(
    select(lanes, origin.minus(center).largestMagnitude().over(direction.largestMagnitude()), 0),
  );
  const apart = largest(origin.parts.map((part, i) => spreadOf(part).plus(spreadOf(direction.parts[i]).times(travel))));
  const octant = inverseDirection.parts.reduce(
    (code, part) => code.times(2).plus(select(part.lessThan(0), 1, 0)),
    mainAxis.toFloat(),
  );
  return anyOf(apart.atMost(width).and(spreadOf(octant).equals(0)));
}

/** Gives the test of a bundle against a node's children, up to the distance `far`. */
export function boxTest(bundle: Bundle, far: Variable<Field>): Search['reach'] {
  const [low, high] = [0, 1].map((side) => [0, 1, 2].map((axis) => NODE.offsetOf(side === 0 ? 'low' : 'high', axis)));
  const isBackwards = bundle.enteringInverse.parts.map((part) => laneBits(part.lessThan(0)));
  const nearFaces = isBackwards.map((is, axis) => is.choose(uniform(high[axis]), uniform(low[axis])));
  const farFaces = isBackwards.map((is, axis) => is.choose(uniform(low[axis]), uniform(high[axis])));
  evaluateNow([...nearFaces, ...farFaces]);
  return (node) => {
    const distancesTo = (faces: readonly Uniform[], origin: Vector, inverseDirection: Vector): Field[] =>
      Vector.each((axis) => load(Field, node.plus(faces[axis])))
        .minus(origin)
        .times(inverseDirection).parts;
    const [nearX, nearY, nearZ] = distancesTo(nearFaces, bundle.enteringOrigin, bundle.enteringInverse);
    const [farX, farY, farZ] = distancesTo(farFaces, bundle.leavingOrigin, bundle.leavingInverse);
    const distances = largest([nearX.max(nearY), float(0).max(nearZ)]);
    const end = smallest([farX.min(farY), far.get().min(farZ)]);
    return { distances, isReached: distances.atMost(end.times(SLAB_SLACK)) };
  };
}
