import { triple } from '../../support/schemas.js';
import type { Box } from '../box.js';
import type { MeshPieces } from '../pieces/piece.js';
import type { CornerData } from './corners.js';
import type { MeshPart } from './source.js';

export type Triangles = Pick<MeshPart, 'positions' | 'indices'>;

/** Triangles that share their vertices, wound anticlockwise as seen from outside. */
export interface Mesh extends CornerData {
  readonly positions: Float32Array;
  readonly indices: Uint32Array;
  readonly normals: Float32Array;
  /** Each corner's index into `normals`, if a crease gives some vertex more than one normal. Default: `indices`. */
  readonly normalIndices?: Uint32Array;
  readonly labels?: MeshPart['labels'];
  /** Set once its pieces have been found, which is before it is displaced or cut. */
  readonly pieces?: MeshPieces;
  /** Whether the normals keep flat faces flat beside chamfers and fillets, as subdivision and displacement then must. */
  readonly hasFlatFaces?: boolean;
}

export function boundsOfPoints(positions: Triangles['positions']): Box {
  const extreme = (axis: number, sign: number): number => {
    let most = -Infinity;
    for (let i = axis; i < positions.length; i += 3) if (sign * positions[i] > most) most = sign * positions[i];
    return sign * most;
  };
  return { low: triple((axis) => extreme(axis, -1)), high: triple((axis) => extreme(axis, 1)) };
}
