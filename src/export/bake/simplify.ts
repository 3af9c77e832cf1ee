/** Gives a mesh from a file fewer triangles. */
import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import type { Mesh } from '../../geometry/mesh/mesh.js';
import type { Welded } from '../../geometry/mesh/weld.js';
import { collapseEdges, surfaceOf } from '../../geometry/meshing/collapse.js';
import { compacted, isManifold, partCoincident } from '../../geometry/meshing/tidy.js';
import type { Work } from '../../support/work.js';
import { distinctRows, gathered } from './distinct-rows.js';

export const simplifierReady = (): Promise<void> => MeshoptSimplifier.ready;

/** meshoptimizer takes open and tangled meshes, and keeps a seam where the vertices on it are doubled. */
function withSeams({ positions, indices, uvs }: Mesh, triangles: number): Welded {
  const simplify = (corners: Uint32Array, points: Float32Array): Uint32Array =>
    MeshoptSimplifier.simplify(corners, points, 3, 3 * triangles, 1)[0];
  if (!uvs) return compacted({ positions, indices: simplify(indices, positions) });
  const { firsts, numbers } = distinctRows([indices, uvs], indices.length);
  const verticesAt = (corners: Uint32Array): Uint32Array => corners.map((corner) => indices[corner]);
  const kept = simplify(numbers, gathered(positions, 3, verticesAt(firsts))).map((number) => firsts[number]);
  return { ...compacted({ positions, indices: verticesAt(kept) }), uvs: gathered(uvs, 2, kept) };
}

/** A closed, manifold mesh stays so, unless it has UVs to keep. */
export function* simplifyMesh(mesh: Mesh, triangles: number, onFraction: (fraction: number) => void): Work<Welded> {
  if (mesh.uvs || !(yield* isManifold(mesh))) return withSeams(mesh, triangles);
  const coarse = compacted(yield* collapseEdges(surfaceOf(mesh), { triangles, tolerance: 0 }, onFraction));
  partCoincident(coarse);
  return coarse;
}
