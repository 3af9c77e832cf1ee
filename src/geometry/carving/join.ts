/** Puts meshes end to end, and welds nothing. */
import { CORNER_DATA, CORNER_NAMES } from '../mesh/corners.js';
import type { Mesh } from '../mesh/mesh.js';
import type { MeshPieces } from '../pieces/piece.js';

/** A mesh with a label and a piece for each triangle. */
export type Carved = Mesh & { readonly labels: Int32Array; readonly pieces: MeshPieces };

type List = Float32Array | Uint32Array | Int32Array;

export function joined(meshes: readonly Carved[]): Carved {
  /** Each mesh's entries are raised by the `count` of all those before it. */
  function gathered<L extends List>(
    Type: new (length: number) => L,
    listOf: (mesh: Carved) => List,
    count = (_: Carved): number => 0,
  ): L {
    const lists = meshes.map(listOf);
    const all = new Type(lists.reduce((total, { length }) => total + length, 0));
    let [next, first] = [0, 0];
    for (const [i, list] of lists.entries()) {
      for (let at = 0; at < list.length; at++) all[next++] = list[at] + first;
      first += count(meshes[i]);
    }
    return all;
  }
  // The bodies of one mesh share its boxes, and each piece keeps its number.
  const boxes = [...new Set(meshes.flatMap(({ pieces }) => pieces.boxes))];
  const numbers = new Map(boxes.map((box, i) => [box, i]));
  const corners = CORNER_NAMES.filter((name) => meshes.some((mesh) => mesh[name])).map((name) => {
    const { width, missing } = CORNER_DATA[name];
    return [
      name,
      gathered(Float32Array, (mesh) => mesh[name] ?? new Float32Array(width * mesh.indices.length).fill(missing)),
    ];
  });
  return {
    positions: gathered(Float32Array, ({ positions }) => positions),
    normals: gathered(Float32Array, ({ normals }) => normals),
    indices: gathered(
      Uint32Array,
      ({ indices }) => indices,
      ({ positions }) => positions.length / 3,
    ),
    normalIndices: gathered(
      Uint32Array,
      ({ indices, normalIndices = indices }) => normalIndices,
      ({ normals }) => normals.length / 3,
    ),
    labels: gathered(Int32Array, ({ labels }) => labels),
    pieces: {
      ofTriangle: gathered(Uint32Array, ({ pieces }) =>
        pieces.ofTriangle.map((piece) => numbers.get(pieces.boxes[piece]) as number),
      ),
      boxes,
    },
    ...Object.fromEntries(corners),
  };
}
