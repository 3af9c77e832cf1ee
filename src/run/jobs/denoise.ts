/** Denoising a render. A crop is traced with a margin, so that its floats are those of the whole image. */
import type { Frame } from '../../render/camera.js';
import { DENOISER_REACH } from '../../render/denoise/denoiser.js';
import type { LayerName } from '../../render/layers.js';
import type { Rectangle } from '../../render/tile-renderer.js';
import type { Scheduler } from '../schedule/scheduler.js';
import { Threads } from '../schedule/threads.js';

export function withMargin(region: Rectangle, frame: Frame): Rectangle {
  const [x, y] = [region.x, region.y].map((start) => Math.max(0, start - DENOISER_REACH));
  return {
    x,
    y,
    width: Math.min(frame.width, region.x + region.width + DENOISER_REACH) - x,
    height: Math.min(frame.height, region.y + region.height + DENOISER_REACH) - y,
  };
}

/** A farm's image is denoised on this machine, by threads that last only so long. */
export async function denoiseOn(
  scheduler: Scheduler,
  { width, height }: Rectangle,
  radiance: Float32Array,
  layers: ReadonlyMap<LayerName, Float32Array>,
  signal?: AbortSignal,
): Promise<Float32Array> {
  const threads = scheduler instanceof Threads ? scheduler : new Threads();
  try {
    return await threads.denoise({ width, height, buffers: new Map([...layers, ['radiance', radiance]]) }, signal);
  } finally {
    if (threads !== scheduler) await threads.close();
  }
}
