/** Pairs each scene with its output. */

import { readdirSync, statSync } from 'node:fs';
import { extname, join, parse, resolve } from 'node:path';
import { OWN_FOLDER, refuseClashes } from '../../io/outputs.js';
import { pathOf } from '../../io/paths.js';
import { copyData } from '../../scene/copy-data.js';
import type { SceneDescription } from '../../scene/description.js';
import { DATA_NAME, isLoaded, namesFile, type Scene } from '../../scene/scene.js';
import { InputError } from '../../support/input-error.js';
import { optionName } from '../../support/option-names.js';
import type { FileOptions } from './file-options.js';
import { filesOf } from './outputs.js';
import { MOST_FRAMES } from './render-image.js';

const SCENE_EXTENSION = /\.(ya?ml|json)$/i;

type Source = string | URL | SceneDescription | Scene;
/** Scene files, folders of them, mesh files, scenes as data, or loaded scenes. */
export type Scenes = Source | readonly Source[];

export interface Job {
  /** The scene's name in messages, which is its path if it has one. */
  readonly scene: string;
  readonly source: string | SceneDescription | Scene;
  readonly output: string;
  /** Whether the user gave `output` itself, and not only its folder. */
  readonly isNamed: boolean;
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

type OutputChoice = Pick<FileOptions, 'output' | 'format' | 'aov' | 'frames'>;

/** A scene that has no file is named by its place, counted from 1, if it is one of several. */
function nameOf(source: Job['source'], place?: number): string {
  if (typeof source === 'string') return source;
  if (isLoaded(source) && source.file !== DATA_NAME) return source.file;
  return place === undefined ? DATA_NAME : `${DATA_NAME}-${place}`;
}

/** Data is copied now, since its turn may come much later. A fault in it is left for its own job to report. */
function kept(source: Source): Job['source'] {
  if (namesFile(source)) return pathOf(source);
  try {
    return isLoaded(source) ? source : (copyData(source) as SceneDescription);
  } catch {
    return source;
  }
}

/** `isBatch` says that there may be several scenes, so that one's fault must not stop the rest. */
export function planJobs(scenes: Scenes, choice: OutputChoice): { jobs: Job[]; isBatch: boolean } {
  const { format, frames = 1 } = choice;
  if (!Number.isInteger(frames) || frames < 1 || frames > MOST_FRAMES)
    throw new InputError(`${optionName('frames')} must be a whole number from 1 to the limit of ${MOST_FRAMES}.`);
  const output = pathOf(choice.output ?? `${OWN_FOLDER}/`);
  const given = [scenes].flat().map(kept);
  const [first] = given;
  if (first === undefined) throw new InputError('there is no scene to render. Give at least one.');
  const isBatch = given.length > 1 || (typeof first === 'string' && isFolder(first));
  const isOneFile = extname(output) !== '' && !/[/\\]$/.test(output);
  if (isOneFile && !isBatch) {
    if (format)
      throw new InputError(`${optionName('format')} is for a folder of outputs. This one has its own extension.`, {
        file: output,
      });
    return { jobs: [{ scene: nameOf(first), source: first, output, isNamed: true }], isBatch };
  }
  if (isOneFile && !isFolder(output))
    throw new InputError('several scenes cannot go to one file. Give a folder as the output.', { file: output });

  const extension = (format ?? 'png').trim().replace(/^\./, '').toLowerCase();
  const sources = given.flatMap((source): Job['source'][] =>
    typeof source === 'string' ? sceneFilesIn([source]) : [source],
  );
  // A file that is named twice is rendered once.
  const distinct = new Map(sources.map((source, i) => [typeof source === 'string' ? resolve(source) : i, source]));
  const jobs = [...distinct.values()].map((source, i) => {
    const scene = nameOf(source, isBatch ? i + 1 : undefined);
    return { scene, source, output: join(output, `${parse(scene).name}.${extension}`), isNamed: false };
  });
  refuseClashes(jobs.flatMap(({ scene, output }) => filesOf(output, 0, choice).map((file) => [file, scene] as const)));
  return { jobs, isBatch };
}
