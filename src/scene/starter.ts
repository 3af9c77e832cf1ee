import { lstat, readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { parse } from 'yaml';
import { installedFile } from '../io/installation.js';
import { namedSet } from '../io/output-set.js';
import { writeOutputs } from '../io/outputs.js';
import { InputError } from '../support/input-error.js';

/** Writes the starter scene to a new file, as JSON if its name ends in `.json`. */
export async function writeStarter(file: string): Promise<void> {
  // The second form sees through a folder that does not exist, as in `missing/../scene.yaml`.
  if (await Promise.any([lstat(file), lstat(resolve(file))]).catch(() => undefined))
    throw new InputError('already exists, and init never overwrites. Give another name.', { file });
  const text = await readFile(installedFile('scenes/starter.yaml'), 'utf8');
  await writeOutputs(namedSet(file), [], () => [
    /\.json$/i.test(file) ? `${JSON.stringify(parse(text), undefined, 2)}\n` : text,
  ]);
}
