/** Which corners of a mesh meet at each vertex, and across each edge. */
import { inSteps, type Work } from '../../support/work.js';
import type { Triangles } from './mesh.js';
import { nextCorner, previousCorner } from './normals.js';
import type { Welded } from './weld.js';

export const NO_CORNER = -1;

export interface Adjacency {
  /** The corners, sorted by vertex, and where each vertex's run of them starts. */
  readonly corners: Uint32Array;
  readonly starts: Uint32Array;
  /** For each corner, the one at the same vertex across the edge that leads to it, or `NO_CORNER`. */
  readonly across: Int32Array;
}

export const triangleOf = (corner: number): number => (corner / 3) | 0;

export const cornersByVertex = ({ positions, indices }: Triangles): Pick<Adjacency, 'starts' | 'corners'> =>
  grouped(indices, positions.length / 3);

/** A counting sort of the places in `indices`, whose entries are under `count`. */
export function grouped(indices: Uint32Array, count: number): Pick<Adjacency, 'starts' | 'corners'> {
  const starts = new Uint32Array(count + 1);
  const corners = new Uint32Array(indices.length);
  for (let corner = 0; corner < indices.length; corner++) starts[indices[corner]]++;
  for (let vertex = 1; vertex < starts.length; vertex++) starts[vertex] += starts[vertex - 1];
  for (let corner = indices.length - 1; corner >= 0; corner--) corners[--starts[indices[corner]]] = corner;
  return { starts, corners };
}

export function* adjacencyOf(mesh: Welded): Work<Adjacency> {
  const { indices } = mesh;
  const { starts, corners } = cornersByVertex(mesh);
  const across = new Int32Array(indices.length);
  // For each neighbouring vertex, the corner here whose edge leads to it.
  const leadingTo = new Uint32Array(starts.length);
  yield* inSteps(starts.length - 1, (vertex) => {
    const end = starts[vertex + 1];
    for (let i = starts[vertex]; i < end; i++) leadingTo[indices[nextCorner(corners[i])]] = corners[i];
    for (let i = starts[vertex]; i < end; i++) {
      const neighbour = indices[previousCorner(corners[i])];
      const other = leadingTo[neighbour];
      across[corners[i]] = indices[other] === vertex && indices[nextCorner(other)] === neighbour ? other : NO_CORNER;
    }
  });
  return { corners, starts, across };
}
