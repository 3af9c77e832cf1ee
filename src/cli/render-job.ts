/** One scene to its files: a still image, numbered frames, or an animation. */
import { readFile } from 'node:fs/promises';
import type { OnRead } from '../files/files.js';
import { hashOf } from '../files/hash.js';
import { writeWhole } from '../files/output-file.js';
import { type AnimationFormat, animationFormatFor } from '../formats/image/animation.js';
import type { Image, ImageFormat, WriteOptions } from '../formats/image/image.js';
import { checkImageOutput, writeImage } from '../formats/image/write-image.js';
import { type AovName, checkAovs } from '../jobs/aovs.js';
import { hashOfRender, type RenderedImage, renderOn } from '../jobs/render-image.js';
import { type FrameOptions, frameFor } from '../scene/frame.js';
import { loadScene, type Scene } from '../scene/load.js';
import { VERSION_HINT } from '../scene/versions.js';
import type { Checkpoint } from '../schedule/checkpoint.js';
import type { Faults } from '../schedule/framebuffer.js';
import type { Scheduler } from '../schedule/scheduler.js';
import { InputError } from '../support/input-error.js';
import { interruptible } from './interrupt.js';
import type { Job } from './jobs.js';
import { type OutputFlags, tellersFor } from './output.js';
import { aovFileOf, frameFileOf, isJoined } from './outputs.js';
import { loadOptionsFrom, type SceneFlags } from './scene-flags.js';

export interface JobFlags extends OutputFlags, SceneFlags, FrameOptions, Pick<WriteOptions, 'depth'> {
  readonly aov?: readonly AovName[];
  readonly frames?: number;
}

interface JobContext {
  readonly scheduler: Scheduler;
  readonly checkpoint: Checkpoint;
  /** Set if the job is one of several, so that a finished image is worth a record. */
  readonly isBatch: boolean;
  /** Stops the job as Ctrl-C would. */
  readonly signal?: AbortSignal;
  readonly onRead?: OnRead;
  /** `isRestored` says that the work up to `fraction` was done by an earlier run. */
  report(fraction: number, isRestored: boolean): void;
}

export interface JobResult extends Job, Faults {
  readonly aovs?: Readonly<Record<string, string>>;
  readonly frames?: number;
  /** Those of an animation. */
  readonly files?: readonly string[];
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  readonly threads: number;
  readonly seconds: number;
}

/** What a checkpoint keeps of a finished frame: its faults, and the hash of each file or the encoded frames themselves. */
interface Finished extends Faults {
  readonly contents: readonly string[];
}

const hashOfFile = (file: string): Promise<string | undefined> => readFile(file).then(hashOf, () => undefined);

class Rendering {
  private readonly aovs: readonly AovName[];
  private readonly count: number;
  private readonly isJoined: boolean;

  constructor(
    private readonly job: Job,
    private readonly flags: JobFlags,
    private readonly context: JobContext,
  ) {
    this.aovs = checkAovs(flags.aov);
    this.count = flags.frames ?? 1;
    this.isJoined = flags.frames !== undefined && isJoined(job.output);
  }

  async run(): Promise<JobResult> {
    const { job, flags, context } = this;
    // A large mesh takes a while to read, so the output is checked first, and again once its size is known.
    await checkImageOutput(this.filesOf(0)[0], { width: 1, height: 1 }, flags);
    const scene = await loadScene(job.scene, { ...loadOptionsFrom(flags), onRead: context.onRead });
    const { frame, region } = frameFor(scene.model.image, flags);
    const format = await this.check(scene);
    const start = performance.now();
    const faults = { nonFiniteSamples: 0, unresolvedRays: 0 };
    await interruptible(async (interrupt) => {
      if (!scene.version) tellersFor(flags).note(`${job.scene}: ${VERSION_HINT}`);
      const signal = context.signal ? AbortSignal.any([interrupt, context.signal]) : interrupt;
      for (let index = 0; index < this.count; index++) {
        signal.throwIfAborted();
        const { nonFiniteSamples, unresolvedRays } = await this.finishFrame(scene, index, format, signal);
        faults.nonFiniteSamples += nonFiniteSamples;
        faults.unresolvedRays += unresolvedRays;
      }
      if (this.isJoined) await this.join(scene, region, signal);
    });
    const [, ...aovFiles] = this.filesOf(0);
    const files =
      flags.frames && Array.from({ length: this.isJoined ? 1 : this.count }, (_, index) => this.filesOf(index)[0]);
    return {
      ...job,
      aovs: aovFiles.length > 0 ? Object.fromEntries(this.aovs.map((name, i) => [name, aovFiles[i]])) : undefined,
      ...(files && { frames: flags.frames, files }),
      width: region.width,
      height: region.height,
      samples: frame.samples,
      threads: context.scheduler.threads,
      seconds: (performance.now() - start) / 1000,
      ...faults,
    };
  }

