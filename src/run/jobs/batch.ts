/** Jobs one after another on one scheduler, with one measure of progress. */

import { existsSync } from 'node:fs';
import { InputError } from '../../support/input-error.js';
import { explainMemory } from '../../support/memory.js';
import type { Advance } from '../../support/progress.js';
import { progressSince } from '../../support/progress.js';
import { Interrupted, loggerOf } from '../../support/supervision.js';
import { Checkpoint } from '../schedule/checkpoint.js';
import { Outage, type Scheduler } from '../schedule/scheduler.js';
import type { FileOptions, FileOutcome } from './file-options.js';
import { checkpointOf } from './outputs.js';
import type { Job } from './plan.js';
import { renderJob } from './render-job.js';
import { checkJobs, inputsOf } from './survey.js';

export interface Batch {
  readonly jobs: readonly Job[];
  /** Whether a job's fault is only reported, so that the rest go on. */
  readonly isBatch: boolean;
  readonly scheduler: Scheduler;
  /** Stops the batch because its files have changed, so that its work is not worth keeping. */
  readonly outdated?: AbortSignal;
  /** The files that scenes outside the batch read, which it must not replace either. */
  readonly otherInputs?: readonly string[];
  onRead?(path: string): void;
}

export async function renderBatch(batch: Batch, options: FileOptions): Promise<FileOutcome[]> {
  const { jobs, scheduler, outdated, onRead } = batch;
  const { resume = false, onProgress, onOutcome } = options;
  const logger = loggerOf(options);
  const otherInputs = [...(batch.otherInputs ?? [])];
  if (jobs.length > 1) {
    for (const job of jobs) otherInputs.push(...(await inputsOf(job, options)));
    await checkJobs(jobs, options, otherInputs);
  }
  if (resume && !jobs.some(({ output }) => existsSync(checkpointOf(output))))
    logger.warn('there is no checkpoint to resume from. Starting from the beginning.');

  const signal = AbortSignal.any([options.signal, outdated].filter((each) => each !== undefined));
  const checkpoints: Checkpoint[] = [];
  const finished: Checkpoint[] = [];
  let progressAt: ReturnType<typeof progressSince> | undefined;

  async function attempt(job: Job, index: number): Promise<FileOutcome> {
    const report = ({ fraction, ...sampling }: Advance, isRestored: boolean): void => {
      const overall = (index + fraction) / jobs.length;
      if (isRestored || !progressAt) progressAt = progressSince(performance.now(), overall);
      onProgress?.({ ...sampling, ...progressAt(overall) });
    };
    try {
      if (batch.otherInputs) await checkJobs([job], options, batch.otherInputs);
      const checkpoint = new Checkpoint(checkpointOf(job.output), { resume, ...logger });
      checkpoints.push(checkpoint);
      const context = { scheduler, checkpoint, isBatch: jobs.length > 1, report, onRead, otherInputs };
      const result = await renderJob(job, { ...options, signal }, context);
      finished.push(checkpoint);
      return result;
    } catch (error) {
      if (!batch.isBatch || error instanceof Interrupted || error instanceof Outage || signal.aborted) throw error;
      return { scene: job.scene, error: explainMemory(error) as Error };
    }
  }

  try {
    const outcomes: FileOutcome[] = [];
    for (const [index, job] of jobs.entries()) {
      outcomes.push(await attempt(job, index));
      onOutcome?.(outcomes[index]);
    }
    // A bad scene must be changed before it can be rendered. After any other failure the same batch can go on.
    const isCutShort = outcomes.some(({ error }) => error && !(error instanceof InputError));
    if (!isCutShort) for (const checkpoint of finished) checkpoint.remove();
    return outcomes;
  } finally {
    if (outdated?.aborted) for (const checkpoint of checkpoints) checkpoint.remove();
    else if (checkpoints.some(({ holdsWork }) => holdsWork)) options.onResumable?.();
  }
}
