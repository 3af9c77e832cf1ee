/** Tables as NumPy's `.npy` files. */
import { extname } from 'node:path';
import { DiskFiles, type Files, type Names, type OnRead } from '../../io/files.js';
import { type DefaultOutput, outputSet } from '../../io/output-set.js';
import { checkOutputs, writeOutputs } from '../../io/outputs.js';
import { pathOf } from '../../io/paths.js';
import type { ReadBytes } from '../../noise/resolve.js';
import { encodeNpy } from '../../noise/tables/npy.js';
import { checkedTable, MAXIMUM_TABLE_NUMBERS, type NoiseTable } from '../../noise/tables/table.js';
import { InputError } from '../../support/input-error.js';
import { takeOptions } from '../../support/options.js';

const READING = {
  limit: {
    bytes: MAXIMUM_TABLE_NUMBERS * Float64Array.BYTES_PER_ELEMENT + 2 ** 16,
    text: `${MAXIMUM_TABLE_NUMBERS} numbers`,
  },
  remedy: 'Give a .npy file, or stabilized or wavelet.',
};

/** @internal */
export const tablesAmong =
  (files: Files, chain: Names = []): ReadBytes =>
  (name) =>
    files.read([...chain, name], READING);

/** @internal Reads tables by paths from `folder`. */
export const tablesIn = (folder: string, onRead?: OnRead): ReadBytes => tablesAmong(new DiskFiles(folder, onRead));

/** Refuses now an output that `writeTable` would refuse later. */
export async function checkTableOutput(file: string, options: DefaultOutput): Promise<void> {
  if (extname(file).toLowerCase() !== '.npy')
    throw new InputError('a table is written as .npy. Use that extension.', { file });
  await checkOutputs([outputSet('table', [file], options)], []);
}

/**
 * Writes a table as a `.npy` file of float64, whole or not at all.
 * @throws InputError for a malformed table, or a path that cannot be written.
 */
export async function writeTable(
  table: NoiseTable,
  file: string | URL,
  given: DefaultOutput & { signal?: AbortSignal } = {},
): Promise<void> {
  const options = takeOptions('writeTable', given, ['signal'], ['isOutputDefault']);
  const path = pathOf(file);
  await checkTableOutput(path, options);
  const bytes = encodeNpy(checkedTable(table));
  await writeOutputs(outputSet('table', [path], options), [], () => [bytes], options.signal);
}
