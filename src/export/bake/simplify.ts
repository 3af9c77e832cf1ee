/** Gives a mesh from a file fewer triangles. */
import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import type { Mesh } from '../../geometry/mesh/mesh.js';
import type { Welded } from '../../geometry/mesh/weld.js';
import { collapseEdges, surfaceOf } from '../../geometry/meshing/collapse.js';
import { compacted, isManifold, partCoincident } from '../../geometry/meshing/tidy.js';
import type { Work } from '../../support/work.js';
import { distinctRows } from './distinct-rows.js';

export const simplifierReady = (): Promise<void> => MeshoptSimplifier.ready;

/** meshoptimizer takes open and tangled meshes, and keeps a seam where the vertices on it are doubled. */
function withSeams({ positions, indices, uvs }: Mesh, triangles: number): Welded {
  const simplify = (corners: Uint32Array, points: Float32Array): Uint32Array =>
    MeshoptSimplifier.simplify(corners, points, 3, 3 * triangles, 1)[0];
  if (!uvs) return compacted({ positions, indices: simplify(indices, positions) });
  const corners = new Float32Array(3 * indices.length).map((_, i) => {
    const corner = Math.floor(i / 3);
    return i % 3 === 0 ? indices[corner] : uvs[2 * corner + (i % 3) - 1];
  });
  const { rows, numbers } = distinctRows(corners, 3);
  const kept = simplify(
    numbers,
    rows.map((_, i) => positions[3 * rows[i - (i % 3)] + (i % 3)]),
  );
  return {
    ...compacted({ positions, indices: kept.map((row) => rows[3 * row]) }),
    uvs: new Float32Array(2 * kept.length).map((_, i) => rows[3 * kept[i >> 1] + 1 + (i & 1)]),
  };
}

/** A closed, manifold mesh stays so, unless it has UVs to keep. */
export function* simplifyMesh(mesh: Mesh, triangles: number, onFraction: (fraction: number) => void): Work<Welded> {
  if (mesh.uvs || !(yield* isManifold(mesh))) return withSeams(mesh, triangles);
  const coarse = compacted(yield* collapseEdges(surfaceOf(mesh), { triangles, tolerance: 0 }, onFraction));
  partCoincident(coarse);
  return coarse;
}
