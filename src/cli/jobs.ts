/** Pairs each scene named on the command line with its output. */
import { readdirSync, statSync } from 'node:fs';
import { extname, join, parse, resolve } from 'node:path';
import { InputError } from '../support/input-error.js';

const SCENE_EXTENSION = /\.(ya?ml|json)$/i;

export interface Job {
  readonly scene: string;
  readonly output: string;
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function scenesIn(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => SCENE_EXTENSION.test(name) && !name.startsWith('.'));
  if (names.length === 0)
    throw new InputError('the folder has no .yaml, .yml or .json scene. Name a scene file.', { file: folder });
  return names.sort().map((name) => join(folder, name));
}

export const sceneFilesIn = (paths: readonly string[]): string[] =>
  paths.flatMap((path) => (isFolder(path) ? scenesIn(path) : [path]));

export function planJobs(paths: readonly string[], output = 'renders/'): { jobs: Job[]; isBatch: boolean } {
  const isBatch = paths.length > 1 || isFolder(paths[0]);
  const namesFile = extname(output) !== '' && !/[/\\]$/.test(output);
  if (namesFile && !isBatch) return { jobs: [{ scene: paths[0], output }], isBatch };
  if (namesFile && !isFolder(output))
    throw new InputError('several scenes cannot go to one file. Give a folder as the output.', { file: output });

  const sources = new Map<string, string>();
  const jobs = sceneFilesIn(paths).map((scene) => ({ scene, output: join(output, `${parse(scene).name}.png`) }));
  for (const job of jobs) {
    // Many file systems ignore case.
    const key = resolve(job.output).toLowerCase();
    if (sources.has(key))
      throw new InputError(`both ${sources.get(key)} and ${job.scene} would be written here. Rename one.`, {
        file: job.output,
      });
    sources.set(key, job.scene);
  }
  return { jobs, isBatch };
}
