import { InputError } from '../support/input-error.js';
import { type BatchFlags, runBatch } from './batch.js';
import { type OutputChoice, planJobs } from './jobs.js';
import { printJson } from './output.js';
import { type SchedulerFlags, withScheduler } from './scheduler.js';
import { watchJobs } from './watch.js';

const MOST_FRAMES = 100_000;

interface RenderFlags extends BatchFlags, SchedulerFlags, Pick<OutputChoice, 'output' | 'format'> {
  readonly watch?: boolean;
}

export async function renderCommand(paths: readonly string[], flags: RenderFlags): Promise<void> {
  const { frames = 1, watch, json } = flags;
  if (frames < 1 || frames > MOST_FRAMES)
    throw new InputError(`--frames must be from 1 to the limit of ${MOST_FRAMES}.`);
  if (watch && json) throw new InputError('--watch never ends, so it has no result for --json. Leave one out.');
  const { jobs, isBatch } = planJobs(paths, flags);
  await withScheduler(flags, async (scheduler) => {
    if (watch) return watchJobs(() => planJobs(paths, flags).jobs, scheduler, flags);
    const results = await runBatch({ jobs, isBatch, scheduler }, flags);
    if (json) printJson(isBatch ? { renders: results } : results[0]);
  });
}
