/** Spreads the denoiser's tiles over a pool of threads, one pass after another. */
import type { Denoised } from '../../render/denoise/denoiser.js';
import { Denoiser, type Noisy } from '../../render/denoise/denoiser.js';
import { countTiles } from '../../render/denoise/tile.js';
import { unlessAborted } from '../../support/abort.js';
import type { DenoisingTask } from './worker.js';

export class DenoisingPool {
  private readonly denoiser: Denoiser;
  private readonly freeScratches: number[] = [];

  constructor(
    private readonly threads: number,
    private readonly run: (task: DenoisingTask) => Promise<unknown>,
    hasHaze: boolean,
  ) {
    this.denoiser = new Denoiser(hasHaze);
  }

  async denoise(image: Noisy, signal?: AbortSignal): Promise<Denoised> {
    const { denoiser, freeScratches: free } = this;
    const { passes, denoised } = denoiser.plan(image);
    for (const pass of passes) {
      signal?.throwIfAborted();
      const turns = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
      const scratches = Array.from(
        { length: Math.min(this.threads, countTiles(pass)) },
        () => free.pop() ?? denoiser.allocateScratch(),
      );
      const { module, memory, scratchBytes } = denoiser;
      const tasks = scratches.map(async (scratch) => {
        await this.run({ pass, module, memory, scratch, scratchBytes, turns });
        free.push(scratch);
      });
      await unlessAborted(Promise.all(tasks), signal).finally(() => Atomics.store(turns, 0, countTiles(pass)));
    }
    return denoised;
  }
}
