/** Renders again whenever a file changes. It polls, which works on every file system and through any way of saving. */
import { statSync } from 'node:fs';
import { pause } from '../../support/abort.js';
import type { InputError } from '../../support/input-error.js';
import { Interrupted, loggerOf, stoppably } from '../../support/supervision.js';
import type { Scheduler } from '../schedule/scheduler.js';
import { renderBatch } from './batch.js';
import type { FileOptions } from './file-options.js';
import type { Job } from './plan.js';
import { inputsOf } from './survey.js';

const POLL_MILLISECONDS = 150;

function stateOf(path: string): string {
  try {
    const { mtimeMs, ctimeMs, size, ino } = statSync(path);
    return `${mtimeMs} ${ctimeMs} ${size} ${ino}`;
  } catch {
    return 'missing';
  }
}

/** `plan` is asked again and again, so that a scene which appears in a folder is found. */
export async function watchJobs(
  plan: () => readonly Job[],
  scheduler: Scheduler,
  options: FileOptions,
): Promise<never> {
  /** For each scene, its files as they were just before they were read. */
  const states = new Map<string, Map<string, string>>();
  const hasChanged = ({ scene }: Job): boolean =>
    [...(states.get(scene) ?? [])].some(([path, state]) => stateOf(path) !== state);

  /** For each scene, the files that it reads. Alone, a scene needs no list, because its job checks its own. */
  const inputs = new Map<string, readonly string[]>();

  async function render(job: Job, resume: boolean | undefined): Promise<void> {
    const outdated = new AbortController();
    const own = new Map([[job.scene, stateOf(job.scene)]]);
    states.set(job.scene, own);
    const timer = setInterval(() => hasChanged(job) && outdated.abort(), POLL_MILLISECONDS);
    const onRead = (path: string): unknown => own.has(path) || own.set(path, stateOf(path));
    const otherInputs = jobs.length > 1 ? jobs.flatMap(({ scene }) => inputs.get(scene) ?? []) : undefined;
    try {
      await renderBatch(
        { jobs: [job], isBatch: true, scheduler, outdated: outdated.signal, onRead, otherInputs },
        { ...options, resume },
      );
    } catch (error) {
      if (error instanceof Interrupted || !outdated.signal.aborted) throw error;
    } finally {
      clearInterval(timer);
    }
  }

  let jobs = plan();
  let fault = '';
  for (;;) {
    const due = jobs.filter((job) => !states.has(job.scene) || hasChanged(job));
    for (const job of jobs.length > 1 ? jobs : [])
      if (due.includes(job) || !inputs.has(job.scene)) inputs.set(job.scene, await inputsOf(job, options));
    if (jobs.length === 1) inputs.clear();
    for (const job of due) await render(job, options.resume && !states.has(job.scene));
    if (due.length > 0 && !jobs.some(hasChanged)) loggerOf(options).note('Watching for changes. Ctrl-C ends it.');
    await stoppably(options, async (signal) => {
      do {
        await pause(POLL_MILLISECONDS, signal);
        try {
          jobs = plan();
          fault = '';
        } catch (error) {
          // The same fault would be found at every poll, so it is reported once.
          const { message, file = '' } = error as InputError;
          if (message !== fault) options.onOutcome?.({ scene: file, error: error as Error });
          fault = message;
        }
      } while (jobs.every((job) => states.has(job.scene) && !hasChanged(job)));
    });
  }
}
