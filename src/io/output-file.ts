/** Atomic writes: the data goes to a temporary file beside the target, which is then renamed over it. */
import { randomBytes } from 'node:crypto';
import type { Stats } from 'node:fs';
import {
  access,
  chmod,
  chown,
  constants,
  mkdir,
  readlink,
  realpath,
  rename,
  rm,
  stat,
  writeFile,
} from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../support/input-error.js';
import { describeFileError, errorCode } from './file-errors.js';

const MODE = { ownerOnly: 0o600, permissions: 0o777, all: 0o7777 } as const;
/** The value that leaves a file's owner as it is. */
const SAME_OWNER = -1;

const temporaryIn = (folder: string): string => join(folder, `.surflet-${randomBytes(6).toString('hex')}.tmp`);

const statIfPresent = (path: string) =>
  stat(path).catch((error) => {
    if (errorCode(error) !== 'ENOENT') throw error;
  });

/** The path to write to. A symbolic link is written through, not replaced, even if its target does not exist yet. */
async function targetOf(file: string): Promise<string> {
  try {
    return await realpath(file);
  } catch (error) {
    if (errorCode(error) === 'ELOOP') throw error;
    const link = await readlink(file).catch(() => undefined);
    return link === undefined ? resolve(file) : targetOf(resolve(await realpath(dirname(file)), link));
  }
}

/**
 * Gives `file` the owner, group and mode of the one that it replaces, as far as is allowed: only root can give a file
 * away, and some file systems have no modes. The mode comes last, because a change of owner clears some of its bits.
 */
async function inherit(file: string, { uid, gid, mode }: Stats): Promise<void> {
  const hasOwner = await chown(file, uid, gid).then(
    () => true,
    () => false,
  );
  if (!hasOwner) await chown(file, SAME_OWNER, gid).catch(() => {});
  await chmod(file, mode & (hasOwner ? MODE.all : MODE.permissions)).catch(() => {});
}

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
 * left as it was. If it succeeds, the new file has the earlier one's mode.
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
    const earlier = await statIfPresent(target);
    // The earlier file may be private, so nobody else may open its successor until that has its mode.
    await writeFile(temporary, parts, { signal, flush: true, mode: earlier ? MODE.ownerOnly : undefined });
    if (earlier) await inherit(temporary, earlier);
    signal?.throwIfAborted();
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    signal?.throwIfAborted();
    throw new Error(`${file} could not be written: ${describeFileError(error)}.`, { cause: error });
  }
}
