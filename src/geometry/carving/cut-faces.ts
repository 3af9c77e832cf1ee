/** A cut shows the inside of what it is made in, so its faces take after the nearest faces of that. */
import { cornersByVertex, triangleOf } from '../mesh/adjacency.js';
import { CORNER_DATA } from '../mesh/corners.js';
import type { Carved } from './join.js';
import type { Inheritance } from './operand.js';

const UNKNOWN = -1;

/** For each triangle, the nearest across the surface that `isKept`. A hollow touches none, and has `UNKNOWN`. */
function nearestKept(mesh: Carved, isKept: (triangle: number) => boolean): Int32Array {
  const { starts, corners } = cornersByVertex(mesh);
  const nearest = new Int32Array(mesh.indices.length / 3).map((_, triangle) => (isKept(triangle) ? triangle : UNKNOWN));
  const isVisited = new Uint8Array(starts.length);
  const queue = [...nearest.filter((triangle) => triangle !== UNKNOWN)];
  for (const triangle of queue) {
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
      const vertex = mesh.indices[corner];
      if (isVisited[vertex]) continue;
      isVisited[vertex] = 1;
      for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
        const other = triangleOf(corners[i]);
        if (nearest[other] !== UNKNOWN) continue;
        nearest[other] = nearest[triangle];
        queue.push(other);
      }
    }
  }
  return nearest;
}

/** Changes `mesh`, which was cut from `first`. `operands` says which part each of its triangles came from. */
export function dressCuts(
  mesh: Carved,
  first: Carved,
  operands: Uint32Array,
  inherits: readonly (Inheritance | undefined)[],
): void {
  if (!inherits.some(Boolean)) return;
  const nearest = nearestKept(mesh, (triangle) => operands[triangle] === 0);
  for (const [triangle, operand] of operands.entries()) {
    if (!inherits[operand]) continue;
    // The pieces of `first` have the same numbers in both.
    const [from, source] = nearest[triangle] === UNKNOWN ? [first, 0] : [mesh, nearest[triangle]];
    mesh.pieces.ofTriangle[triangle] = from.pieces.ofTriangle[source];
    if (inherits[operand] === 'look') mesh.labels[triangle] = from.labels[source];
  }
  // A texture has no inside, so all the cuts in one piece show one spot of it.
  const spots = new Map<number, number>();
  for (const [triangle, operand] of operands.entries()) {
    if (inherits[operand] !== 'look' || nearest[triangle] === UNKNOWN) continue;
    const piece = mesh.pieces.ofTriangle[triangle];
    if (!spots.has(piece)) spots.set(piece, 3 * nearest[triangle]);
    const spot = spots.get(piece) as number;
    for (const name of ['uvs', 'secondUvs', 'colors'] as const) {
      const { width } = CORNER_DATA[name];
      for (let turn = 0; turn < 3; turn++)
        mesh[name]?.copyWithin(width * (3 * triangle + turn), width * spot, width * (spot + 1));
    }
  }
}
