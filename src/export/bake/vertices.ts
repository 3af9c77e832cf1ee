/** A mesh's vertices as engines take them: each with one normal, one place in the map and a MikkTSpace tangent. */

import { MeshoptTangents } from 'meshoptimizer/tangents';
import type { Mesh } from '../../geometry/mesh/mesh.js';
import { gathered } from '../../support/gathered.js';
import { distinctRows } from './distinct-rows.js';

export interface Vertices {
  readonly positions: Float32Array<ArrayBuffer>;
  readonly normals: Float32Array<ArrayBuffer>;
  readonly tangents: Float32Array<ArrayBuffer>;
  readonly uvs: Float32Array<ArrayBuffer>;
  readonly indices: Uint32Array;
}

export const tangentsReady = (): Promise<void> => MeshoptTangents.ready;

const isUnit = (vectors: Float32Array, first: number): boolean =>
  Math.abs(vectors[first] ** 2 + vectors[first + 1] ** 2 + vectors[first + 2] ** 2 - 1) < 2e-3;

/** A degenerate triangle may have no normal, and one with no area in the map has no tangent. Each gets any that will do. */
function mendFrames(normals: Float32Array, tangents: Float32Array): void {
  for (let corner = 0; corner < normals.length / 3; corner++) {
    const n = 3 * corner;
    const t = 4 * corner;
    if (!isUnit(normals, n)) normals.set([0, 1, 0], n);
    const cosine = normals[n] * tangents[t] + normals[n + 1] * tangents[t + 1] + normals[n + 2] * tangents[t + 2];
    if (Math.abs(cosine) < 0.1 && isUnit(tangents, t)) continue;
    const across = Math.abs(normals[n]) > 0.7 ? [normals[n + 1], -normals[n], 0] : [0, normals[n + 2], -normals[n + 1]];
    tangents.set([...across.map((part) => part / Math.hypot(...across)), 1], t);
  }
}

/** The triangles keep their order. */
export function verticesOf({ indices, normalIndices = indices, ...mesh }: Mesh, uvs: Float32Array): Vertices {
  const [positions, normals] = [gathered(mesh.positions, 3, indices), gathered(mesh.normals, 3, normalIndices)];
  // glTF's bitangent points up the picture, while its v runs down.
  const upward = uvs.map((value, i) => (i & 1 ? 1 - value : value));
  const tangents = MeshoptTangents.generateTangents(null, positions, 3, normals, 3, upward, 2, ['Compatible']);
  mendFrames(normals, tangents);

  const { firsts, numbers } = distinctRows([positions, normals, tangents, uvs], indices.length);
  return {
    positions: gathered(positions, 3, firsts),
    normals: gathered(normals, 3, firsts),
    tangents: gathered(tangents, 4, firsts),
    uvs: gathered(uvs, 2, firsts),
    indices: numbers,
  };
}
