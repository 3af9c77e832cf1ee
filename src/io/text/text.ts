/** Reads text files as editors and shells really save them. */
import { readFile, stat } from 'node:fs/promises';
import { InputError } from '../../support/input-error.js';
import type { SizeLimit } from '../binary-file.js';
import { describeFileError } from '../file-errors.js';

const MEGABYTE = 2 ** 20;
const MAXIMUM_TEXT_MEGABYTES = 16;
export const TEXT_LIMIT: SizeLimit = { bytes: MAXIMUM_TEXT_MEGABYTES * MEGABYTE, text: `${MAXIMUM_TEXT_MEGABYTES} MB` };

function encodingOf([first, second]: Uint8Array): string {
  // Without a byte order mark, UTF-16 shows as a zero beside the first letter.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second !== 0) ? 'utf-16be' : 'utf-8';
}

export const isUtf16 = (bytes: Uint8Array): boolean => encodingOf(bytes) !== 'utf-8';

/** The text of `bytes`, with plain line ends and spaces. Bytes of a legacy code page become U+FFFD. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes))
    .decode(bytes)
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
  const text = decodeText(await readFile(file).catch(unreadable));
  if (text.includes('\0'))
    throw new InputError('this is not text in UTF-8 or UTF-16. Give a YAML or JSON file.', { file });
  return text;
}
