/**
 * Ray–mesh intersection: one ray, or one packet, against four boxes or four triangles at a time. The triangle test is
 * from "Watertight Ray/Triangle Intersection" (Sven Woop, Carsten Benthin and Ingo Wald): space is sheared so that the
 * ray runs along an axis, and two triangles then compute exactly opposite numbers for the edge they share, so no ray
 * slips between them.
 */

import { Field, float, integer, largest, select, smallest } from '../../field/algebra.js';
import {
  LANES,
  laneBits,
  largestLane,
  smallestLane,
  Uniform,
  uniform,
  VECTOR_BYTES,
  WORD_BYTES,
} from '../../field/kernel/lanes.js';
import { ColumnLayout } from '../../field/kernel/layout.js';
import type { Program } from '../../field/kernel/program.js';
import { Signature, type Values } from '../../field/kernel/signature.js';
import { evaluateNow, forEachBit, load, scratch, variable, when } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import { inverseOf, SLAB_SLACK } from '../box.js';
import { traverse } from '../bvh/traverse.js';
import { INTERSECT } from '../geometry.js';
import { CORNERS, LEAF, MESH_DATA } from './layout.js';
import { areCoherent, boxTest, PACKET_KINDS, packetOf, singleRayPacket } from './packet.js';
import { planeAt } from './planes.js';

const RAY_KINDS = {
  origin: 'vector',
  direction: 'vector',
  inverseDirection: 'vector',
  far: 'float',
  /** The axis of the direction's largest component. Permuted vectors have it last. */
  mainAxis: 'integer',
  permutedOrigin: 'vector',
  shear: 'vector',
  distance: 'float',
  triangle: 'integer',
} as const;
const RAYS = new ColumnLayout(RAY_KINDS, LANES);

function prepare(origin: Vector, direction: Vector, far: Field): Values<typeof RAY_KINDS> {
  const { x, y, z } = direction.abs();
  const isX = x.atLeast(y.max(z));
  const isY = y.atLeast(z);
  const permute = ({ parts }: Vector): Vector =>
    Vector.each((axis) => select(isX, parts[(axis + 1) % 3], select(isY, parts[(axis + 2) % 3], parts[axis])));
  const permuted = permute(direction);
  return {
    origin,
    direction,
    inverseDirection: inverseOf(direction),
    far,
    mainAxis: isX.choose(integer(0), isY.choose(integer(1), integer(2))),
    permutedOrigin: permute(origin),
    shear: Vector.of([permuted.x, permuted.y, 1]).times(permuted.z.reciprocal()),
    distance: float(Infinity),
    triangle: integer(0),
  };
}

interface Walk {
  /** The offsets of the permuted axes' columns from a corner's first column. */
  readonly axisOffsets: readonly Uniform[];
  readonly anyHit: Uniform;
  readonly planes?: Uniform;
}

/** The distance to each of a leaf's four triangles, or infinity for a miss. */
function distancesInLeaf(leaf: Uniform, row: Uniform, { axisOffsets, planes }: Walk): Field {
  const { permutedOrigin, shear } = RAYS.splat(row);
  const corners = CORNERS.map((corner) => {
    const { x, y, z } = Vector.each((axis) => load(Field, leaf.plus(axisOffsets[axis]), LEAF.offsetOf(corner))).minus(
      permutedOrigin,
    );
    return Vector.of([x.minus(shear.x.times(z)), y.minus(shear.y.times(z)), z]);
  });
  // The edge functions are the barycentric coordinates, before they are divided by their sum.
  const edgeFunctions = Vector.each((corner) => {
    const from = corners[(corner + 1) % 3];
    const to = corners[(corner + 2) % 3];
    return from.x.times(to.y).minus(from.y.times(to.x));
  });
  const isInside = smallest(edgeFunctions.parts).atLeast(0).or(largest(edgeFunctions.parts).atMost(0));
  const depth = edgeFunctions.dot(Vector.each((corner) => corners[corner].z));
  const byPlanes = (address: Uniform): Field => {
    const { origin, direction } = RAYS.splat(row);
    const { normal, height } = planeAt(address, LEAF.at(leaf).triangle);
    const toCorners = corners.map(({ z }) => z.times(shear.z));
    return height.minus(normal.dot(origin)).over(normal.dot(direction)).clamp(smallest(toCorners), largest(toCorners));
  };
  const distance = planes ? byPlanes(planes) : depth.times(shear.z).over(edgeFunctions.dot(Vector.all(1)));
  return select(isInside.and(distance.greaterThan(0)), distance, Infinity);
}

