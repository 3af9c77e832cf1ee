/** A thread's part in a render: it takes the next tile until none is left. */
import { type CompiledScene, TileRenderer } from '../render/tile-renderer.js';
import { countScene } from '../support/ballast.js';
import { Canvas, type SharedCanvas } from './canvas.js';

export interface Task {
  readonly scene: CompiledScene;
  /** Tells it from the pool's other scenes. On a farm one scene serves many small tasks. */
  readonly serial: number;
  readonly canvas: SharedCanvas;
  /** The address of this thread's working memory. */
  readonly scratch: number;
  /** One counter that all threads share. */
  readonly turns: Int32Array;
}

let latestSerial: number | undefined;

export default function renderTiles({ scene, serial, scratch, turns, ...task }: Task): void {
  const renderer = new TileRenderer(scene, scratch);
  const canvas = new Canvas(task.canvas);
  const { tiling } = canvas;
  if (serial !== latestSerial) countScene(scene.memory);
  latestSerial = serial;
  for (let turn = Atomics.add(turns, 0, 1); turn < tiling.count; turn = Atomics.add(turns, 0, 1)) {
    const index = tiling.indexForTurn(turn);
    if (canvas.isDone(index)) continue;
    renderer.render(tiling.tileAt(index), task.canvas);
    canvas.finish(index, renderer);
  }
}
