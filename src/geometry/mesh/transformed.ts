import { mat3 } from 'gl-matrix';
import type { Triple } from '../../field/vector.js';
import { placedBox } from '../pieces/piece.js';
import type { Transform } from '../transform.js';
import { matrixFrom } from '../transform.js';
import { triangleOf } from './adjacency.js';
import { mapCorners } from './corners.js';
import type { Mesh } from './mesh.js';
import { normalizeEach } from './normals.js';
import { placedTangents } from './weld.js';

const mapped = (vectors: Float32Array, matrix: mat3, shift: Triple): Float32Array =>
  vectors.map((_, i) => {
    const axis = i % 3;
    const first = i - axis;
    return (
      matrix[axis] * vectors[first] +
      matrix[3 + axis] * vectors[first + 1] +
      matrix[6 + axis] * vectors[first + 2] +
      shift[axis]
    );
  });

/** Reverses the corners of the triangles that `isTurned` marks, which have `width` entries each. */
export function rewound<List extends Uint32Array | Float32Array>(
  list: List,
  width: number,
  isTurned = (_triangle: number): number => 1,
): List {
  return list.map((entry, i) => {
    const corner = Math.floor(i / width);
    return isTurned(triangleOf(corner)) ? list[i + 2 * width * (1 - (corner % 3))] : entry;
  }) as List;
}

/** The mesh in another space. Under a mirror it is wound the other way, so that it still faces out. */
export function transformedMesh(given: Mesh, transform: Transform): Mesh {
  const { worldFromObject, objectFromWorld, origin } = transform;
  const { indices, normalIndices, tangents, pieces } = given;
  const mesh = { ...given, tangents: tangents && placedTangents(tangents, matrixFrom(transform)) };
  return {
    ...mesh,
    pieces: pieces && { ...pieces, boxes: pieces.boxes.map((box) => placedBox(box, transform)) },
    positions: mapped(mesh.positions, worldFromObject, origin),
    normals: normalizeEach(mapped(mesh.normals, mat3.transpose([], objectFromWorld), [0, 0, 0])),
    ...(mat3.determinant(worldFromObject) < 0 && {
      indices: rewound(indices, 1),
      normalIndices: normalIndices && rewound(normalIndices, 1),
      ...mapCorners(mesh, rewound),
    }),
  };
}
