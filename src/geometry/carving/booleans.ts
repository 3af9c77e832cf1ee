/** Exact Boolean operations on meshes, by the Manifold library. Each new triangle keeps what its source had. */
import loadManifold, { type Manifold, type Mesh as ManifoldMesh, type ManifoldToplevel } from 'manifold-3d';
import { lazy } from '../../support/lazy.js';
import type { Work } from '../../support/work.js';
import type { Mesh } from '../mesh/mesh.js';
import { Faces } from '../mesh/solid/faces.js';
import type { Point } from '../mesh/solid/soup.js';
import type { CombinationName } from '../shapes/combine.js';
import { type Carved, joined } from './join.js';

let library: ManifoldToplevel;

export const booleansReady = lazy(async (): Promise<void> => {
  library = await loadManifold();
  library.setup();
});

/** Its faces are numbered from `first`. */
function manifoldOf({ positions, indices }: Mesh, first = 0): Manifold {
  const faceID = new Uint32Array(indices.length / 3).map((_, triangle) => first + triangle);
  return new library.Manifold(new library.Mesh({ numProp: 3, vertProperties: positions, triVerts: indices, faceID }));
}

/** Whether every edge of the mesh has as many faces that run along it one way as the other. */
export function isOperable(mesh: Mesh): boolean {
  try {
    manifoldOf(mesh).delete();
    return true;
  } catch (error) {
    if (error instanceof library.ManifoldError) return false;
    throw error;
  }
}

/** The mesh of `result`, whose faces lie in those of `all`. */
function* rebuilt(all: Carved, result: ManifoldMesh): Work<Carved> {
  const { vertProperties: positions, triVerts: indices, faceID, runIndex } = result;
  const faces = new Faces(all);
  const added: Point[] = [];
  // A corner that was its source's takes that one's normal and data as they are.
  const vertexOf = (vertex: number, source: number): number => {
    for (let corner = 3 * source; corner < 3 * source + 3; corner++) {
      const old = 3 * all.indices[corner];
      const at = 3 * vertex;
      if (
        all.positions[old] === positions[at] &&
        all.positions[old + 1] === positions[at + 1] &&
        all.positions[old + 2] === positions[at + 2]
      )
        return old / 3;
    }
    return all.positions.length / 3 + added.push([...positions.subarray(3 * vertex, 3 * vertex + 3)] as Point) - 1;
  };
  const turned = new Set<number>();
  for (let run = 0; run < result.numRun; run++) {
    const isTurned = result.backside(run);
    for (let first = runIndex[run]; first < runIndex[run + 1]; first += 3) {
      const source = faceID[first / 3];
      if (isTurned) turned.add(source);
      faces.add(source, [
        vertexOf(indices[first], source),
        vertexOf(indices[first + 1], source),
        vertexOf(indices[first + 2], source),
      ]);
    }
  }
  return { ...((yield* faces.build(added, turned)) as Carved), positions, indices };
}

/** `operands` has the number of the mesh that each triangle of the result came from. */
export function* combineMeshes(
  kind: CombinationName,
  meshes: readonly Carved[],
): Work<{ mesh: Carved; operands: Uint32Array }> {
  const all = joined(meshes);
  const owners = new Uint32Array(all.indices.length / 3);
  let first = 0;
  const parts = meshes.map((mesh, i) => {
    owners.fill(i, first, first + mesh.indices.length / 3);
    first += mesh.indices.length / 3;
    return manifoldOf(mesh, first - mesh.indices.length / 3);
  });
  const whole = library.Manifold[kind](parts);
  const result = whole.getMesh();
  for (const each of [whole, ...parts]) each.delete();
  return { mesh: yield* rebuilt(all, result), operands: result.faceID.map((source) => owners[source]) };
}
