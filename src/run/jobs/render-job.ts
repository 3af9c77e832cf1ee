/** Renders one scene to its files: a still image, numbered frames, or an animation. */

import type { OnRead } from '../../io/files.js';
import { hashOfFile } from '../../io/hash.js';
import { type AnimationFormat, animationFormatFor } from '../../io/image/animation.js';
import type { Image, ImageFormat } from '../../io/image/image.js';
import { checkImageOutput } from '../../io/image/write-image.js';
import type { Parts } from '../../io/output-file.js';
import type { OutputSet } from '../../io/output-set.js';
import { adoptOutputs, checkOutputs, refuseInputs, writeOutputs } from '../../io/outputs.js';
import { frameFor } from '../../scene/frame.js';
import { type Loading, load } from '../../scene/load.js';
import { isLoaded, type Scene } from '../../scene/scene.js';
import { InputError } from '../../support/input-error.js';
import { optionName } from '../../support/option-names.js';
import type { Advance, Progress } from '../../support/progress.js';
import { loggerOf, stoppably } from '../../support/supervision.js';
import type { Checkpoint } from '../schedule/checkpoint.js';
import type { Faults } from '../schedule/framebuffer.js';
import type { Scheduler } from '../schedule/scheduler.js';
import { type AovName, checkAovs } from './aovs.js';
import type { FileOptions, FileResult } from './file-options.js';
import { filesOf, isJoined } from './outputs.js';
import type { Job } from './plan.js';
import { hashOfRender, type RenderedImage, renderOn } from './render-image.js';
import { addStats, type RenderStats } from './stats.js';

interface JobContext {
  readonly scheduler: Scheduler;
  readonly checkpoint: Checkpoint;
  /** Set if the job is one of several, so that a finished image is worth a record. */
  readonly isBatch: boolean;
  /** The files that the other jobs read. */
  readonly otherInputs?: readonly string[];
  readonly onRead?: OnRead;
  /** `isRestored` says that the work up to `fraction` was done by an earlier run. */
  report(advance: Advance, isRestored: boolean): void;
}

/** What a checkpoint keeps of a finished frame: its faults, and the hash of each file or the encoded frames themselves. */
interface Finished extends Faults {
  readonly contents: readonly string[];
}

const finishedIn = (result: Buffer | undefined): Finished | undefined => result && JSON.parse(result.toString());

export const loadingFor = ({ noise, set, up, material, fps, time }: FileOptions): Loading => ({
  noise,
  up,
  material,
  set: {
    ...set,
    ...(fps !== undefined && { 'animation.fps': fps }),
    ...(time !== undefined && { 'animation.start': time }),
  },
});

function sceneOf(source: Job['source'], options: FileOptions, onRead?: OnRead): Scene | Promise<Scene> {
  if (!isLoaded(source)) return load(source, { ...loadingFor(options), onRead });
  const { noise, up, material, set = {} } = loadingFor(options);
  if ((noise ?? up ?? material) === undefined && Object.keys(set).length === 0) return source;
  throw new InputError(
    'noise, set, up, material, fps and time change a scene as it loads. Give the scene as a path or as data.',
  );
}

/** A job's files: one set for each numbered frame, or else one in all. */
export function setsOf({ output, isNamed }: Job, options: FileOptions, checkpoint: Checkpoint): OutputSet[] {
  const isOneFile = options.frames !== undefined && isJoined(output);
  return Array.from({ length: isOneFile ? 1 : (options.frames ?? 1) }, (_, index) => {
    const finished = isOneFile ? undefined : finishedIn(checkpoint.anyResult(`frame ${index}`));
    const files = filesOf(output, index, options);
    return { kind: 'render', files, named: isNamed ? [output] : [], vouched: finished?.contents };
  });
}

class Rendering {
  private readonly aovs: readonly AovName[];
  private readonly count: number;
  private readonly isJoined: boolean;
  private readonly sets: readonly OutputSet[];
  private inputs: readonly string[] = [];
  /** The stats of the frames so far, if they were asked for. */
  private stats: RenderStats | undefined;
  private writeSeconds = 0;

  constructor(
    private readonly job: Job,
    private readonly options: FileOptions,
    private readonly context: JobContext,
  ) {
    this.aovs = checkAovs(options.aov);
    this.count = options.frames ?? 1;
    this.isJoined = options.frames !== undefined && isJoined(job.output);
    this.sets = setsOf(job, options, context.checkpoint).map((set) => ({ ...set, spared: context.otherInputs }));
  }

  async run(): Promise<FileResult> {
    const { job, options, context } = this;
    // A large mesh takes a while to read, so the output is checked first, and again once its size is known.
    await checkImageOutput(this.sets[0].files[0], { width: 1, height: 1 }, options);
    const scene = await sceneOf(job.source, options, context.onRead);
    const { frame, region } = frameFor(scene.model.image, options);
    this.inputs = scene.inputs;
    refuseInputs([context.checkpoint.file], this.inputs);
    await checkOutputs(this.sets, this.inputs);
    const format = await this.check(scene);
    const start = performance.now();
    const faults = { nonFiniteSamples: 0, unresolvedRays: 0 };
    await stoppably(options, async (signal) => {
      for (let index = 0; index < this.count; index++) {
        signal.throwIfAborted();
        const { nonFiniteSamples, unresolvedRays } = await this.finishFrame(scene, index, format, signal);
        faults.nonFiniteSamples += nonFiniteSamples;
        faults.unresolvedRays += unresolvedRays;
      }
      if (this.isJoined) await this.writing(() => this.join(scene, region, signal));
    });
    const { stats } = this;
    const [, ...aovFiles] = this.sets[0].files;
    return {
      scene: job.scene,
      output: job.output,
      aovs: aovFiles.length > 0 ? Object.fromEntries(this.aovs.map((name, i) => [name, aovFiles[i]])) : undefined,
      ...(options.frames && { frames: options.frames, files: this.sets.map(({ files }) => files[0]) }),
      width: region.width,
      height: region.height,
      samples: frame.samples,
      threads: context.scheduler.threads,
      seconds: (performance.now() - start) / 1000,
      ...faults,
      ...(stats && { stats: { ...stats, seconds: { ...stats.seconds, write: this.writeSeconds } } }),
    };
  }

