import { fileURLToPath } from 'node:url';
import { InputError } from '../support/input-error.js';

/** The path of a file that a program has named by a path or by a `file:` URL. */
export function pathOf(file: string | URL): string {
  if (typeof file === 'string') return file;
  if (file instanceof URL && file.protocol === 'file:') return fileURLToPath(file);
  if (!(file instanceof URL)) throw new InputError('a file is needed here. Give its path, or a file: URL.');
  throw new InputError(`${file} is not a file on this computer. Give a path, or a file: URL.`);
}
