/** One image of a scene on a scheduler, with its progress, its checkpoint and its extra images. */

import * as z from 'zod';
import { hashOf } from '../../io/hash.js';
import type { Image } from '../../io/image/image.js';
import { BLOCK_SIDE } from '../../render/film/rounds.js';
import { DENOISING_LAYERS } from '../../render/layers.js';
import { FRAME_OPTIONS, type FrameOptions, frameFor } from '../../scene/frame.js';
import { hasMedium } from '../../scene/model.js';
import { revisionsOfRender } from '../../scene/revisions.js';
import type { Scene } from '../../scene/scene.js';
import { imageSchema } from '../../scene/schema.js';
import { InputError } from '../../support/input-error.js';
import { type Progress, progressSince } from '../../support/progress.js';
import { validate } from '../../support/validate.js';
import type { Checkpoint } from '../schedule/checkpoint.js';
import type { Framebuffer } from '../schedule/framebuffer.js';
import type { Watch } from '../schedule/scheduler.js';
import { type Cost, framebufferFor, type ImageRequest, isAdaptive, type Scheduler } from '../schedule/scheduler.js';
import { type AovName, aovImages, checkAovs, layersFor } from './aovs.js';
import { cropped, widened } from './cropped.js';
import type { RenderStats } from './stats.js';

const PROGRESS_MILLISECONDS = 100;
const SAVING_MILLISECONDS = 1000;

export interface RenderOptions extends FrameOptions {
  /** Default: one for each core, within any CPU quota. It has no effect on the image. */
  readonly threads?: number;
  /** Further images of what the camera's rays hit. */
  readonly aov?: readonly AovName[];
  /** Replaces the scene's `image.denoise`. */
  readonly denoise?: boolean;
  /** The length of the animation that this image is one frame of. Default 1. */
  readonly frames?: number;
  /** Which of the `frames` to render, counted from 0. Default 0. */
  readonly frame?: number;
  /** Times each phase and counts the work, which slows tracing. It changes no float of the image. */
  readonly stats?: boolean;
  /** Aborting it stops the render, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called about ten times a second, and last with a fraction of 1. */
  readonly onProgress?: (progress: Progress) => void;
}

/** @internal */
export const RENDER_OPTIONS = [
  ...FRAME_OPTIONS,
  'aov',
  'denoise',
  'frames',
  'frame',
  'stats',
  'signal',
  'onProgress',
] as const;
/** @internal */
export const MOST_FRAMES = 100_000;

const clockSchema = z.strictObject({
  frames: z.number().int().min(1).max(MOST_FRAMES).default(1),
  frame: z.number().int().min(0).default(0),
});

export interface RenderedImage extends Image {
  /** The extra images that `aov` asked for. */
  readonly aovs: Readonly<Partial<Record<AovName, Image>>>;
  readonly samples: number;
  readonly threads: number;
  /** The time to compile the scene and trace it. */
  readonly seconds: number;
  /** Samples, and mesh vertices, at which an expression was NaN or infinite. No such value is in the pixels. */
  readonly nonFiniteSamples: number;
  /** Rays that ran out of steps on an implicit surface, and were taken to miss it. */
  readonly unresolvedRays: number;
  /** What the render cost, if the option `stats` was set. */
  readonly stats?: RenderStats;
}

/** @internal Where a render saves its tiles, and under what name. */
interface Saving {
  readonly checkpoint: Checkpoint;
  readonly name: string;
}

const isDenoising = ({ model }: Scene, { denoise = model.image.denoise }: RenderOptions): boolean =>
  validate(imageSchema, { denoise }).denoise;

/** @internal A hash that changes with anything that could change the image's floats, and with nothing else. */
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
    ...(isDenoising(scene, options) ? ['denoised'] : []),
    ...revisionsOfRender(scene.model, frame.samples, isDenoising(scene, options)),
  ];
  return hashOf(
    JSON.stringify([scene.bundle().hash, settings, checkAovs(options.aov), scene.clock.index, scene.clock.frames]),
  );
}

/** Reports and saves as the framebuffer fills. What is done is saved if the render is stopped, too. */
async function fillWatched(
  scheduler: Scheduler,
  request: ImageRequest,
  framebuffer: Framebuffer,
  { signal, onProgress }: RenderOptions,
  save?: () => void,
): Promise<{ nonFiniteVertices: number; cost?: Cost }> {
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
  const onStart: Watch['onStart'] = (countCells) => {
    const progressAt = progressSince(performance.now(), framebuffer.fraction);
    report = () =>
      onProgress?.({ ...progressAt(framebuffer.fraction), ...(countCells && { sampledCells: countCells() }) });
    report();
    every(PROGRESS_MILLISECONDS, report);
    if (save) every(SAVING_MILLISECONDS, save);
  };
  const forward = (): void => failure.abort(signal?.reason);
  signal?.throwIfAborted();
  signal?.addEventListener('abort', forward);
  try {
    let cost: Cost | undefined;
    const onCost = (found: Cost): void => {
      cost = found;
    };
    const nonFiniteVertices = await scheduler.fill(request, framebuffer, { signal: failure.signal, onStart, onCost });
    report();
    return { nonFiniteVertices, cost };
  } catch (error) {
    save?.();
    throw error;
  } finally {
    signal?.removeEventListener('abort', forward);
    for (const timer of timers) clearInterval(timer);
  }
}

