/** Replaces several files, all or none: every new one is staged first, and a failed swap is undone. */
import { rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { describeFileError } from './file-errors.js';
import { targetOf } from './file-identity.js';
import { move, type Parts, stage, statIfPresent, temporaryIn } from './output-file.js';

interface Change {
  readonly file: string;
  readonly target: string;
  /** The new content. There is none if the file is to be removed. */
  readonly staged?: string;
}

const failure = (file: string, cause: unknown, more = ''): Error =>
  new Error(`${file} could not be written: ${describeFileError(cause)}.${more}`, { cause });

const discard = (file: string): Promise<void> => rm(file, { force: true }).catch(() => {});

export class Replacement {
  private readonly changes: Change[] = [];

  constructor(private readonly signal?: AbortSignal) {}

  /** Stages a file's new content, and gives the temporary file that holds it. */
  async write(file: string, parts: Parts): Promise<string> {
    try {
      const target = targetOf(file);
      const staged = temporaryIn(dirname(target));
      this.changes.push({ file, target, staged });
      await stage(staged, target, parts, this.signal);
      return staged;
    } catch (error) {
      this.signal?.throwIfAborted();
      throw failure(file, error);
    }
  }

  remove(file: string): void {
    this.changes.push({ file, target: file });
  }

  /** Makes the changes, from the last that was staged to the first. */
  async commit(): Promise<void> {
    const { changes, signal } = this;
    signal?.throwIfAborted();
    const done: (Change & { readonly earlier?: string })[] = [];
    for (const change of changes.toReversed()) {
      const { file, target, staged } = change;
      try {
        // Nothing can fail after the final rename, so that one needs no way back and its file is never missing.
        const keepsEarlier = change !== changes[0] && statIfPresent(target);
        const earlier = keepsEarlier ? temporaryIn(dirname(target)) : undefined;
        if (earlier) {
          await move(target, earlier, signal);
          done.push({ ...change, earlier });
        }
        if (staged) await move(staged, target, signal);
        if (staged && !earlier) done.push(change);
      } catch (error) {
        let stranded = '';
        for (const { file, target, earlier } of done.toReversed()) {
          await (earlier ? move(earlier, target) : discard(target)).catch(() => {
            stranded += ` The earlier ${file} is kept as ${earlier}.`;
          });
        }
        if (!stranded) signal?.throwIfAborted();
        throw failure(file, error, stranded);
      }
    }
    changes.length = 0;
    for (const { earlier } of done) if (earlier) await discard(earlier);
  }

  /** Removes whatever was staged and not committed. */
  async tidy(): Promise<void> {
    for (const { staged } of this.changes) if (staged) await discard(staged);
  }
}
