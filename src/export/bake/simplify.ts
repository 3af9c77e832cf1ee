/** Gives a mesh from a file fewer triangles. */

import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import { triangleOf } from '../../geometry/mesh/adjacency.js';
import { mapCorners } from '../../geometry/mesh/corners.js';
import type { Mesh } from '../../geometry/mesh/mesh.js';
import type { Welded } from '../../geometry/mesh/weld.js';
import { collapseEdges, surfaceOf } from '../../geometry/meshing/collapse.js';
import { compacted, isManifold, partCoincident } from '../../geometry/meshing/tidy.js';
import { gathered } from '../../support/gathered.js';
import type { Work } from '../../support/work.js';
import { distinctRows } from './distinct-rows.js';

export const simplifierReady = (): Promise<void> => MeshoptSimplifier.ready;

/** meshoptimizer takes open and tangled meshes, and keeps a seam where the vertices on it are doubled. */
function withSeams(mesh: Mesh, triangles: number): Welded {
  const { positions, indices, uvs, origins, labels } = mesh;
  // The primitives of a file stay apart too.
  const uses = origins?.filter((_, i) => i % 2 === 0);
  const { firsts, numbers } = distinctRows(
    [indices, uvs, uses].filter((list) => list !== undefined),
    indices.length,
  );
  const verticesAt = (corners: Uint32Array): Uint32Array => corners.map((corner) => indices[corner]);
  const [left] = MeshoptSimplifier.simplify(numbers, gathered(positions, 3, verticesAt(firsts)), 3, 3 * triangles, 1);
  const kept = left.map((number) => firsts[number]);
  return {
    ...compacted({ positions, indices: verticesAt(kept) }),
    ...mapCorners({ uvs, origins }, (values, width) => gathered(values, width, kept)),
    labels:
      origins && labels && new Int32Array(kept.length / 3).map((_, triangle) => labels[triangleOf(kept[3 * triangle])]),
  };
}

/** A closed, manifold mesh stays so, unless it has UVs or a file's vertices to keep. */
export function* simplifyMesh(mesh: Mesh, triangles: number, onFraction: (fraction: number) => void): Work<Welded> {
  if (mesh.uvs || mesh.origins || !(yield* isManifold(mesh))) return withSeams(mesh, triangles);
  const coarse = compacted(yield* collapseEdges(surfaceOf(mesh), { triangles, tolerance: 0 }, onFraction));
  partCoincident(coarse);
  return coarse;
}
