/** Cuts a chunk of a mesh into flat charts, by xatlas. Any thread may do it. */
import * as xatlas from 'watlas';
import type { Welded } from '../../geometry/mesh/weld.js';
import { lazy } from '../../support/lazy.js';

/** The side of a chunk's own, first layout, which only has to be fine enough not to round its charts. */
const CHUNK_SIDE = 256;

export const unwrapperReady: () => Promise<void> = lazy(() => xatlas.Initialize());

interface Layout {
  readonly uvs: Float32Array;
  readonly indices: Uint32Array;
}

export function layoutIn(atlas: xatlas.Atlas, number: number, scale: number): Layout {
  const mesh = atlas.getMesh(number);
  const layout = { uvs: new Float32Array(2 * mesh.vertexCount), indices: new Uint32Array(mesh.indexCount) };
  mesh.getIndexArray(layout.indices);
  for (let vertex = 0; vertex < layout.uvs.length / 2; vertex++) {
    const [u, v] = mesh.getVertex(vertex).uv;
    layout.uvs.set([u * scale, v * scale], 2 * vertex);
  }
  return layout;
}

export function withAtlas<T>(use: (atlas: xatlas.Atlas) => T): T {
  const atlas = new xatlas.Atlas();
  try {
    return use(atlas);
  } finally {
    atlas.delete();
  }
}

export interface Charts extends Layout {
  readonly count: number;
}

/** They have the size of the triangles. */
export async function chartsOf({ positions, indices }: Welded): Promise<Charts> {
  await unwrapperReady();
  return withAtlas((atlas) => {
    atlas.addMesh({
      vertexPositionData: positions,
      vertexCount: positions.length / 3,
      vertexPositionStride: 12,
      indexData: indices,
      indexCount: indices.length,
    });
    // Growing the charts again from better seeds takes a third of the time, and packs no better.
    atlas.generate({ maxIterations: 0 }, { resolution: CHUNK_SIDE, padding: 1 });
    return { ...layoutIn(atlas, 0, 1 / (atlas.texelsPerUnit || 1)), count: atlas.chartCount };
  });
}
