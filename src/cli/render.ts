import type { FileOptions, FileOutcome, FileResult } from '../run/jobs/file-options.js';
import { planJobs } from '../run/jobs/plan.js';
import type { PoolOptions } from '../run/jobs/scheduling.js';
import type { RenderStats } from '../run/jobs/stats.js';
import { renderToFiles } from '../run/renderer.js';
import { InputError } from '../support/input-error.js';
import { counted } from '../support/names.js';
import { interruptibleFor } from './interrupt.js';
import {
  failureOf,
  messagesFor,
  type OutputFlags,
  offerResume,
  printJson,
  printMessage,
  printResult,
  reportFailure,
  tabulated,
  warnOfFaults,
} from './output.js';
import { withProgress } from './progress.js';
import { parseSettings, type SetFlags } from './settings.js';

type RenderFlags = OutputFlags & SetFlags & PoolOptions & Omit<FileOptions, 'set'>;

function describeStats({ seconds, codeBytes, ...counts }: RenderStats): string {
  const inWords = (name: string): string => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return tabulated([
    ...Object.entries(seconds).map(([phase, time]) => [phase, `${time.toFixed(3)} s`]),
    ...Object.entries(counts).map(([name, count]) => [inWords(name), count.toLocaleString('en')]),
    ['code', counted(codeBytes, 'byte')],
  ]);
}

function describeResult({
  output,
  files = [output],
  frames,
  aovs,
  width,
  height,
  samples,
  threads,
  seconds,
}: FileResult): string {
  const name = files.length > 1 ? `${files[0]} to ${files.at(-1)}` : files[0];
  const size = `${frames ? `${counted(frames, 'frame')} of ` : ''}${width} × ${height}`;
  const cost = `${seconds.toFixed(2)} s on ${counted(threads, 'thread')}`;
  const lines = [`Wrote ${name}: ${size}, ${counted(samples, 'sample')} a pixel, ${cost}.`];
  if (aovs)
    lines.push(`Wrote ${Object.values(aovs).join(', ')}${files.length > 1 ? ', and the same for each frame' : ''}.`);
  return lines.join('\n');
}

function announce(outcome: FileOutcome, { quiet, json }: OutputFlags): void {
  if (outcome.error) {
    reportFailure(outcome.error);
    return;
  }
  warnOfFaults(outcome.scene, outcome);
  if (!quiet) printMessage(describeResult(outcome));
  // Stats were asked for, so even a quiet run prints them.
  if (outcome.stats && !json) printResult({}, undefined, `${outcome.scene}:\n${describeStats(outcome.stats)}`);
}

export async function renderCommand(paths: readonly string[], flags: RenderFlags): Promise<void> {
  const { quiet, json, set, ...options } = flags;
  if (options.watch && json) throw new InputError('--watch never ends, so it has no result for --json. Leave one out.');
  const { jobs, isBatch } = planJobs(paths, options);
  const label = jobs.length > 1 ? counted(jobs.length, 'scene') : jobs[0].scene;
  const outcomes = await withProgress(label, flags, (onProgress) =>
    renderToFiles(isBatch ? paths : paths[0], {
      ...options,
      ...messagesFor(flags),
      set: parseSettings(set),
      interruptible: interruptibleFor(options.redis !== undefined),
      onProgress,
      onOutcome: (outcome) => announce(outcome, flags),
      onResumable: offerResume,
    }),
  );
  const results = outcomes.map((outcome) =>
    outcome.error ? { ...outcome, error: failureOf(outcome.error) } : outcome,
  );
  if (json) printJson(isBatch ? { renders: results } : results[0]);
}
