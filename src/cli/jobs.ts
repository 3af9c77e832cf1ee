/** Pairs each scene named on the command line with its output. */
import { readdirSync, statSync } from 'node:fs';
import { extname, join, parse, resolve } from 'node:path';
import { InputError } from '../support/input-error.js';
import { aovFileOf, frameFileOf, isJoined } from './outputs.js';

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

export interface OutputChoice {
  readonly output?: string;
  /** The extension of the files in a folder. */
  readonly format?: string;
  readonly aov?: readonly string[];
  readonly frames?: number;
}

function refuseClashes(jobs: readonly Job[], { aov = [], frames }: OutputChoice): void {
  const sources = new Map<string, string>();
  for (const { scene, output } of jobs) {
    const first = frames === undefined || isJoined(output) ? output : frameFileOf(output, 0, frames);
    for (const file of [first, ...new Set(aov.map((name) => aovFileOf(first, name)))]) {
      // Many file systems ignore case, and some the way an accent is stored.
      const key = resolve(file).normalize().toLowerCase();
      if (sources.has(key))
        throw new InputError(`both ${sources.get(key)} and ${scene} would be written here. Rename one.`, { file });
      sources.set(key, scene);
    }
  }
}

export function planJobs(paths: readonly string[], choice: OutputChoice): { jobs: Job[]; isBatch: boolean } {
  const { output = 'renders/', format } = choice;
  const isBatch = paths.length > 1 || isFolder(paths[0]);
  const namesFile = extname(output) !== '' && !/[/\\]$/.test(output);
  if (namesFile && !isBatch) {
    if (format)
      throw new InputError('--format is for a folder of outputs. This one has its own extension.', { file: output });
    return { jobs: [{ scene: paths[0], output }], isBatch };
  }
  if (namesFile && !isFolder(output))
    throw new InputError('several scenes cannot go to one file. Give a folder as the output.', { file: output });

  const extension = (format ?? 'png').trim().replace(/^\./, '').toLowerCase();
  const scenes = new Map(sceneFilesIn(paths).map((scene) => [resolve(scene), scene]));
  const jobs = [...scenes.values()].map((scene) => ({
    scene,
    output: join(output, `${parse(scene).name}.${extension}`),
  }));
  refuseClashes(jobs, choice);
  return { jobs, isBatch };
}