  /** The image's, and then each extra image's. */
  private filesOf(index: number): string[] {
    const { output } = this.job;
    const file = this.flags.frames === undefined || this.isJoined ? output : frameFileOf(output, index, this.count);
    return [file, ...this.aovs.map((name) => aovFileOf(file, name))];
  }

  private async check({ model, notices }: Scene): Promise<ImageFormat> {
    const { job, flags } = this;
    const { note, warn } = tellersFor(this.flags);
    const formats: ImageFormat[] = [];
    for (const file of this.filesOf(0))
      formats.push(await checkImageOutput(file, frameFor(model.image, flags).region, flags));
    const [format] = formats;
    const { mostFps = Infinity } = (this.isJoined && animationFormatFor(job.output)) || {};
    if (model.animation.fps > mostFps) {
      throw new InputError(
        `${format.name} plays at most ${mostFps} frames a second. Lower --fps, or write numbered images.`,
        { file: job.output },
      );
    }
    if (model.image.transparent && !format.hasAlpha)
      warn(`${job.output}: ${format.name} has no alpha, so the transparent background is written as black.`);
    if (this.count > 1 && !model.usesTime)
      warn(`${job.scene} never uses time or phase, so its frames are all the same.`);
    for (const notice of notices) note(`${job.scene}: ${notice}`);
    return format;
  }

  private async finishFrame(still: Scene, index: number, format: ImageFormat, signal: AbortSignal): Promise<Faults> {
    const { flags, count, context } = this;
    const { checkpoint, scheduler, report } = context;
    const clock = { index, frames: count };
    const item = { name: `frame ${index}`, hash: `${hashOfRender({ ...still, clock }, flags)} ${flags.depth ?? ''}` };
    const earlier = await this.verified(checkpoint.earlierResult(item), index);
    if (earlier) {
      report((index + 1) / count, true);
      return earlier;
    }
    let isFirstReport = true;
    const onProgress = ({ fraction }: { fraction: number }): void => {
      // This thread is idle once tracing starts, so that is the time to load the encoder.
      format.prepare?.();
      report((index + fraction) / count, isFirstReport && fraction > 0);
      isFirstReport = false;
    };
    const image = await renderOn(
      scheduler,
      still.at(clock),
      { ...flags, signal, onProgress },
      { checkpoint, name: item.name },
    );
    try {
      const contents = await this.write(image, index, format, signal);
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
    return this.context.isBatch || this.flags.frames !== undefined;
  }

  private async write(
    image: RenderedImage,
    index: number,
    format: ImageFormat,
    signal: AbortSignal,
  ): Promise<string[]> {
    const images = [image, ...this.aovs.map((name) => image.aovs[name] as Image)];
    const contents: string[] = [];
    const options = { depth: this.flags.depth, signal };
    for (const [i, file] of this.filesOf(index).entries()) {
      if (this.isJoined)
        contents.push(Buffer.concat([...(await format.encode(images[i], options))]).toString('base64'));
      else {
        await writeImage(images[i], file, options);
        if (this.needsRecord) contents.push((await hashOfFile(file)) ?? '');
      }
    }
    return contents;
  }

  /** A frame counts as finished only while its files are still as they were written. */
  private async verified(result: Buffer | undefined, index: number): Promise<Finished | undefined> {
    const finished: Finished | undefined = result && JSON.parse(result.toString());
    if (!finished || this.isJoined) return finished;
    const hashes = await Promise.all(this.filesOf(index).map(hashOfFile));
    return hashes.every((hash, i) => hash === finished.contents[i]) ? finished : undefined;
  }

  private async join(
    { model }: Scene,
    { width, height }: Pick<Image, 'width' | 'height'>,
    signal: AbortSignal,
  ): Promise<void> {
    const { join } = animationFormatFor(this.job.output) as AnimationFormat;
    for (const [i, file] of this.filesOf(0).entries()) {
      const still = (index: number): Buffer =>
        Buffer.from(JSON.parse(this.context.checkpoint.result(`frame ${index}`).toString()).contents[i], 'base64');
      const hasAlpha = i === 0 && model.image.transparent;
      await writeWhole(
        file,
        join({ width, height, hasAlpha, fps: model.animation.fps, count: this.count, still }),
        signal,
      );
    }
  }
}

export const renderJob = (job: Job, flags: JobFlags, context: JobContext): Promise<JobResult> =>
  new Rendering(job, flags, context).run();
