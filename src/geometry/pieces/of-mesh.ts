/** The connected pieces of a welded mesh. */
import { DisjointSets } from '../../support/disjoint-sets.js';
import { inSteps, type Work } from '../../support/work.js';
import { cornersByVertex, grouped, triangleOf } from '../mesh/adjacency.js';
import type { Mesh } from '../mesh/mesh.js';
import { nextCorner, previousCorner } from '../mesh/normals.js';
import { boxOfTriangles } from './fit.js';
import type { MeshPieces, OrientedBox } from './piece.js';

/**
 * Boards that touch are welded at their corners, so a shared vertex does not make one piece. An edge with two faces does.
 * So does a vertex on open edges, as at a T-junction. Faces with different materials are never one piece.
 */
function* connected(mesh: Mesh): Work<DisjointSets> {
  const { indices, labels } = mesh;
  const { starts, corners } = cornersByVertex(mesh);
  const sets = new DisjointSets(indices.length / 3);
  const join = (a: number, b: number): void => {
    if (labels?.[a] === labels?.[b]) sets.join(a, b);
  };
  // For each neighbouring vertex: the count of faces on the edge to it, and the sum of their numbers.
  const counts = new Uint32Array(starts.length);
  const sums = new Float64Array(starts.length);
  const forEachEdge = (vertex: number, visit: (neighbour: number, triangle: number) => void): void => {
    for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
      visit(indices[nextCorner(corners[i])], triangleOf(corners[i]));
      visit(indices[previousCorner(corners[i])], triangleOf(corners[i]));
    }
  };
  let open = -1;
  const count = (neighbour: number, triangle: number): void => {
    counts[neighbour]++;
    sums[neighbour] += triangle;
  };
  const link = (neighbour: number, triangle: number): void => {
    if (counts[neighbour] === 2) join(triangle, sums[neighbour] - triangle);
    if (counts[neighbour] === 1) {
      if (open >= 0) join(open, triangle);
      open = triangle;
    }
    counts[neighbour] = sums[neighbour] = 0;
  };
  yield* inSteps(starts.length - 1, (vertex) => {
    open = -1;
    forEachEdge(vertex, count);
    forEachEdge(vertex, link);
  });
  return sets;
}

export function* piecesOfMesh(mesh: Mesh): Work<MeshPieces> {
  if (mesh.pieces) return mesh.pieces;
  const { numbers: ofTriangle, count } = (yield* connected(mesh)).numbered();
  const { starts, corners: triangles } = grouped(ofTriangle, count);
  const boxes: OrientedBox[] = [];
  yield* inSteps(
    count,
    (piece) => boxes.push(boxOfTriangles(mesh, triangles.subarray(starts[piece], starts[piece + 1]))),
    256,
  );
  return { ofTriangle, boxes };
}
