import { readFile, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { InputError } from '../support/input-error.js';
import { describeFileError } from './file-errors.js';

/** The most that Node reads in one piece. */
const MOST_BYTES = 2 ** 31 - 1;

/** A path from `folder`, which may be written with Windows's separator. */
export const resolveFrom = (folder: string, path: string): string => resolve(folder, path.trim().replaceAll('\\', '/'));

/** Its faults name no file, so that the caller can blame the place that named it. */
export async function readBytes(file: string): Promise<Buffer> {
  try {
    const status = await stat(file);
    if (!status.isFile()) throw new Error(status.isDirectory() ? 'it is a folder' : 'it is not an ordinary file');
    if (status.size > MOST_BYTES) throw new Error('it is past the limit of 2 GB');
    return await readFile(file);
  } catch (error) {
    throw new InputError(`cannot be read: ${describeFileError(error)}. Check the path.`);
  }
}

/** Runs `action`, and blames `file` for its input errors. */
export async function inFile<T>(file: string, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    if (!(error instanceof InputError) || error.blame.file) throw error;
    throw new InputError(error.reason, { ...error.blame, file });
  }
}

export const cutShort = (detail: string, line?: number): InputError =>
  new InputError(`the file is cut short: ${detail}. Export or download it again.`, { line });
