import { triple } from '../../support/schemas.js';
import type { Box } from '../box.js';
import type { MeshPart } from './source.js';

export type Triangles = Pick<MeshPart, 'positions' | 'indices'>;

/** Triangles that share their vertices, wound anticlockwise as seen from outside. */
export interface Mesh {
  readonly positions: Float32Array;
  readonly indices: Uint32Array;
  readonly normals: Float32Array;
  /** Each corner's normal, if a crease gives some vertex more than one. Default: `indices`. */
  readonly normalIndices?: Uint32Array;
}

export function boundsOfPoints(positions: Triangles['positions']): Box {
  const [low, high] = [triple(() => Infinity), triple(() => -Infinity)];
  for (let i = 0; i < positions.length; i++) {
    low[i % 3] = Math.min(low[i % 3], positions[i]);
    high[i % 3] = Math.max(high[i % 3], positions[i]);
  }
  return { low, high };
}
