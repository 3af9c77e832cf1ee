import { hashOf } from '../files/hash.js';
import type { Image } from '../formats/image/image.js';
import { type FrameOptions, frameFor } from '../scene/frame.js';
import type { Scene } from '../scene/load.js';
import type { Checkpoint } from '../schedule/checkpoint.js';
import type { Framebuffer } from '../schedule/framebuffer.js';
import { framebufferFor, type ImageRequest, type Scheduler } from '../schedule/scheduler.js';
import { Threads } from '../schedule/threads.js';
import { type Progress, progressSince } from '../support/progress.js';
import { type AovName, aovImages, checkAovs, layersFor } from './aovs.js';

const PROGRESS_MILLISECONDS = 100;
const SAVING_MILLISECONDS = 1000;

export interface RenderOptions extends FrameOptions {
  /** Default: one for each core. It has no effect on the image. */
  readonly threads?: number;
  /** Further images of what the camera's rays hit. */
  readonly aov?: readonly AovName[];
  /** Aborting it stops the render, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called about ten times a second, and last with a fraction of 1. */
  readonly onProgress?: (progress: Progress) => void;
}

export interface RenderedImage extends Image {
  /** Those that were asked for. */
  readonly aovs: Readonly<Partial<Record<AovName, Image>>>;
  readonly samples: number;
  readonly threads: number;
  /** For compiling the scene and tracing it. */
  readonly seconds: number;
  /** Samples, and mesh vertices, at which an expression was NaN or infinite. No such value is in the pixels. */
  readonly nonFiniteSamples: number;
  /** Rays that ran out of steps on an implicit surface, and were taken to miss it. */
  readonly unresolvedRays: number;
}

/** @internal Where a render saves its tiles, and under what name. */
interface Saving {
  readonly checkpoint: Checkpoint;
  readonly name: string;
}

/** It changes with anything that could change the image's floats, and with nothing else that a run can vary. */
export function hashOfRender(scene: Scene, options: RenderOptions): string {
  const { frame, region } = frameFor(scene.model.image, options);
  const settings = [
    frame.width,
    frame.height,
    frame.samples,
    `${frame.seed}`,
    region.x,
    region.y,
    region.width,
    region.height,
  ];
  return hashOf(
    JSON.stringify([scene.bundle().hash, settings, checkAovs(options.aov), scene.clock.index, scene.clock.frames]),
  );
}

/** Reports and saves as the canvas fills. What is done is saved if the render is stopped, too. */
async function fillWatched(
  scheduler: Scheduler,
  request: ImageRequest,
  framebuffer: Framebuffer,
  { signal, onProgress }: RenderOptions,
  save?: () => void,
): Promise<number> {
  const failure = new AbortController();
  const timers: NodeJS.Timeout[] = [];
  const every = (milliseconds: number, action: () => void): void => {
    const guarded = (): void => {
      try {
        action();
      } catch (error) {
        failure.abort(error);
      }
    };
    timers.push(setInterval(guarded, milliseconds));
  };
  let report = (): void => {};
  const onStart = (): void => {
    const progressAt = progressSince(performance.now(), framebuffer.fraction);
    report = () => onProgress?.(progressAt(framebuffer.fraction));
    report();
    every(PROGRESS_MILLISECONDS, report);
    if (save) every(SAVING_MILLISECONDS, save);
  };
  const forward = (): void => failure.abort(signal?.reason);
  signal?.throwIfAborted();
  signal?.addEventListener('abort', forward);
  try {
    const nonFiniteVertices = await scheduler.fill(request, framebuffer, { signal: failure.signal, onStart });
    report();
    return nonFiniteVertices;
  } catch (error) {
    save?.();
    throw error;
  } finally {
    signal?.removeEventListener('abort', forward);
    for (const timer of timers) clearInterval(timer);
  }
}

/** @internal The scheduler outlives the render, and so can serve many. `save` keeps the last tiles too. */
export async function renderOn(
  scheduler: Scheduler,
  scene: Scene,
  options: RenderOptions,
  saving?: Saving,
): Promise<RenderedImage & { save?(): void }> {
  const start = performance.now();
  const { model } = scene;
  const { frame, region } = frameFor(model.image, options);
  const aov = checkAovs(options.aov);
  const isTransparent = model.image.transparent;
  const names = layersFor(aov, isTransparent);
  const request = { scene, frame, layers: names };
  const framebuffer = framebufferFor(request, region);
  const save = saving?.checkpoint.track({ name: saving.name, hash: hashOfRender(scene, options) }, framebuffer);
  const nonFiniteVertices = await fillWatched(scheduler, request, framebuffer, options, save);
  const [pixels, ...others] = framebuffer.shared.layers;
  const { nonFiniteSamples, unresolvedRays } = framebuffer.faults();
  const layers = new Map(names.map((name, i) => [name, others[i]]));
  return {
    width: region.width,
    height: region.height,
    pixels,
    alpha: isTransparent ? layers.get('coverage') : undefined,
    exposure: model.image.exposure,
    tonemap: model.image.tonemap,
    aovs: aovImages(aov, layers, region),
    samples: frame.samples,
    threads: scheduler.threads,
    seconds: (performance.now() - start) / 1000,
    nonFiniteSamples: nonFiniteSamples + nonFiniteVertices,
    unresolvedRays,
    ...(save && { save }),
  };
}

/**
 * Renders a scene on worker threads.
 * @throws InputError for options that are out of range.
 */
export async function render(scene: Scene, options: RenderOptions = {}): Promise<RenderedImage> {
  frameFor(scene.model.image, options);
  options.signal?.throwIfAborted();
  const pool = new Threads(options.threads);
  try {
    return await renderOn(pool, scene, options);
  } finally {
    await pool.close();
  }
}
