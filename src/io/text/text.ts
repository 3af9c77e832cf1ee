/** Reads text files as editors and shells really save them. */
import { readFile, stat } from 'node:fs/promises';
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { InputError } from '../../support/input-error.js';
import type { SizeLimit } from '../binary-file.js';
import { describeFileError } from '../file-errors.js';

const MEGABYTE = 2 ** 20;
const MAXIMUM_TEXT_MEGABYTES = 16;
export const TEXT_LIMIT: SizeLimit = { bytes: MAXIMUM_TEXT_MEGABYTES * MEGABYTE, text: `${MAXIMUM_TEXT_MEGABYTES} MB` };

/** Zero bytes show a binary file, or UTF-16 that has no byte order mark. */
export const NOT_UTF8 = 'this is not text in UTF-8, or in UTF-16 with a byte order mark.';

/** The text of `bytes`, with plain line ends and spaces. Bytes that are not valid become U+FFFD. */
export function decodeText(bytes: Uint8Array): string {
  return legacyHookDecode(bytes)
    .replace(/\r\n?/g, '\n')
    .replace(/[\u00a0\u202f\u3000]/g, ' ')
    .replace(/[\ufeff\u200b]/g, '');
}

export async function readText(file: string): Promise<string> {
  const unreadable = (error: unknown): never => {
    throw new InputError(`cannot be read: ${describeFileError(error)}. Check the path.`, { file });
  };
  if ((await stat(file).catch(unreadable)).size > MAXIMUM_TEXT_MEGABYTES * MEGABYTE) {
    throw new InputError(`the file is past the limit of ${MAXIMUM_TEXT_MEGABYTES} MB for a scene or recipe.`, { file });
  }
  return decodeText(await readFile(file).catch(unreadable));
}
