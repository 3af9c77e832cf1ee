import { lstat, readFile } from 'node:fs/promises';
import { parse } from 'yaml';
import { writeWhole } from '../files/output-file.js';
import { InputError } from '../support/input-error.js';
import { type OutputFlags, printResult } from './output.js';

const STARTER = new URL('../../scenes/starter.yaml', import.meta.url);

export async function initCommand(file: string, flags: OutputFlags): Promise<void> {
  if (await lstat(file).catch(() => undefined)) {
    throw new InputError('already exists, and init never overwrites. Give another name.', { file });
  }
  const text = await readFile(STARTER, 'utf8');
  await writeWhole(file, [/\.json$/i.test(file) ? `${JSON.stringify(parse(text), undefined, 2)}\n` : text]);
  printResult(
    flags,
    { output: file },
    `Wrote ${file}. Render it with: npx surflet render ${/\s/.test(file) ? `"${file}"` : file}`,
  );
}
