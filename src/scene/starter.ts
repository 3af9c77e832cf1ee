import { lstat, readFile } from 'node:fs/promises';
import { parse } from 'yaml';
import { installedFile } from '../io/installation.js';
import { writeWhole } from '../io/output-file.js';
import { InputError } from '../support/input-error.js';

/** Writes the starter scene to a new file, as JSON if its name ends in `.json`. */
export async function writeStarter(file: string): Promise<void> {
  if (await lstat(file).catch(() => undefined))
    throw new InputError('already exists, and init never overwrites. Give another name.', { file });
  const text = await readFile(installedFile('scenes/starter.yaml'), 'utf8');
  await writeWhole(file, [/\.json$/i.test(file) ? `${JSON.stringify(parse(text), undefined, 2)}\n` : text]);
}
