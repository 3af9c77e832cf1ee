import type { Stats } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { InputError } from '../support/input-error.js';
import { explainMemory } from '../support/memory.js';
import { describeFileError } from './file-errors.js';

export interface SizeLimit {
  readonly bytes: number;
  readonly text: string;
}

/** The most that Node reads in one piece. */
export const WHOLE_FILE: SizeLimit = { bytes: 2 ** 31 - 1, text: '2 GB' };

export function checkFile(status: Stats, limit: SizeLimit): void {
  if (!status.isFile()) throw new Error(status.isDirectory() ? 'it is a folder' : 'it is not an ordinary file');
  if (status.size > limit.bytes) throw new Error(`it is past the limit of ${limit.text}`);
}

/** Resolves `path` against `folder`. It may be written with Windows's separator. */
export const resolveFrom = (folder: string, path: string): string => resolve(folder, path.trim().replaceAll('\\', '/'));

/** Reads a whole file. Its errors name no file, so that the caller can blame the place that named it. */
export async function readBytes(file: string): Promise<Buffer> {
  try {
    checkFile(await stat(file), WHOLE_FILE);
    return await readFile(file);
  } catch (error) {
    throw new InputError(`cannot be read: ${describeFileError(error)}. Check the path.`);
  }
}

/** Runs `action`, and blames `file` for its input errors. A codec that is denied memory is no fault of the file. */
export async function inFile<T>(file: string, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (cause) {
    const error = explainMemory(cause);
    if (!(error instanceof InputError) || error.blame.file) throw error;
    throw new InputError(error.reason, { ...error.blame, file });
  }
}

export const cutShort = (detail: string, line?: number): InputError =>
  new InputError(`the file is cut short: ${detail}. Export or download it again.`, { line });
