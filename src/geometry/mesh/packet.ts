/**
 * Ray packets: coherent rays that traverse a BVH together. The samples of one pixel, and their shadow rays, meet nearly
 * the same boxes. One slab test by interval arithmetic, on the extremes of their origins and directions, finds every
 * box that any of them meets.
 */
import { Field, float, type Integer, largest, type Mask, select, smallest } from '../../field/algebra.js';
import { anyOf, laneBits, largestLane, smallestLane, type Uniform, uniform } from '../../field/kernel/lanes.js';
import type { Values } from '../../field/kernel/signature.js';
import { evaluateNow, load, type Variable } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import { SLAB_SLACK } from '../box.js';
import { NODE, type Search } from '../bvh/traverse.js';

/**
 * A packet's intervals. Each vector is the same in all lanes, and is the extreme that is conservative for a box's entry
 * faces or for its exit faces.
 */
export const PACKET_KINDS = {
  enteringOrigin: 'vector',
  enteringInverse: 'vector',
  leavingOrigin: 'vector',
  leavingInverse: 'vector',
} as const;
type Packet = Values<typeof PACKET_KINDS>;

/** A packet of one ray. */
export const singleRayPacket = (origin: Vector, inverseDirection: Vector): Packet => ({
  enteringOrigin: origin,
  enteringInverse: inverseDirection,
  leavingOrigin: origin,
  leavingInverse: inverseDirection,
});

/** The packet of the rays in `lanes`, whose directions must all lie in one octant. */
export function packetOf(origin: Vector, inverseDirection: Vector, lanes: Mask): Packet {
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

interface Rays {
  readonly origin: Vector;
  readonly direction: Vector;
  readonly inverseDirection: Vector;
  readonly mainAxis: Integer;
}

/**
 * Whether the rays in `lanes` are coherent enough for a packet: they share an octant and a main axis, and pass the
 * mesh's `center` within `width` of each other.
 */
export function areCoherent(
  { origin, direction, inverseDirection, mainAxis }: Rays,
  lanes: Mask,
  center: Vector,
  width: Field,
): Uniform {
  const spreadOf = (part: Field): Field =>
    largestLane(select(lanes, part, -Infinity)).minus(smallestLane(select(lanes, part, Infinity)));
  const travel = largestLane(
    select(lanes, origin.minus(center).largestMagnitude().over(direction.largestMagnitude()), 0),
  );
  const separation = largest(
    origin.parts.map((part, i) => spreadOf(part).plus(spreadOf(direction.parts[i]).times(travel))),
  );
  const octant = inverseDirection.parts.reduce(
    (code, part) => code.times(2).plus(select(part.lessThan(0), 1, 0)),
    mainAxis.toFloat(),
  );
  return anyOf(separation.atMost(width).and(spreadOf(octant).equals(0)));
}

/** Makes the slab test of a packet against a node's four children, up to the distance `far`. */
export function boxTest(packet: Packet, far: Variable<Field>): Search['reach'] {
  const [low, high] = [0, 1].map((side) => [0, 1, 2].map((axis) => NODE.offsetOf(side === 0 ? 'low' : 'high', axis)));
  const isBackwards = packet.enteringInverse.parts.map((part) => laneBits(part.lessThan(0)));
  const nearFaces = isBackwards.map((is, axis) => is.choose(uniform(high[axis]), uniform(low[axis])));
  const farFaces = isBackwards.map((is, axis) => is.choose(uniform(low[axis]), uniform(high[axis])));
  evaluateNow([...nearFaces, ...farFaces]);
  return (node) => {
    const distancesTo = (faces: readonly Uniform[], origin: Vector, inverseDirection: Vector): Field[] =>
      Vector.each((axis) => load(Field, node.plus(faces[axis])))
        .minus(origin)
        .times(inverseDirection).parts;
    const [nearX, nearY, nearZ] = distancesTo(nearFaces, packet.enteringOrigin, packet.enteringInverse);
    const [farX, farY, farZ] = distancesTo(farFaces, packet.leavingOrigin, packet.leavingInverse);
    const distances = largest([nearX.max(nearY), float(0).max(nearZ)]);
    const end = smallest([farX.min(farY), far.get().min(farZ)]);
    return { distances, isReached: distances.atMost(end.times(SLAB_SLACK)) };
  };
}
