/** Gives meshes texture coordinates in one square, by xatlas. Texels have about the same size on all of them. */

import type { Mesh } from '../../geometry/mesh/mesh.js';
import { surveyPart } from '../../geometry/mesh/source.js';
import type { Welded } from '../../geometry/mesh/weld.js';
import { compacted } from '../../geometry/meshing/tidy.js';
import type { Threads } from '../../run/schedule/threads.js';
import { unlessAborted } from '../../support/abort.js';
import { perform } from '../../support/work.js';
import { type Charts, layoutIn, unwrapperReady, withAtlas } from './charts.js';

/** The time to find charts grows with the square of the triangles, so a mesh is cut into chunks of at most this many. */
const MOST_IN_CHUNK = 1500;
/** Charts are packed on a grid of at most this side, with at most this many of its cells around each. */
const PACKING = { side: 1024, padding: 3 };
/** The padding of this many charts takes about a tenth of the map. With more, it is made narrower. */
const ROOMY_CHARTS = 1000;
const WORKER = 'dist/export/bake/charts-entry.cjs';

export interface Unwrapped {
  /** For each mesh, its corners' coordinates. */
  readonly uvs: Float32Array[];
  /** The least distance between charts, as a share of the square's side. */
  readonly gap: number;
}

/** Halves a list of triangles across its longest side until each part is small enough. */
function chunksOf(mesh: Mesh, triangles: Uint32Array): Uint32Array[] {
  if (triangles.length <= MOST_IN_CHUNK) return [triangles];
  const { positions, indices } = mesh;
  const at = (triangle: number, axis: number): number =>
    positions[3 * indices[3 * triangle] + axis] +
    positions[3 * indices[3 * triangle + 1] + axis] +
    positions[3 * indices[3 * triangle + 2] + axis];
  const places = [0, 1, 2].map((axis) => Float32Array.from(triangles, (triangle) => at(triangle, axis)));
  const spans = places.map((along) => along.reduce((a, b) => Math.max(a, b)) - along.reduce((a, b) => Math.min(a, b)));
  const along = places[spans.indexOf(Math.max(...spans))];
  const sorted = triangles
    .map((_, i) => i)
    .sort((a, b) => along[a] - along[b])
    .map((i) => triangles[i]);
  return [sorted.subarray(0, sorted.length >> 1), sorted.subarray(sorted.length >> 1)].flatMap((half) =>
    chunksOf(mesh, half),
  );
}

/** Some triangles by themselves, near the origin and at their size times `scale`. */
function chunkOf(mesh: Mesh, triangles: Uint32Array, scale: number): Welded {
  const corners = new Uint32Array(3 * triangles.length).map(
    (_, i) => mesh.indices[3 * triangles[Math.floor(i / 3)] + (i % 3)],
  );
  const { positions, indices } = compacted({ positions: mesh.positions, indices: corners });
  return { positions: positions.map((part, i) => (part - positions[i % 3]) * scale), indices };
}

export async function unwrap(
  meshes: readonly Mesh[],
  size: number,
  { pool, signal }: { pool: Threads; signal: AbortSignal },
  onFraction: (fraction: number) => void,
): Promise<Unwrapped> {
  let area = 0;
  for (const mesh of meshes) area += (await perform(surveyPart(mesh), signal)).area;
  // xatlas drops triangles under a fixed area, so the meshes are given one unit for each cell of the grid.
  const scale = PACKING.side / Math.sqrt(area);
  const chunks = meshes.flatMap((mesh, owner) =>
    chunksOf(
      mesh,
      new Uint32Array(mesh.indices.length / 3).map((_, triangle) => triangle),
    ).map((triangles) => ({ owner, triangles })),
  );
  const layouts: Charts[] = [];
  let next = 0;
  const takeTurns = async (): Promise<void> => {
    for (let i = next++; i < chunks.length; i = next++) {
      signal.throwIfAborted();
      layouts[i] = await pool.run<Charts>(WORKER, chunkOf(meshes[chunks[i].owner], chunks[i].triangles, scale));
      onFraction(Math.min(next, chunks.length) / (chunks.length + 1));
    }
  };
  // With two tasks each, no thread waits for this one.
  await unlessAborted(Promise.all([unwrapperReady(), ...Array.from({ length: 2 * pool.threads }, takeTurns)]), signal);
  return withAtlas((atlas) => {
    // xatlas takes a mesh for an earlier one if their counts and addresses are equal, and watlas reuses addresses. An offset
    // of its own tells each apart.
    for (const [number, { uvs, indices }] of layouts.entries())
      atlas.addUvMesh({
        vertexUvData: uvs,
        vertexCount: uvs.length / 2,
        vertexStride: 8,
        indexData: indices.map((vertex) => vertex + number),
        indexOffset: -number,
        indexCount: indices.length,
      });
    const resolution = Math.min(size, PACKING.side);
    const room = Math.min(1, Math.sqrt(ROOMY_CHARTS / layouts.reduce((total, { count }) => total + count, 0)));
    const padding = Math.max(1, Math.round((room * PACKING.padding * resolution) / PACKING.side));
    atlas.generate({}, { resolution, padding });
    const side = Math.max(atlas.width, atlas.height, 1);
    const uvs = meshes.map(({ indices }) => new Float32Array(2 * indices.length));
    for (const [number, { owner, triangles }] of chunks.entries()) {
      const packed = layoutIn(atlas, number, 1 / side);
      for (let i = 0; i < 2 * packed.indices.length; i++)
        uvs[owner][6 * triangles[Math.floor(i / 6)] + (i % 6)] = packed.uvs[2 * packed.indices[i >> 1] + (i & 1)];
    }
    return { uvs, gap: (padding + 2) / side };
  });
}
