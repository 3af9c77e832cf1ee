/** A thread's part in a render: it takes the next tile until none is left. */
import { type CompiledScene, TileRenderer } from '../render/film.js';
import { countShared } from '../support/ballast.js';
import { Canvas, type SharedCanvas } from './canvas.js';

export interface Task {
  readonly scene: CompiledScene;
  readonly canvas: SharedCanvas;
  /** The address of this thread's working memory. */
  readonly scratch: number;
  /** One counter that all threads share. */
  readonly turns: Int32Array;
}

export default function renderTiles({ scene, scratch, turns, ...task }: Task): void {
  const [renderer, canvas] = [new TileRenderer(scene, scratch), new Canvas(task.canvas)];
  const { tiling } = canvas;
  countShared(scene.memory.buffer.byteLength);
  for (let turn = Atomics.add(turns, 0, 1); turn < tiling.count; turn = Atomics.add(turns, 0, 1)) {
    const index = tiling.indexForTurn(turn);
    if (canvas.isDone(index)) continue;
    renderer.render(tiling.tileAt(index), task.canvas);
    canvas.finish(index, renderer);
  }
}