/** @internal The scene at the frame that `options` ask for, if they ask for one. */
export function atFrame(scene: Scene, options: Pick<RenderOptions, 'frame' | 'frames'>): Scene {
  if (options.frames === undefined) {
    if (options.frame)
      throw new InputError('the option "frame" needs "frames", the length of the animation. Give both.');
    return scene;
  }
  const { frame, frames } = validate(clockSchema, { frame: options.frame, frames: options.frames });
  if (frame < frames) return scene.at({ index: frame, frames });
  throw new InputError(`there is no frame ${frame} among ${frames}. Count from 0.`);
}

const statsOf = ({ seconds, counts, codeBytes }: Cost, { loadSeconds }: Scene, cameraRays: number): RenderStats => ({
  seconds: { load: loadSeconds, ...seconds, write: 0 },
  cameraRays,
  ...counts,
  codeBytes,
});

/** @internal The scheduler outlives the render, and so can serve many. `save` keeps the last tiles too. */
export async function renderOn(
  scheduler: Scheduler,
  still: Scene,
  options: RenderOptions,
  saving?: Saving,
): Promise<RenderedImage & { save?(): void }> {
  const start = performance.now();
  const scene = atFrame(still, options);
  const { model } = scene;
  const counts = options.stats === true;
  if (counts && !scheduler.canCount) throw new InputError('a farm keeps no stats. Render on this machine to see them.');
  const { frame, region } = frameFor(model.image, options);
  const aov = checkAovs(options.aov);
  const isTransparent = model.image.transparent;
  const isDenoised = isDenoising(scene, options);
  const countsSamples = counts && model.image.tolerance !== undefined;
  const names = [
    ...layersFor(countsSamples ? [...aov, 'samples'] : aov, isTransparent),
    ...(isDenoised ? DENOISING_LAYERS : []),
    ...(isDenoised && isTransparent && (hasMedium(model) || model.objects.some(({ isCatcher }) => isCatcher))
      ? (['haze'] as const)
      : []),
  ];
  const request = { scene, frame, layers: [...new Set(names)], counts };
  const denoising = isDenoised ? await import('./denoise.js') : undefined;
  const traced = widened(region, frame, denoising?.DENOISER_REACH ?? 0, isAdaptive(request) ? BLOCK_SIDE : 1);
  const framebuffer = framebufferFor(request, traced);
  const hash = (): string => hashOfRender(scene, options) + (countsSamples ? ' with samples' : '');
  const save = saving?.checkpoint.track({ name: saving.name, hash: hash() }, framebuffer);
  const [radiance, ...others] = framebuffer.shared.layers;
  const whole = new Map(request.layers.map((name, i) => [name, others[i]]));
  const samplesSoFar = (): number =>
    whole.get('samples')?.reduce((total, count) => total + count, 0) ??
    Math.round(framebuffer.fraction * traced.width * traced.height) * frame.samples;
  const resumedSamples = counts ? samplesSoFar() : 0;
  const { nonFiniteVertices, cost } = await fillWatched(scheduler, request, framebuffer, options, save);
  const { nonFiniteSamples, unresolvedRays } = framebuffer.faults();
  const denoised = await denoising
    ?.denoiseOn(scheduler, traced, radiance, whole, options.signal)
    .catch((error: unknown) => {
      save?.();
      throw error;
    });
  const pixels = cropped(denoised?.pixels ?? radiance, traced, region);
  const layers = new Map(
    layersFor(aov, isTransparent).map((name) => [name, cropped(whole.get(name) as Float32Array, traced, region)]),
  );
  return {
    width: region.width,
    height: region.height,
    pixels,
    alpha: denoised?.alpha
      ? cropped(denoised.alpha, traced, region)
      : isTransparent
        ? layers.get('coverage')
        : undefined,
    exposure: model.image.exposure,
    tonemap: model.image.tonemap,
    ...(model.image.dither && { dither: { x: region.x, y: region.y } }),
    aovs: aovImages(aov, layers, region, frame.samples),
    samples: frame.samples,
    threads: scheduler.threads,
    seconds: (performance.now() - start) / 1000,
    nonFiniteSamples: nonFiniteSamples + nonFiniteVertices,
    unresolvedRays,
    ...(counts && cost && { stats: statsOf(cost, scene, samplesSoFar() - resumedSamples) }),
    ...(save && { save }),
  };
}
