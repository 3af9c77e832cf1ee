/**
 * A receipt lists the files of one set whose names Surflet chose, each with the hash of what it wrote. Receipts lie in
 * a hidden folder beside the files, so they serve every format and move with the folder. Each set has its own, so jobs
 * that share a folder need no lock.
 */
import { readFile } from 'node:fs/promises';
import { basename, dirname, join, relative, sep } from 'node:path';

const FOLDER = '.surflet';

export interface Entry {
  readonly file: string;
  readonly sha256: string;
}

/** The path of the receipt of the set that has this `kind` and begins with the file `first`. */
export const receiptOf = (first: string, kind: string): string =>
  join(dirname(first), FOLDER, `${basename(first)}.${kind}.txt`);

const baseOf = (receipt: string): string => dirname(dirname(receipt));

/** The lines are those of `sha256sum`. */
export const encodeReceipt = (receipt: string, entries: readonly Entry[]): string[] =>
  entries.map(({ file, sha256 }) => `${sha256}  ${relative(baseOf(receipt), file).replaceAll(sep, '/')}\n`);

/** A line that is damaged, or that names a file outside the set's folder, vouches for nothing. */
export async function readReceipt(receipt: string): Promise<Entry[]> {
  const text = await readFile(receipt, 'utf8').catch(() => '');
  return [...text.matchAll(/^([\da-f]{64}) {2}(.+)$/gm)]
    .filter(([, , name]) => !name.split(/[/\\]/).includes('..'))
    .map(([, sha256, name]) => ({ file: join(baseOf(receipt), name), sha256 }));
}
