/** Looks over several jobs before any starts, since one's output may be a file that another reads. */
import { checkOutputs, refuseInputs } from '../../io/outputs.js';
import { inputsNamed } from '../../scene/load.js';
import { isLoaded } from '../../scene/scene.js';
import { Checkpoint } from '../schedule/checkpoint.js';
import type { FileOptions } from './file-options.js';
import { checkpointOf } from './outputs.js';
import type { Job } from './plan.js';
import { loadingFor, setsOf } from './render-job.js';

const SILENT = { resume: false, note() {}, warn() {} };

export async function inputsOf({ source }: Job, options: FileOptions): Promise<readonly string[]> {
  options.signal?.throwIfAborted();
  return isLoaded(source) ? source.inputs : inputsNamed(source, loadingFor(options));
}

/** Refuses all of the jobs if the output of any may not be written. */
export async function checkJobs(jobs: readonly Job[], options: FileOptions, inputs: readonly string[]): Promise<void> {
  refuseInputs(
    jobs.map(({ output }) => checkpointOf(output)),
    inputs,
  );
  const sets = jobs.flatMap((job) => setsOf(job, options, new Checkpoint(checkpointOf(job.output), SILENT)));
  await checkOutputs(sets, inputs);
}
