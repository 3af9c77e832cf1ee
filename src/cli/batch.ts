/** Jobs one after another on one scheduler, under one progress bar. */
import { existsSync } from 'node:fs';
import { Checkpoint } from '../schedule/checkpoint.js';
import { Outage, type Scheduler } from '../schedule/scheduler.js';
import { InputError } from '../support/input-error.js';
import { progressSince } from '../support/progress.js';
import type { Job } from './jobs.js';
import { counted, Interrupted, printMessage, reportFailure, tellersFor, warnOfFaults } from './output.js';
import { checkpointOf } from './outputs.js';
import { withProgress } from './progress.js';
import { type JobFlags, type JobResult, renderJob } from './render-job.js';

export interface BatchFlags extends JobFlags {
  readonly resume?: boolean;
}

export interface Batch {
  readonly jobs: readonly Job[];
  /** Whether a job's fault is only reported, so that the rest go on. */
  readonly isBatch: boolean;
  readonly scheduler: Scheduler;
  readonly signal?: AbortSignal;
  onRead?(job: Job, path: string): void;
}

function announce(
  { scene, output, files = [output], frames, aovs, width, height, samples, threads, seconds, ...faults }: JobResult,
  { quiet }: BatchFlags,
): void {
  warnOfFaults(scene, faults);
  if (quiet) return;
  const name = files.length > 1 ? `${files[0]} to ${files.at(-1)}` : files[0];
  const size = `${frames ? `${counted(frames, 'frame')} of ` : ''}${width} × ${height}`;
  printMessage(
    `Wrote ${name}: ${size}, ${counted(samples, 'sample')} a pixel, ${seconds.toFixed(2)} s on ${counted(threads, 'thread')}.`,
  );
  if (aovs)
    printMessage(`Wrote ${Object.values(aovs).join(', ')}${files.length > 1 ? ', and the same for each frame' : ''}.`);
}

/** Says how to go on, if a job that was stopped has left something to go on from. */
export function offerResume(checkpoints: readonly Checkpoint[]): void {
  if (checkpoints.some(({ holdsWork }) => holdsWork))
    printMessage('Finished work is saved. Run the same command with --resume to go on.');
}

export async function runBatch(
  { jobs, isBatch, scheduler, signal, onRead }: Batch,
  flags: BatchFlags,
): Promise<object[]> {
  const results: object[] = [];
  const checkpoints: Checkpoint[] = [];
  const tellers = tellersFor(flags);
  if (flags.resume && !jobs.some(({ output }) => existsSync(checkpointOf(output)))) {
    tellers.warn('there is no checkpoint to resume from. Starting from the beginning.');
  }
  const finished: Checkpoint[] = [];
  let isCutShort = false;
  try {
    await withProgress(jobs.length > 1 ? counted(jobs.length, 'scene') : jobs[0].scene, flags, async (show) => {
      let progressAt: ReturnType<typeof progressSince> | undefined;
      for (const [index, job] of jobs.entries()) {
        const report = (fraction: number, isRestored: boolean): void => {
          const overall = (index + fraction) / jobs.length;
          if (isRestored || !progressAt) progressAt = progressSince(performance.now(), overall);
          show(progressAt(overall));
        };
        try {
          const checkpoint = new Checkpoint(checkpointOf(job.output), { resume: flags.resume === true, ...tellers });
          checkpoints.push(checkpoint);
          const context = {
            scheduler,
            checkpoint,
            isBatch: jobs.length > 1,
            signal,
            report,
            onRead: (path: string) => onRead?.(job, path),
          };
          const result = await renderJob(job, flags, context);
          announce(result, flags);
          results.push(result);
          finished.push(checkpoint);
        } catch (error) {
          if (!isBatch || error instanceof Interrupted || error instanceof Outage || signal?.aborted) throw error;
          isCutShort ||= !(error instanceof InputError);
          results.push({ scene: job.scene, error: reportFailure(error) });
        }
      }
    });
    // A bad scene must be changed before it can be rendered. After any other failure the same command can go on.
    if (!isCutShort) for (const checkpoint of finished) checkpoint.remove();
    return results;
  } finally {
    if (signal?.aborted) for (const checkpoint of checkpoints) checkpoint.remove();
    else offerResume(checkpoints);
  }
}
