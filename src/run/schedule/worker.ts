/** A thread's part in a render: it takes the next tile until none is left. */
import { instantiate } from '../../field/backend/wasm/instance.js';
import { type Counts, noCounts } from '../../field/kernel/counts.js';
import type { Seed } from '../../noise/random.js';
import type { CompiledScene } from '../../render/compiled-scene.js';
import { countTiles, type PassPlan, runTile } from '../../render/denoise/tile.js';
import { TileRenderer } from '../../render/tile-renderer.js';
import { countScene } from '../../support/ballast.js';
import { Framebuffer, type SharedFramebuffer } from './framebuffer.js';

export interface Task {
  readonly scene: CompiledScene;
  /** Tells the scene from the pool's others. On a farm one scene serves many small tasks. */
  readonly serial: number;
  readonly framebuffer: SharedFramebuffer;
  readonly seed: Seed;
  /** The address of this thread's working memory. */
  readonly scratch: number;
  /** The counter from which all threads take their next tile. */
  readonly turns: Int32Array;
}

let latestSerial: number | undefined;

/** A thread's part in one pass of the denoiser. */
export interface DenoisingTask extends Pick<Task, 'scratch' | 'turns'>, Pick<CompiledScene, 'module' | 'memory'> {
  readonly pass: PassPlan;
  readonly scratchBytes: number;
}

function denoiseTiles({ pass, module, memory, scratch, scratchBytes, turns }: DenoisingTask): Counts {
  const kernels = instantiate(module, memory, scratch);
  const floats = new Float32Array(memory.buffer, scratch, scratchBytes / Float32Array.BYTES_PER_ELEMENT);
  for (let turn = Atomics.add(turns, 0, 1); turn < countTiles(pass); turn = Atomics.add(turns, 0, 1))
    runTile(kernels, floats, pass, turn);
  return noCounts();
}

export type AnyTask = Task | DenoisingTask;

export default function run(task: AnyTask): Counts {
  return 'pass' in task ? denoiseTiles(task) : renderTiles(task);
}

function renderTiles({ scene, serial, seed, scratch, turns, ...task }: Task): Counts {
  const renderer = new TileRenderer(scene, scratch, seed);
  const framebuffer = new Framebuffer(task.framebuffer);
  const { tiling } = framebuffer;
  if (serial !== latestSerial) countScene(scene.memory);
  latestSerial = serial;
  for (let turn = Atomics.add(turns, 0, 1); turn < tiling.count; turn = Atomics.add(turns, 0, 1)) {
    const index = tiling.indexForTurn(turn);
    if (framebuffer.isDone(index)) continue;
    renderer.render(tiling.tileAt(index), task.framebuffer);
    framebuffer.finish(index, renderer);
  }
  return renderer.counts;
}
