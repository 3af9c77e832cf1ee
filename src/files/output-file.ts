/** Atomic writes: the data goes to a temporary file beside the target, which is then renamed over it. */
import { randomBytes } from 'node:crypto';
import { access, constants, mkdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../support/input-error.js';
import { describeFileError, errorCode } from './file-errors.js';

const temporaryIn = (folder: string): string => join(folder, `.surflet-${randomBytes(6).toString('hex')}.tmp`);

const statIfPresent = (path: string) =>
  stat(path).catch((error) => {
    if (errorCode(error) !== 'ENOENT') throw error;
  });

/** The path to write to. A symbolic link is written through, not replaced. */
const targetOf = (file: string): Promise<string> => realpath(file).catch(() => resolve(file));

/** Finds out, leaving nothing behind, whether `writeWhole` could write `file`. */
export async function checkWritable(file: string): Promise<void> {
  try {
    const target = await targetOf(file);
    const existing = await statIfPresent(target);
    if (existing && !existing.isFile())
      throw new Error(existing.isDirectory() ? 'it is a folder' : 'it is not an ordinary file');
    if (existing) await access(target, constants.W_OK);
    let folder = dirname(target);
    while (folder !== dirname(folder) && !(await statIfPresent(folder))) folder = dirname(folder);
    const probe = temporaryIn(folder);
    await writeFile(probe, '');
    await rm(probe);
  } catch (error) {
    throw new InputError(`cannot be written: ${describeFileError(error)}. Choose another output.`, { file });
  }
}

/**
 * Writes a file atomically, and makes any missing folders. If it fails or is aborted, an earlier file of that name is
 * left as it was.
 */
export async function writeWhole(
  file: string,
  parts: Iterable<Uint8Array | string>,
  signal?: AbortSignal,
): Promise<void> {
  await checkWritable(file);
  const target = await targetOf(file);
  const temporary = temporaryIn(dirname(target));
  try {
    await mkdir(dirname(target), { recursive: true });
    await writeFile(temporary, parts, { signal, flush: true });
    signal?.throwIfAborted();
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    signal?.throwIfAborted();
    throw new Error(`${file} could not be written: ${describeFileError(error)}.`, { cause: error });
  }
}
