/** A mesh's vertices as engines take them: each with one normal, one place in the map and a MikkTSpace tangent. */
import { MeshoptTangents } from 'meshoptimizer/tangents';
import type { Mesh } from '../../geometry/mesh/mesh.js';
import type { Vertices } from '../../io/mesh/write-gltf.js';
import { distinctRows } from './distinct-rows.js';

export const tangentsReady = (): Promise<void> => MeshoptTangents.ready;

const WIDTHS = { positions: 3, normals: 3, tangents: 4, uvs: 2 } as const;
const NAMES = Object.keys(WIDTHS) as (keyof typeof WIDTHS)[];
const WIDTH = 12;

function atCorners(vectors: Float32Array, indices: Uint32Array): Float32Array {
  const corners = new Float32Array(3 * indices.length);
  for (let corner = 0; corner < indices.length; corner++)
    for (let axis = 0; axis < 3; axis++) corners[3 * corner + axis] = vectors[3 * indices[corner] + axis];
  return corners;
}

/** Copies `width` columns between two tables. Each is given with the length of its rows, and the first of those columns. */
function copyColumns(
  width: number,
  [source, sourceWidth, from]: readonly [Float32Array, number, number],
  [target, targetWidth, to]: readonly [Float32Array, number, number],
): void {
  for (let read = from, write = to; read < source.length; read += sourceWidth, write += targetWidth)
    for (let column = 0; column < width; column++) target[write + column] = source[read + column];
}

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
  const [positions, normals] = [atCorners(mesh.positions, indices), atCorners(mesh.normals, normalIndices)];
  // glTF's bitangent points up the picture, while its v runs down.
  const upward = uvs.map((value, i) => (i & 1 ? 1 - value : value));
  const tangents = MeshoptTangents.generateTangents(null, positions, 3, normals, 3, upward, 2, ['Compatible']);
  mendFrames(normals, tangents);

  const columns = { positions, normals, tangents, uvs };
  const firstOf = (name: keyof typeof WIDTHS): number =>
    NAMES.slice(0, NAMES.indexOf(name)).reduce((first, each) => first + WIDTHS[each], 0);
  const table = new Float32Array(WIDTH * indices.length);
  for (const name of NAMES) copyColumns(WIDTHS[name], [columns[name], WIDTHS[name], 0], [table, WIDTH, firstOf(name)]);
  const { rows, numbers } = distinctRows(table, WIDTH);
  const columnOf = (name: keyof typeof WIDTHS): Float32Array<ArrayBuffer> => {
    const values = new Float32Array((rows.length / WIDTH) * WIDTHS[name]);
    copyColumns(WIDTHS[name], [rows, WIDTH, firstOf(name)], [values, WIDTHS[name], 0]);
    return values;
  };
  return {
    positions: columnOf('positions'),
    normals: columnOf('normals'),
    tangents: columnOf('tangents'),
    uvs: columnOf('uvs'),
    indices: numbers,
  };
}
