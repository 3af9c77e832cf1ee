/** A mesh's vertices as engines take them: each with one normal, one place in the map and a MikkTSpace tangent. */
import { MeshoptTangents } from 'meshoptimizer/tangents';
import type { Vertices } from '../formats/mesh/write-gltf.js';
import type { Mesh } from '../geometry/mesh/mesh.js';
import { distinctRows } from './distinct-rows.js';

export const tangentsReady = (): Promise<void> => MeshoptTangents.ready;

const WIDTHS = { positions: 3, normals: 3, tangents: 4, uvs: 2 } as const;
const NAMES = Object.keys(WIDTHS) as (keyof typeof WIDTHS)[];
const WIDTH = 12;

const atCorners = (vectors: Float32Array, indices: Uint32Array): Float32Array =>
  new Float32Array(3 * indices.length).map((_, i) => vectors[3 * indices[Math.floor(i / 3)] + (i % 3)]);

/** A degenerate triangle may have no normal, and one with no area in the map has no tangent. Each gets any that will do. */
function mendFrames(normals: Float32Array, tangents: Float32Array): void {
  for (let corner = 0; corner < normals.length / 3; corner++) {
    const [n, t] = [3 * corner, 4 * corner];
    if (!(Math.abs(Math.hypot(normals[n], normals[n + 1], normals[n + 2]) - 1) < 1e-3)) normals.set([0, 1, 0], n);
    const cosine = normals[n] * tangents[t] + normals[n + 1] * tangents[t + 1] + normals[n + 2] * tangents[t + 2];
    if (Math.abs(cosine) < 0.1 && Math.abs(Math.hypot(tangents[t], tangents[t + 1], tangents[t + 2]) - 1) < 1e-3)
      continue;
    const across = Math.abs(normals[n]) > 0.7 ? [normals[n + 1], -normals[n], 0] : [0, normals[n + 2], -normals[n + 1]];
    tangents.set([...across.map((part) => part / Math.hypot(...across)), 1], t);
  }
}

/** The triangles keep their order. */
export function verticesOf({ indices, normalIndices = indices, ...mesh }: Mesh, uvs: Float32Array): Vertices {
  const [positions, normals] = [atCorners(mesh.positions, indices), atCorners(mesh.normals, normalIndices)];
  // glTF's bitangent points up the picture, while its v runs down.
  const upward = uvs.map((value, i) => (i & 1 ? 1 - value : value));
  const tangents = MeshoptTangents.generateTangents(null, positions, 3, normals, 3, upward, 2, ['Compatible']);
  mendFrames(normals, tangents);

  const columns = { positions, normals, tangents, uvs };
  const firstOf = (name: keyof typeof WIDTHS): number =>
    NAMES.slice(0, NAMES.indexOf(name)).reduce((first, each) => first + WIDTHS[each], 0);
  const table = new Float32Array(WIDTH * indices.length);
  for (const name of NAMES) {
    const [values, width, first] = [columns[name], WIDTHS[name], firstOf(name)];
    for (let i = 0; i < values.length; i++) table[WIDTH * Math.floor(i / width) + first + (i % width)] = values[i];
  }
  const { rows, numbers } = distinctRows(table, WIDTH);
  const columnOf = (name: keyof typeof WIDTHS): Float32Array<ArrayBuffer> => {
    const [width, first] = [WIDTHS[name], firstOf(name)];
    return new Float32Array((rows.length / WIDTH) * width).map(
      (_, i) => rows[WIDTH * Math.floor(i / width) + first + (i % width)],
    );
  };
  return {
    positions: columnOf('positions'),
    normals: columnOf('normals'),
    tangents: columnOf('tangents'),
    uvs: columnOf('uvs'),
    indices: numbers,
  };
}
