/** A thread's part in a render: it takes the next tile until none is left. */
import { type CompiledScene, type Film, TileRenderer } from '../render/film.js';
import { Tiling } from './tiles.js';

export interface Task {
  readonly scene: CompiledScene;
  readonly film: Film;
  /** The address of this thread's working memory. */
  readonly scratch: number;
  /** Counters that all threads share, of one entry each. */
  readonly tilesTaken: Int32Array;
  readonly pixelsDone: Int32Array;
}

export interface Faults {
  readonly nonFiniteSamples: number;
  readonly unresolvedRays: number;
}

export default function renderTiles({ scene, film, scratch, tilesTaken, pixelsDone }: Task): Faults {
  const renderer = new TileRenderer(scene, scratch);
  const tiling = new Tiling(film.region, scene.samples);
  for (let turn = Atomics.add(tilesTaken, 0, 1); turn < tiling.count; turn = Atomics.add(tilesTaken, 0, 1)) {
    const tile = tiling.tileForTurn(turn);
    renderer.render(tile, film);
    Atomics.add(pixelsDone, 0, tile.width * tile.height);
  }
  return { nonFiniteSamples: renderer.nonFiniteSamples, unresolvedRays: renderer.unresolvedRays };
}
