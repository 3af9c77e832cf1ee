import { availableParallelism } from 'node:os';
import * as z from 'zod';
import type { Image } from '../formats/image.js';
import { compileModel } from '../scene/compile.js';
import { type FrameOptions, frameFor } from '../scene/frame.js';
import type { Scene } from '../scene/load.js';
import { type Progress, progressSince } from '../support/progress.js';
import { validate } from '../support/validate.js';
import { perform } from '../support/work.js';
import { type AovName, aovImages, checkAovs, layersFor } from './aovs.js';
import { Threads } from './threads.js';
import { Tiling } from './tiles.js';

export const MAXIMUM_THREADS = 512;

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

const threadsSchema = z.strictObject({ threads: z.number().int().min(1).max(MAXIMUM_THREADS) });

/** Starts no more threads than `most`. The caller closes them. */
export function startThreads(threads = availableParallelism(), most = MAXIMUM_THREADS): Threads {
  return new Threads(Math.min(validate(threadsSchema, { threads }).threads, most));
}

/** Renders on threads that outlive the render, and so can serve many. After an abort they must be closed. */
export async function renderOn(pool: Threads, { model }: Scene, options: RenderOptions): Promise<RenderedImage> {
  const { signal, onProgress } = options;
  const start = performance.now();
  const { frame, region } = frameFor(model.image, options);
  const [aov, isTransparent] = [checkAovs(options.aov), model.image.transparent];
  const names = layersFor(aov, isTransparent);
  const compilation = await perform(compileModel(model, frame, names), signal);
  const progressAt = progressSince(performance.now());
  const onPixelsDone = (count: number): void => onProgress?.(progressAt(count / (region.width * region.height)));
  const {
    layers: [pixels, ...others],
    nonFiniteSamples,
    unresolvedRays,
  } = await pool.run({ ...compilation, region }, { signal, onPixelsDone });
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
    threads: pool.count,
    seconds: (performance.now() - start) / 1000,
    nonFiniteSamples: nonFiniteSamples + compilation.nonFiniteVertices,
    unresolvedRays,
  };
}

/**
 * Renders a scene on worker threads.
 * @throws InputError for options that are out of range.
 */
export async function render(scene: Scene, options: RenderOptions = {}): Promise<RenderedImage> {
  const { frame, region } = frameFor(scene.model.image, options);
  options.signal?.throwIfAborted();
  const threads = options.threads ?? availableParallelism();
  const pool = startThreads(threads, new Tiling(region, frame.samples).count);
  try {
    return { ...(await renderOn(pool, scene, options)), threads };
  } finally {
    await pool.close();
  }
}
