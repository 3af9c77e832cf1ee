/** A mesh in kernel memory. */
import { LANES } from '../../field/kernel/lanes.js';
import { ColumnLayout, RecordLayout } from '../../field/kernel/layout.js';

export const MESH_DATA = new RecordLayout({
  root: 'uniform',
  positions: 'uniform',
  normals: 'uniform',
  indices: 'uniform',
  normalIndices: 'uniform',
  /** The address of each triangle's plane, if the mesh has huge ones. */
  planes: 'uniform',
  /** The addresses of the corners' data. Each is 0 if the mesh has none. */
  uvs: 'uniform',
  secondUvs: 'uniform',
  colors: 'uniform',
  tangents: 'uniform',
  center: 'vector',
  /** Rays further apart than this meet too many different leaves to gain from traversal as a packet. */
  packetWidth: 'float',
});

/** A BVH leaf holds four triangles. A leaf with fewer repeats its last. */
export const LEAF = new ColumnLayout(
  { first: 'vector', second: 'vector', third: 'vector', triangle: 'integer' },
  LANES,
);

export const CORNERS = ['first', 'second', 'third'] as const;
