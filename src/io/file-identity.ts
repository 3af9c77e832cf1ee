/**
 * Tells which file a path means, through links, `..` and file systems that ignore case. These calls are synchronous,
 * which is many times faster for the names of a long animation.
 */
import { existsSync, lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';

const MOST_LINKS = 40;

/** The real path to write to. A symbolic link is written through, not replaced, even if its target does not exist yet. */
export function targetOf(file: string, links = 0): string {
  // Past the limit of links, the system's own error is the one to give.
  if (existsSync(file) || links > MOST_LINKS || dirname(file) === file) return realpathSync.native(file);
  const path = join(targetOf(dirname(file), links), basename(file));
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return targetOf(resolve(dirname(path), readlinkSync(path)), links + 1);
}

/** Text that is the same for every path to one file, hard links included. */
export function identityOf(file: string): string {
  try {
    const target = targetOf(file);
    const status = statSync(target, { bigint: true, throwIfNoEntry: false });
    // Some network drives number every file 0.
    return status?.ino ? `${status.dev} ${status.ino}` : target;
  } catch {
    return resolve(file);
  }
}