/**
 * Keeps the nearest hit in a leaf for the ray in `row`. Of two hits at one distance the later triangle wins, whatever
 * the order of the tests.
 */
function testLeaf(leaf: Uniform, row: Uniform, walk: Walk): void {
  const { far } = RAYS.splat(row);
  const distances = distancesInLeaf(leaf, row, walk);
  when(distances.atMost(far).and(distances.lessThan(Infinity)), () => {
    const nearest = smallestLane(distances);
    const earlier = RAYS.splat(row);
    const winner = largestLane(select(distances.equals(nearest), LEAF.at(leaf).triangle.toFloat(), 0));
    const triangle = select(nearest.equals(earlier.distance), winner.max(earlier.triangle.toFloat()), winner);
    RAYS.scatter([row], {
      distance: nearest,
      triangle: triangle.toInteger(),
      far: walk.anyHit.choose(float(-1), nearest),
    });
  });
}

const TRAVERSE = new Signature(
  {
    root: 'uniform',
    planes: 'uniform',
    anyHit: 'uniform',
    /** A bit for each ray in the packet. */
    lanes: 'uniform',
    ...PACKET_KINDS,
  },
  {},
);

function defineTraversal(program: Program, rays: Uniform, hasPlanes: boolean): Procedure {
  return TRAVERSE.define('meshWalk', ({ root, planes, anyHit, lanes, ...packet }) => {
    const rowOf = (lane: Uniform): Uniform => rays.plus(lane.times(WORD_BYTES));
    const mainAxis = load(Uniform, rowOf(lanes.lowestBit()), RAYS.offsetOf('mainAxis'));
    const axisOffsets = [1, 2, 0].map((shift) => {
      const axis = mainAxis.plus(shift);
      return axis.lessThan(3).choose(axis, axis.minus(3)).times(VECTOR_BYTES);
    });
    evaluateNow(axisOffsets);
    const far = variable(float(-1));
    // Also sets `far` to the greatest of the rays' limits, which is the packet's.
    const forEachRay = (body: (row: Uniform) => void): void => {
      far.set(float(-1));
      forEachBit(lanes, (lane) => {
        body(rowOf(lane));
        far.set(far.get().max(RAYS.splat(rowOf(lane)).far));
      });
    };
    forEachRay(() => {});
    traverse(program, root, {
      reach: boxTest(packet, far),
      cutoff: () => far.get().times(SLAB_SLACK),
      visit: (leaf) =>
        forEachRay((row) => testLeaf(leaf, row, { axisOffsets, anyHit, planes: hasPlanes ? planes : undefined })),
    });
    return {};
  });
}

export function defineMeshIntersect(program: Program, hasPlanes: boolean): Procedure {
  const rays = scratch(program.reserveScratch(RAYS.bytes));
  const traversal = defineTraversal(program, rays, hasPlanes);
  return INTERSECT.define('mesh', ({ data, origin, direction, far, anyHit }) => {
    const ready = prepare(origin, direction, far);
    const isActive = far.atLeast(0);
    const { root, planes, center, packetWidth } = MESH_DATA.at(data);
    RAYS.store(rays, ready);
    const lanes = laneBits(isActive);
    const { inverseDirection } = ready;
    const traceAsPacket = (): void =>
      void TRAVERSE.call(traversal, { root, planes, anyHit, lanes, ...packetOf(origin, inverseDirection, isActive) });
    const traceSingly = (): void =>
      forEachBit(lanes, (lane) => {
        const ray = RAYS.splat(rays.plus(lane.times(WORD_BYTES)));
        TRAVERSE.call(traversal, {
          root,
          planes,
          anyHit,
          lanes: uniform(1).shiftLeftBy(lane),
          ...singleRayPacket(ray.origin, ray.inverseDirection),
        });
      });
    when(areCoherent(ready, isActive, center, packetWidth), traceAsPacket, traceSingly);
    const { distance, triangle } = RAYS.at(rays);
    return { distance, primitiveId: triangle, faults: integer(0) };
  });
}
