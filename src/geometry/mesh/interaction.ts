import { Field, float, type Integer, largest, select, TINY } from '../../field/algebra.js';
import { anyOf, EACH_LANE, laneOf, Uniform, WORD_BYTES } from '../../field/kernel/lanes.js';
import { either } from '../../field/kernel/signature.js';
import { gather, load, loadSplat } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { applyTranspose, Vector } from '../../field/vector.js';
import { COMPUTE_INTERACTION } from '../geometry.js';
import { MESH_DATA } from './layout.js';
import { planeAt } from './planes.js';

/** This much of the geometric normal is added to the shading normal, for where the vertex normals cancel. */
const FALLBACK_WEIGHT = 1e-8;
/** The relative error of a triangle's corners. A hit on a large triangle is no more exact, even near the origin. */
const CORNER_ROUNDING = 4e-7;

const TRIPLE_BYTES = 3 * WORD_BYTES;

/** The vector at one corner of each of `triangles`, which are the four lanes' or one for them all. */
export function atCorner(triangles: readonly Uniform[], corner: number, indices: Uniform, array: Uniform): Vector {
  const addresses = triangles.map((triangle) =>
    array.plus(load(Uniform, indices.plus(triangle.times(TRIPLE_BYTES)), corner * WORD_BYTES).times(TRIPLE_BYTES)),
  );
  return Vector.each((axis) =>
    addresses.length > 1
      ? gather(Field, addresses, axis * WORD_BYTES)
      : loadSplat(Field, addresses[0], axis * WORD_BYTES),
  );
}

/** The three corners of each lane's triangle, and then their normals. Lanes often share one, which is then read once. */
function readTriangles(address: Uniform, primitiveId: Integer): Vector[] {
  const read = (triangles: readonly Uniform[]): Record<string, Vector> => {
    const data = MESH_DATA.at(address);
    const corners = [0, 1, 2].map((corner) => atCorner(triangles, corner, data.indices, data.positions));
    const normals = [0, 1, 2].map((corner) => atCorner(triangles, corner, data.normalIndices, data.normals));
    return Object.fromEntries([...corners, ...normals].entries());
  };
  const first = laneOf(primitiveId, 0);
  const isMixed = anyOf(primitiveId.equals(first.splat()).not());
  return Object.values(
    either(
      isMixed,
      () => read(EACH_LANE.map((lane) => laneOf(primitiveId, lane))),
      () => read([first]),
    ),
  );
}

const interpolate = (barycentrics: Vector, [first, second, third]: readonly Vector[]): Vector =>
  applyTranspose([first, second, third], barycentrics);

export function defineMeshInteraction(hasPlanes: boolean): Procedure {
  return COMPUTE_INTERACTION.define('meshSurface', (hit) => {
    const vectors = readTriangles(hit.data, hit.primitiveId);
    const corners = vectors.slice(0, 3);
    const stored = vectors.slice(3);

    // Edges are scaled to about 1 first, so that a tiny triangle's area does not underflow.
    const scale = corners[1].minus(corners[0]).largestMagnitude().max(TINY).reciprocal();
    const between = (from: Vector, to: Vector): Vector => to.minus(from).times(scale);
    const edgeCross = between(corners[0], corners[1]).cross(between(corners[0], corners[2]));
    // Rounding can let a ray hit a degenerate triangle, whose normal is then taken to face the ray.
    const faceNormal = Vector.select(
      edgeCross.largestMagnitude().greaterThan(TINY),
      edgeCross,
      hit.direction.negate(),
    ).normalize();
    const normals = stored.map((normal) => normal.times(select(normal.dot(faceNormal).lessThan(0), -1, 1)));
    const areas = Vector.each((corner) => {
      const from = corners[(corner + 1) % 3];
      const to = corners[(corner + 2) % 3];
      return between(from, to).cross(between(from, hit.position)).dot(faceNormal).max(TINY);
    });
    const barycentrics = areas.times(areas.dot(Vector.all(1)).reciprocal());
    const onPlane = (): Vector => {
      const { normal, height } = planeAt(MESH_DATA.at(hit.data).planes, hit.primitiveId);
      return hit.position.minus(normal.times(normal.dot(hit.position).minus(height)));
    };
    // Summed from one corner, a coordinate that all three share is exact.
    const fromFirst = interpolate(
      barycentrics,
      corners.map((corner) => corner.minus(corners[0])),
    );
    const position = hasPlanes ? onPlane() : corners[0].plus(fromFirst);
    const rounding = largest(corners.map((corner) => corner.largestMagnitude())).times(CORNER_ROUNDING);

    // Shadow rays start from the curved surface that the vertex normals imply, or its facets would shadow each other:
    // "Hacking the Shadow Terminator", Johannes Hanika.
    const side = select(faceNormal.dot(hit.direction).greaterThan(0), -1, 1);
    const lifts = normals.map((normal, corner) => {
      const facing = normal.times(side);
      return facing.times(
        corners[corner]
          .minus(position)
          .dot(facing)
          .minus(hasPlanes ? rounding : 0)
          .max(0),
      );
    });
    return {
      position,
      faceNormal,
      normal: interpolate(barycentrics, normals).plus(faceNormal.times(FALLBACK_WEIGHT)).normalize(),
      clearance: hasPlanes ? float(0) : rounding,
      lift: interpolate(barycentrics, lifts),
    };
  });
}
