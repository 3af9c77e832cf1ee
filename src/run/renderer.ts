/** Rendering, for programs: one image, files, or many of either on a pool that stays warm. */
import type { Derived } from '../io/output-set.js';
import { frameFor } from '../scene/frame.js';
import { checkScene, type Scene } from '../scene/scene.js';
import { unlessAborted } from '../support/abort.js';
import { InputError } from '../support/input-error.js';
import { takeOptions } from '../support/options.js';
import { renderBatch } from './jobs/batch.js';
import { FILE_OPTIONS, type FileOptions, type FileOutcome } from './jobs/file-options.js';
import { planJobs, type Scenes } from './jobs/plan.js';
import { RENDER_OPTIONS, type RenderedImage, type RenderOptions, renderOn } from './jobs/render-image.js';
import { causeOf, openScheduler, POOL_OPTIONS, type PoolOptions, withScheduler } from './jobs/scheduling.js';
import { watchJobs } from './jobs/watch.js';
import type { Scheduler } from './schedule/scheduler.js';

/** A pool of threads, or a link to a farm, that serves many renders. They run one at a time, in the order asked. */
export interface Renderer {
  render(scene: Scene, options?: Omit<RenderOptions, 'threads'>): Promise<RenderedImage>;
  renderToFiles(scenes: Scenes, options?: FileOptions): Promise<FileOutcome[]>;
  /** Waits for the renders that have been asked for, and then frees the pool. */
  close(): Promise<void>;
}

/** The image and its extra images remember the scene's files, so that `writeImage` can refuse to replace one. */
async function imageOf(scheduler: Scheduler, scene: Scene, options: RenderOptions): Promise<RenderedImage> {
  const image = await renderOn(scheduler, scene, options);
  const derived: Derived = { inputs: scene.inputs };
  for (const each of [image, ...Object.values(image.aovs)]) Object.assign(each, derived);
  return image;
}

/** Checks the jobs now, and gives the work of rendering them. */
function filesWork(scenes: Scenes, options: FileOptions): (scheduler: Scheduler) => Promise<FileOutcome[]> {
  const { jobs, isBatch } = planJobs(scenes, options);
  if (options.watch) return (scheduler) => watchJobs(() => planJobs(scenes, options).jobs, scheduler, options);
  return (scheduler) => renderBatch({ jobs, isBatch: isBatch || Array.isArray(scenes), scheduler }, options);
}

/**
 * Renders a scene on worker threads, which it starts and ends. For many renders, `createRenderer` is faster.
 * @throws InputError for options that are out of range.
 */
export async function render(scene: Scene, given: RenderOptions = {}): Promise<RenderedImage> {
  const options = takeOptions('render', given, [...RENDER_OPTIONS, 'threads'], ['footprint']);
  frameFor(checkScene(scene).model.image, options);
  options.signal?.throwIfAborted();
  return withScheduler({ threads: options.threads }, (scheduler) => imageOf(scheduler, scene, options));
}

/**
 * Does what the command `render` does: it writes stills or animations, and keeps checkpoints to resume from. Given a
 * list or a folder, it reports a bad scene in that scene's outcome, and goes on to the rest.
 * @throws InputError for a bad option or output, or for a bad scene that is given alone.
 */
export async function renderToFiles(scenes: Scenes, given: FileOptions & PoolOptions = {}): Promise<FileOutcome[]> {
  const options = takeOptions(
    'renderToFiles',
    given,
    [...FILE_OPTIONS, ...POOL_OPTIONS],
    ['interruptible', 'onResumable'],
  );
  return withScheduler(options, filesWork(scenes, options));
}

/**
 * Starts a pool of threads, or joins a farm as a client. Close it when you are done.
 * @throws InputError for options that are out of range.
 */
export function createRenderer(given: PoolOptions = {}): Renderer {
  const poolOptions = takeOptions('createRenderer', given, [...POOL_OPTIONS, 'onNote', 'onWarning']);
  const { onNote, onWarning } = poolOptions;
  const opening = openScheduler(poolOptions);
  let latest: Promise<unknown> = opening.catch(() => {});
  let closing: Promise<void> | undefined;

  function inTurn<T>(signal: AbortSignal | undefined, work: (scheduler: Scheduler) => Promise<T>): Promise<T> {
    if (closing) throw new InputError('this renderer is closed. Make another with createRenderer.');
    const earlier = latest;
    const result = unlessAborted(earlier, signal)
      .then(async () => work(await opening))
      .catch((error: unknown) => Promise.reject(causeOf(error)));
    latest = Promise.allSettled([earlier, result]).then(() => {});
    return result;
  }

  return {
    async render(scene, given = {}) {
      const options = takeOptions('renderer.render', given, RENDER_OPTIONS, ['footprint']);
      frameFor(checkScene(scene).model.image, options);
      return inTurn(options.signal, (scheduler) => imageOf(scheduler, scene, options));
    },
    async renderToFiles(scenes, given = {}) {
      const options = takeOptions('renderer.renderToFiles', given, FILE_OPTIONS);
      return inTurn(options.signal, filesWork(scenes, { onNote, onWarning, ...options }));
    },
    close() {
      closing ??= latest.then(async () => (await opening).close());
      return closing;
    },
  };
}
