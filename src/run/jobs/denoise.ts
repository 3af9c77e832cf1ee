/** Denoising a render. */
import type { Denoised } from '../../render/denoise/denoiser.js';
import type { LayerName } from '../../render/layers.js';
import type { Rectangle } from '../../render/tile-renderer.js';
import type { Scheduler } from '../schedule/scheduler.js';
import { Threads } from '../schedule/threads.js';

export { DENOISER_REACH } from '../../render/denoise/denoiser.js';

/** A farm's image is denoised on this machine, by threads that last only so long. */
export async function denoiseOn(
  scheduler: Scheduler,
  { width, height }: Rectangle,
  radiance: Float32Array,
  layers: ReadonlyMap<LayerName, Float32Array>,
  signal?: AbortSignal,
): Promise<Denoised> {
  const threads = scheduler instanceof Threads ? scheduler : new Threads();
  try {
    return await threads.denoise({ width, height, buffers: new Map([...layers, ['radiance', radiance]]) }, signal);
  } finally {
    if (threads !== scheduler) await threads.close();
  }
}
