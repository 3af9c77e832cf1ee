import { extname } from 'node:path';
import type { Image, WriteOptions } from '../formats/image.js';
import { checkImageOutput, writeImage } from '../formats/write-image.js';
import { type FrameOptions, frameFor } from '../scene/frame.js';
import { loadScene } from '../scene/load.js';
import { type AovName, checkAovs } from '../schedule/aovs.js';
import { render } from '../schedule/render.js';
import type { Faults } from '../schedule/worker.js';
import { lazy } from '../support/lazy.js';
import { interruptible } from './interrupt.js';
import { type Job, planJobs } from './jobs.js';
import { counted, Interrupted, type OutputFlags, printJson, printMessage, reportFailure } from './output.js';
import { withProgress } from './progress.js';
import { loadOptionsFrom, type SceneFlags } from './scene-flags.js';

interface RenderFlags extends OutputFlags, SceneFlags, FrameOptions, Pick<WriteOptions, 'depth'> {
  readonly output?: string;
  readonly threads?: number;
  readonly aov?: readonly AovName[];
}

export function warnOfFaults(file: string, { nonFiniteSamples, unresolvedRays }: Faults): void {
  if (nonFiniteSamples > 0) {
    const remedy = 'Look for a division by 0, or sqrt, log or pow of a negative number.';
    printMessage(
      `warning: ${file}: an expression was NaN or infinite at ${counted(nonFiniteSamples, 'sample')}, and those values were left out. ${remedy}`,
    );
  }
  if (unresolvedRays > 0) {
    const remedy = 'Tighten its bounds, or make its field less steep.';
    printMessage(
      `warning: ${file}: ${counted(unresolvedRays, 'ray')} ran out of steps on an implicit surface, which may show holes. ${remedy}`,
    );
  }
}

async function renderJob({ scene: file, output }: Job, flags: RenderFlags): Promise<object> {
  const aovFiles = checkAovs(flags.aov).map(
    (name) => [name, `${output.slice(0, -extname(output).length)}.${name}${extname(output)}`] as const,
  );
  // A large mesh takes a while to read, so the output is checked first, and again once its size is known.
  await checkImageOutput(output, { width: 1, height: 1 }, flags);
  const scene = await loadScene(file, loadOptionsFrom(flags));
  const { region } = frameFor(scene.model.image, flags);
  const format = await checkImageOutput(output, region, flags);
  for (const [, aovFile] of aovFiles) await checkImageOutput(aovFile, region, flags);
  if (scene.model.image.transparent && !format.hasAlpha) {
    printMessage(`warning: ${output}: ${format.name} has no alpha, so the transparent background is written as black.`);
  }
  if (!flags.quiet) for (const notice of scene.notices) printMessage(`note: ${file}: ${notice}`);

  // This thread is idle once tracing starts, so that is the time to load the encoder.
  const prepare = lazy(() => format.prepare?.());
  const image = await interruptible(async (signal) => {
    const rendered = await withProgress(file, flags, (report) =>
      render(scene, {
        ...flags,
        signal,
        onProgress(progress) {
          prepare();
          report(progress);
        },
      }),
    );
    await writeImage(rendered, output, { depth: flags.depth, signal });
    for (const [name, aovFile] of aovFiles)
      await writeImage(rendered.aovs[name] as Image, aovFile, { depth: flags.depth, signal });
    return rendered;
  });

  warnOfFaults(file, image);
  const { width, height, samples, threads, seconds, nonFiniteSamples, unresolvedRays } = image;
  if (!flags.quiet) {
    printMessage(
      `Wrote ${output}: ${width} × ${height}, ${counted(samples, 'sample')} a pixel, ${seconds.toFixed(2)} s on ${counted(threads, 'thread')}.`,
    );
  }
  const aovs = aovFiles.length > 0 ? Object.fromEntries(aovFiles) : undefined;
  if (aovs && !flags.quiet) printMessage(`Wrote ${Object.values(aovs).join(', ')}.`);
  return { scene: file, output, aovs, width, height, samples, threads, seconds, nonFiniteSamples, unresolvedRays };
}

export async function renderCommand(paths: readonly string[], flags: RenderFlags): Promise<void> {
  const { jobs, isBatch } = planJobs(paths, flags.output);
  const results: object[] = [];
  for (const job of jobs) {
    try {
      results.push(await renderJob(job, flags));
    } catch (error) {
      if (!isBatch || error instanceof Interrupted) throw error;
      results.push({ scene: job.scene, error: reportFailure(error) });
    }
  }
  if (flags.json) printJson(isBatch ? { renders: results } : results[0]);
}
