/** Checks and tidies the meshes that are written out. */
import type { Work } from '../../support/work.js';
import { radiusOf } from '../box.js';
import { adjacencyOf, NO_CORNER } from '../mesh/adjacency.js';
import { boundsOfPoints, type Triangles } from '../mesh/mesh.js';
import { nextCorner } from '../mesh/normals.js';
import type { Welded } from '../mesh/weld.js';

/** A vertex that lies on another is moved this share of the way to a neighbour. */
const NUDGE = 0.01;
/** As a share of the mesh's radius. */
const COINCIDENT = 4e-6;

/** Whether each edge is in exactly two triangles, which run along it opposite ways. */
export function* isManifold(mesh: Welded): Work<boolean> {
  const { indices } = mesh;
  const { corners, starts, across } = yield* adjacencyOf(mesh);
  const lastSeenFrom = new Int32Array(starts.length).fill(-1);
  for (const corner of corners) {
    const neighbour = indices[nextCorner(corner)];
    if (across[corner] === NO_CORNER || lastSeenFrom[neighbour] === indices[corner]) return false;
    lastSeenFrom[neighbour] = indices[corner];
  }
  return true;
}

/** The mesh with only the vertices that it uses, in float32. */
export function compacted({ positions, indices }: Triangles): Welded {
  const numbers = new Map<number, number>();
  const renumbered = indices.map((vertex) => numbers.get(vertex) ?? numbers.set(vertex, numbers.size).size - 1);
  const used = [...numbers.keys()];
  return {
    positions: new Float32Array(3 * used.length).map((_, i) => positions[3 * used[Math.floor(i / 3)] + (i % 3)]),
    indices: renumbered,
  };
}

/** STL has no indices, so its readers weld by position. Two sheets that touch would then no longer be manifold. */
export function partCoincident({ positions, indices }: Welded): void {
  const grain = COINCIDENT * radiusOf(boundsOfPoints(positions));
  const taken = new Set<string>();
  const isDone = new Uint8Array(positions.length / 3);
  const keyAt = (at: number): string =>
    `${Math.round(positions[at] / grain)} ${Math.round(positions[at + 1] / grain)} ${Math.round(positions[at + 2] / grain)}`;
  for (let corner = 0; corner < indices.length; corner++) {
    if (isDone[indices[corner]]) continue;
    const at = 3 * indices[corner];
    if (taken.has(keyAt(at))) {
      const [first, second] = [nextCorner(corner), nextCorner(nextCorner(corner))].map((other) => 3 * indices[other]);
      for (let axis = 0; axis < 3; axis++)
        positions[at + axis] +=
          NUDGE * ((positions[first + axis] + positions[second + axis]) / 2 - positions[at + axis]);
    }
    // A vertex that is still not alone tries again at its next corner.
    isDone[indices[corner]] = Number(!taken.has(keyAt(at)));
    taken.add(keyAt(at));
  }
}
