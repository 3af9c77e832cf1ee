/** Tables as NumPy's `.npy` files. */
import { readFileSync, statSync } from 'node:fs';
import { extname } from 'node:path';
import type { ReadBytes } from '../noise/resolve.js';
import { encodeNpy } from '../noise/tables/npy.js';
import { checkedTable, MAXIMUM_TABLE_NUMBERS, type NoiseTable } from '../noise/tables/table.js';
import { InputError } from '../support/input-error.js';
import { resolveFrom } from './binary-file.js';
import { describeFileError } from './file-errors.js';
import { checkWritable, writeWhole } from './output-file.js';

const MAXIMUM_BYTES = MAXIMUM_TABLE_NUMBERS * Float64Array.BYTES_PER_ELEMENT + 2 ** 16;

/** Reads tables by paths from `folder`, which may be written with Windows's separator. */
export const tablesIn =
  (folder: string): ReadBytes =>
  (path) => {
    const file = resolveFrom(folder, path);
    try {
      const status = statSync(file);
      if (!status.isFile()) throw new Error('it is not an ordinary file');
      if (status.size > MAXIMUM_BYTES) throw new Error(`it is past the limit of ${MAXIMUM_TABLE_NUMBERS} numbers`);
      return readFileSync(file);
    } catch (error) {
      throw new InputError(`cannot be read: ${describeFileError(error)}. Give a .npy file, or stabilized or wavelet.`);
    }
  };

/** Refuses now an output that `writeTable` would refuse later. */
export async function checkTableOutput(file: string): Promise<void> {
  if (extname(file).toLowerCase() !== '.npy')
    throw new InputError('a table is written as .npy. Use that extension.', { file });
  await checkWritable(file);
}

/**
 * Writes a table as a `.npy` file of float64, whole or not at all.
 * @throws InputError for a malformed table, or a path that cannot be written.
 */
export async function writeTable(
  table: NoiseTable,
  file: string,
  { signal }: { signal?: AbortSignal } = {},
): Promise<void> {
  await checkTableOutput(file);
  await writeWhole(file, [encodeNpy(checkedTable(table))], signal);
}
