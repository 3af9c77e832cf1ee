/** Vertex normals with creases: the corners around a vertex share a normal unless a crease comes between them. */

import { inSteps, type Work } from '../../support/work.js';
import { type Adjacency, adjacencyOf, NO_CORNER, triangleOf } from './adjacency.js';
import { mapCorners } from './corners.js';
import { Facets } from './facets.js';
import { flatFacesOf } from './flat-faces.js';
import type { Mesh } from './mesh.js';
import { averagedNormals, dotOf, normalizeEach } from './normals.js';
import { crossOf } from './source.js';
import type { Welded } from './weld.js';

/** Normals in a file that are this close count as one. Only a UV seam or rounding has split them. */
const SAME_NORMAL_COSINE = Math.cos((2 * Math.PI) / 180);
/** An edge at exactly the crease angle, such as a hexagonal prism's, is a crease whichever way it rounds. */
const COSINE_MARGIN = 1e-5;

/** Triangles of one flat face always share their normals. */
const FLAT_COSINE = 1 - 1e-6;

export interface Smoothing {
  /** In degrees. With `keepsGivenNormals`, it applies only where the file has none. */
  readonly creaseAngle: number;
  readonly keepsGivenNormals: boolean;
  /** Whether flat faces stay flat beside a chamfer or a fillet, which turns by less than the crease angle. */
  readonly keepsFlatFaces: boolean;
}

function* faceNormalsOf(mesh: Welded): Work<{ faceNormals: Float32Array; twiceAreas: Float32Array }> {
  const twiceAreas = new Float32Array(mesh.indices.length / 3);
  const normals = new Float32Array(mesh.indices.length);
  const cross = new Float64Array(3);
  yield* inSteps(mesh.indices.length / 3, (triangle) => {
    crossOf(mesh, triangle, cross);
    const length = Math.sqrt(cross[0] * cross[0] + cross[1] * cross[1] + cross[2] * cross[2]);
    twiceAreas[triangle] = length;
    for (let axis = 0; axis < 3; axis++) normals[3 * triangle + axis] = cross[axis] / (length || 1);
  });
  return { faceNormals: normals, twiceAreas };
}

/**
 * Numbers the smoothing groups, by union-find: the sets of corners that `isSmooth` joins across edges. `leaders` has
 * one corner of each group.
 */
function* groupCorners(
  { indices }: Welded,
  { starts, corners, across }: Adjacency,
  isSmooth: (a: number, b: number) => boolean,
): Work<{ groups: Uint32Array; leaders: Uint32Array }> {
  const parents = new Uint32Array(indices.length);
  const leaders = new Uint32Array(indices.length);
  const rootOf = (start: number): number => {
    let corner = start;
    for (; parents[corner] !== corner; corner = parents[corner]) parents[corner] = parents[parents[corner]];
    return corner;
  };
  const groups = new Uint32Array(indices.length);
  let count = 0;
  yield* inSteps(starts.length - 1, (vertex) => {
    const end = starts[vertex + 1];
    for (let i = starts[vertex]; i < end; i++) parents[corners[i]] = corners[i];
    for (let i = starts[vertex]; i < end; i++) {
      const other = across[corners[i]];
      if (other !== NO_CORNER && isSmooth(corners[i], other)) parents[rootOf(corners[i])] = rootOf(other);
    }
    for (let i = starts[vertex]; i < end; i++) {
      if (parents[corners[i]] !== corners[i]) continue;
      leaders[count] = corners[i];
      groups[corners[i]] = count++;
    }
    for (let i = starts[vertex]; i < end; i++) groups[corners[i]] = groups[rootOf(corners[i])];
  });
  return { groups, leaders: leaders.subarray(0, count) };
}

/** Gives a mesh its shading normals. */
export function* withNormals(mesh: Welded, { creaseAngle, keepsGivenNormals, keepsFlatFaces }: Smoothing): Work<Mesh> {
  const { positions, indices } = mesh;
  const { faceNormals, twiceAreas } = yield* faceNormalsOf(mesh);
  const adjacency = yield* adjacencyOf(mesh);
  const given = keepsGivenNormals ? mesh.given : undefined;
  const leastCosine = Math.min(Math.cos((creaseAngle * Math.PI) / 180) + COSINE_MARGIN, FLAT_COSINE);
  const isGiven = (corner: number): boolean =>
    given !== undefined && Number.isFinite(given.normals[3 * given.indices[corner]]);
  const flatFaces =
    keepsFlatFaces && (!given || indices.some((_, corner) => !isGiven(corner)))
      ? yield* flatFacesOf(yield* Facets.in(mesh, adjacency, faceNormals, twiceAreas), adjacency, leastCosine)
      : undefined;
  const isSmooth = (a: number, b: number): boolean => {
    if (given && isGiven(a) && isGiven(b))
      return dotOf(given.normals, given.indices[a], given.indices[b]) > SAME_NORMAL_COSINE;
    return flatFaces ? !flatFaces.isCrease(a) : dotOf(faceNormals, triangleOf(a), triangleOf(b)) > leastCosine;
  };

  const { groups, leaders } = yield* groupCorners(mesh, adjacency, isSmooth);
  const normals = yield* averagedNormals(positions, indices, groups, leaders.length, flatFaces?.weights);
  if (given) {
    for (const [group, corner] of leaders.entries()) {
      if (isGiven(corner))
        normals.set(given.normals.subarray(3 * given.indices[corner], 3 * given.indices[corner] + 3), 3 * group);
    }
  }
  const isOneForEachVertex =
    groups.every((group, corner) => group === indices[corner]) && leaders.length === positions.length / 3;
  return {
    positions,
    indices,
    normals: normalizeEach(normals),
    normalIndices: isOneForEachVertex ? undefined : groups,
    labels: mesh.labels,
    ...mapCorners(mesh),
    hasFlatFaces: flatFaces?.weights !== undefined,
  };
}