  private async writing<T>(write: () => Promise<T>): Promise<T> {
    const start = performance.now();
    const result = await write();
    this.writeSeconds += (performance.now() - start) / 1000;
    return result;
  }

  private async check({ model, notices, warnings }: Scene): Promise<ImageFormat> {
    const { job, options } = this;
    const { note, warn } = loggerOf(this.options);
    // The extra images have the same extension, and `checkOutputs` has tried their files.
    const format = await checkImageOutput(this.sets[0].files[0], frameFor(model.image, options).region, options);
    const { mostFps = Infinity } = (this.isJoined && animationFormatFor(job.output)) || {};
    if (model.animation.fps > mostFps) {
      throw new InputError(
        `${format.name} plays at most ${mostFps} frames a second. Lower ${optionName('fps')}, or write numbered images.`,
        { file: job.output },
      );
    }
    if (model.image.transparent && !format.hasAlpha)
      warn(`${job.output}: ${format.name} has no alpha, so the transparent background is written as black.`);
    if (this.count > 1 && !model.usesTime)
      warn(`${job.scene} never uses time or phase, so its frames are all the same.`);
    for (const warning of warnings) warn(warning);
    for (const notice of notices) note(`${job.scene}: ${notice}`);
    return format;
  }

  private async finishFrame(still: Scene, index: number, format: ImageFormat, signal: AbortSignal): Promise<Faults> {
    const { options, count, context } = this;
    const { checkpoint, scheduler, report } = context;
    const clock = { index, frames: count };
    const item = {
      name: `frame ${index}`,
      hash: `${hashOfRender({ ...still, clock }, options)} ${options.depth ?? ''}`,
    };
    const earlier = await this.verified(finishedIn(checkpoint.earlierResult(item)), index);
    if (earlier) {
      if (!this.isJoined) await adoptOutputs(this.sets[index]);
      report({ fraction: (index + 1) / count }, true);
      return earlier;
    }
    let isFirstReport = true;
    const onProgress = ({ fraction, ...rest }: Progress): void => {
      // This thread is idle once tracing starts, so that is the time to load the encoder.
      format.prepare?.();
      report({ ...rest, fraction: (index + fraction) / count }, isFirstReport && fraction > 0);
      isFirstReport = false;
    };
    const image = await renderOn(
      scheduler,
      still,
      { ...options, frame: index, frames: count, signal, onProgress },
      { checkpoint, name: item.name },
    );
    if (image.stats) this.stats = this.stats ? addStats(this.stats, image.stats) : image.stats;
    try {
      const contents = await this.writing(() => this.write(image, index, format, signal));
      const finished: Finished = {
        nonFiniteSamples: image.nonFiniteSamples,
        unresolvedRays: image.unresolvedRays,
        contents,
      };
      if (this.needsRecord && !checkpoint.keep(item, Buffer.from(JSON.stringify(finished))) && this.isJoined) {
        throw new Error(`${this.job.output} could not be made, because its frames cannot be saved.`);
      }
      return finished;
    } catch (error) {
      image.save?.();
      throw error;
    }
  }

  private get needsRecord(): boolean {
    return this.context.isBatch || this.options.frames !== undefined;
  }

  private async write(
    image: RenderedImage,
    index: number,
    format: ImageFormat,
    signal: AbortSignal,
  ): Promise<string[]> {
    const images = [image, ...this.aovs.map((name) => image.aovs[name] as Image)];
    const { depth } = this.options;
    const encode = (i: number) => format.encode(images[i], { depth, signal });
    const contents: string[] = [];
    if (this.isJoined) {
      for (const i of images.keys()) contents.push(Buffer.concat([...(await encode(i))]).toString('base64'));
      return contents;
    }
    await writeOutputs(this.sets[index], this.inputs, encode, signal);
    for (const file of this.needsRecord ? this.sets[index].files : []) contents.push((await hashOfFile(file)) ?? '');
    return contents;
  }

  /** A frame counts as finished only while its files are still as they were written. */
  private async verified(finished: Finished | undefined, index: number): Promise<Finished | undefined> {
    if (!finished || this.isJoined) return finished;
    const hashes = await Promise.all(this.sets[index].files.map(hashOfFile));
    return hashes.every((hash, i) => hash === finished.contents[i]) ? finished : undefined;
  }

  private async join(
    { model }: Scene,
    { width, height }: Pick<Image, 'width' | 'height'>,
    signal: AbortSignal,
  ): Promise<void> {
    const { join } = animationFormatFor(this.job.output) as AnimationFormat;
    const encode = (i: number): Parts => {
      const still = (index: number): Buffer =>
        Buffer.from(JSON.parse(this.context.checkpoint.result(`frame ${index}`).toString()).contents[i], 'base64');
      const hasAlpha = i === 0 && model.image.transparent;
      return join({ width, height, hasAlpha, fps: model.animation.fps, count: this.count, still });
    };
    await writeOutputs(this.sets[0], this.inputs, encode, signal);
  }
}

export const renderJob = (job: Job, options: FileOptions, context: JobContext): Promise<FileResult> =>
  new Rendering(job, options, context).run();
