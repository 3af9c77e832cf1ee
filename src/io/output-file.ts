/** One file on its way to the disk: a temporary file beside the target, which is then renamed over it. */
import { randomBytes } from 'node:crypto';
import { mkdirSync, type Stats, statSync } from 'node:fs';
import { access, chmod, chown, constants, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pause } from '../support/abort.js';
import { InputError } from '../support/input-error.js';
import { describeFileError, errorCode } from './file-errors.js';
import { targetOf } from './file-identity.js';

export type Parts = Iterable<Uint8Array | string>;

const MODE = { ownerOnly: 0o600, permissions: 0o777, all: 0o7777 } as const;
/** The value that leaves a file's owner as it is. */
const SAME_OWNER = -1;
/** Windows refuses a rename with one of these while a viewer, an indexer or a virus scanner holds the file. */
const HELD_CODES = ['EPERM', 'EBUSY', 'EACCES'];
const RETRY_MILLISECONDS = [10, 20, 50, 100, 200, 400, 600, 600];

export const temporaryIn = (folder: string): string => join(folder, `.surflet-${randomBytes(6).toString('hex')}.tmp`);

export const statIfPresent = (path: string): Stats | undefined => statSync(path, { throwIfNoEntry: false });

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

/** Finds out, leaving nothing behind, whether `file` could be written. `tried` has the folders that need no more trial. */
export async function checkWritable(file: string, tried = new Set<string>()): Promise<void> {
  try {
    const target = targetOf(file);
    const existing = statIfPresent(target);
    if (existing && !existing.isFile())
      throw new Error(existing.isDirectory() ? 'it is a folder' : 'it is not an ordinary file');
    if (existing) await access(target, constants.W_OK);
    let folder = dirname(target);
    if (tried.has(folder)) return;
    tried.add(folder);
    while (folder !== dirname(folder) && !statIfPresent(folder)) folder = dirname(folder);
    const probe = temporaryIn(folder);
    await writeFile(probe, '');
    await rm(probe);
  } catch (error) {
    throw new InputError(`cannot be written: ${describeFileError(error)}. Choose another output.`, { file });
  }
}

/** Makes a folder and any that are missing above it. */
export function makeFolder(folder: string): void {
  // On Windows, `mkdir` fails on a drive's root even though that exists.
  if (!statIfPresent(folder)?.isDirectory()) mkdirSync(folder, { recursive: true });
}

/** Writes `temporary` as the successor of `target`, whose mode it takes. */
export async function stage(temporary: string, target: string, parts: Parts, signal?: AbortSignal): Promise<void> {
  makeFolder(dirname(temporary));
  const earlier = statIfPresent(target);
  // The earlier file may be private, so nobody else may open its successor until that has its mode.
  await writeFile(temporary, parts, { signal, flush: true, mode: earlier ? MODE.ownerOnly : undefined });
  if (earlier) await inherit(temporary, earlier);
}

/** Renames a file, and waits about two seconds for any program that holds it. */
export async function move(from: string, to: string, signal?: AbortSignal): Promise<void> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await rename(from, to);
    } catch (cause) {
      if (!HELD_CODES.includes(errorCode(cause) ?? '')) throw cause;
      if (attempt === RETRY_MILLISECONDS.length)
        throw new Error(`${describeFileError(cause)}. Close any program that shows it, and try again`, { cause });
      await pause(RETRY_MILLISECONDS[attempt], signal);
    }
  }
}
