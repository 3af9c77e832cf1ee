/**
 * One ray at a time against four boxes or four triangles. The triangle test is from "Watertight Ray/Triangle
 * Intersection" (Sven Woop, Carsten Benthin and Ingo Wald): space is sheared so that the ray runs along an axis, and
 * two triangles then compute exactly opposite numbers for the edge they share, so no ray slips between them.
 */
import { Field, float, integer, largest, select, smallest } from '../../field/algebra.js';
import { LANES, laneBits, laneOf, smallestLane, Uniform, VECTOR_BYTES, WORD_BYTES } from '../../field/kernel/lanes.js';
import { ColumnLayout } from '../../field/kernel/layout.js';
import type { Program } from '../../field/kernel/program.js';
import type { Values } from '../../field/kernel/signature.js';
import {
  evaluateNow,
  forEachBit,
  load,
  type Procedure,
  scratch,
  store,
  variable,
  when,
} from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import { distanceToBox, inverseOf } from '../box.js';
import { traverse } from '../bvh/traverse.js';
import { INTERSECT } from '../geometry.js';
import { CORNERS, LEAF, MESH_DATA } from './layout.js';

const RAY_KINDS = {
  origin: 'vector',
  inverseDirection: 'vector',
  far: 'float',
  /** The axis that the ray runs most along. The turned vectors have it last. */
  mainAxis: 'integer',
  turnedOrigin: 'vector',
  shear: 'vector',
  distance: 'float',
  triangle: 'integer',
} as const;
const RAYS = new ColumnLayout(RAY_KINDS, LANES);

function prepare(origin: Vector, direction: Vector, far: Field): Values<typeof RAY_KINDS> {
  const { x, y, z } = direction.abs();
  const [isX, isY] = [x.atLeast(y.max(z)), y.atLeast(z)];
  const turn = ({ parts }: Vector): Vector =>
    Vector.each((axis) => select(isX, parts[(axis + 1) % 3], select(isY, parts[(axis + 2) % 3], parts[axis])));
  const turned = turn(direction);
  return {
    origin,
    inverseDirection: inverseOf(direction),
    far,
    mainAxis: isX.choose(integer(0), isY.choose(integer(1), integer(2))),
    turnedOrigin: turn(origin),
    shear: Vector.of([turned.x, turned.y, 1]).times(turned.z.reciprocal()),
    distance: float(Infinity),
    triangle: integer(0),
  };
}

/** `axisOffsets` lead from a corner's first column to those of its turned axes. */
function distancesInLeaf(leaf: Uniform, axisOffsets: readonly Uniform[], turnedOrigin: Vector, shear: Vector): Field {
  const corners = CORNERS.map((corner) => {
    const { x, y, z } = Vector.each((axis) => load(Field, leaf.plus(axisOffsets[axis]), LEAF.offsetOf(corner))).minus(
      turnedOrigin,
    );
    return Vector.of([x.minus(shear.x.times(z)), y.minus(shear.y.times(z)), z]);
  });
  const weights = Vector.each((corner) => {
    const [from, to] = [corners[(corner + 1) % 3], corners[(corner + 2) % 3]];
    return from.x.times(to.y).minus(from.y.times(to.x));
  });
  const isInside = smallest(weights.parts).atLeast(0).or(largest(weights.parts).atMost(0));
  const depth = weights.dot(Vector.each((corner) => corners[corner].z));
  const distance = depth.times(shear.z).over(weights.dot(Vector.all(1)));
  return select(isInside.and(distance.greaterThan(0)), distance, Infinity);
}

export function defineMeshIntersect(program: Program): Procedure {
  const rays = scratch(program.reserveScratch(RAYS.bytes));
  return INTERSECT.define('mesh', (packet) => {
    RAYS.store(rays, prepare(packet.origin, packet.direction, packet.far));
    forEachBit(laneBits(packet.far.atLeast(0)), (lane) => {
      const row = rays.plus(lane.times(WORD_BYTES));
      const { origin, inverseDirection, turnedOrigin, shear, mainAxis, far: reach } = RAYS.splat(row);
      const far = variable(reach);
      const axisOffsets = [1, 2, 0].map((turn) => {
        const axis = laneOf(mainAxis, 0).plus(turn);
        return axis.lessThan(3).choose(axis, axis.minus(3)).times(VECTOR_BYTES);
      });
      evaluateNow(axisOffsets);
      traverse(program, MESH_DATA.at(packet.data).root, {
        distancesTo: (low, high) => distanceToBox(origin, inverseDirection, far.get(), low, high),
        cutoff: far.get,
        visit(leaf) {
          const distances = distancesInLeaf(leaf, axisOffsets, turnedOrigin, shear);
          when(distances.atMost(far.get()).and(distances.lessThan(Infinity)), () => {
            const nearest = smallestLane(distances);
            const winner = leaf.plus(laneBits(distances.equals(nearest)).lowestBit().times(WORD_BYTES));
            store(row, laneOf(nearest, 0), RAYS.offsetOf('distance'));
            store(row, load(Uniform, winner, LEAF.offsetOf('triangle')), RAYS.offsetOf('triangle'));
            far.set(packet.anyHit.choose(float(-1), nearest));
          });
        },
      });
    });
    const { distance, triangle } = RAYS.at(rays);
    return { distance, part: triangle, faults: integer(0) };
  });
}
