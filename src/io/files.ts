/** The files that a scene names. All are read through here, so that they can be watched, hashed and sent elsewhere. */
import { readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../support/input-error.js';
import { checkFile, resolveFrom, type SizeLimit, WHOLE_FILE } from './binary-file.js';
import { describeFileError } from './file-errors.js';
import { hashOf } from './hash.js';

/**
 * A chain of references: the name that the scene gives, then any name which that file gives in turn, such as a glTF's
 * buffer.
 */
export type Names = readonly string[];

export interface UsedFile {
  readonly hash: string;
  /** Its absolute path, if it is on disk. */
  readonly path?: string;
  /** Reads the file again, since a large one is not worth keeping in memory. */
  read(): Buffer;
}

interface ReadOptions {
  readonly limit?: SizeLimit;
  readonly remedy?: string;
}

export const keyOf = (names: Names): string => JSON.stringify(names);

export abstract class Files {
  /** The files that have been read, by `keyOf` their names. */
  readonly used = new Map<string, UsedFile>();

  /** A file's location, for messages. Different files have different locations. */
  abstract placeOf(name: string): string;
  protected abstract pathOf(names: Names): string | undefined;

  protected abstract open(names: Names, limit: SizeLimit): Buffer;

  /**
   * Reads a file and records its hash. Its errors name no file, so that the caller can blame the place that named it.
   */
  read(names: Names, { limit = WHOLE_FILE, remedy = 'Check the path.' }: ReadOptions = {}): Buffer {
    try {
      const bytes = this.open(names, limit);
      this.used.set(keyOf(names), {
        hash: hashOf(bytes),
        path: this.pathOf(names),
        read: () => this.open(names, limit),
      });
      return bytes;
    } catch (error) {
      throw new InputError(`cannot be read: ${describeFileError(error)}. ${remedy}`);
    }
  }
}

/** Called with each path just before it is read, even if the read then fails. */
export type OnRead = (path: string) => void;

export class DiskFiles extends Files {
  constructor(
    private readonly folder: string,
    private readonly onRead?: OnRead,
  ) {
    super();
  }

  placeOf(name: string): string {
    const file = resolveFrom(this.folder, name);
    const joined = join(this.folder, name);
    return file === resolveFrom('.', joined) ? joined : file;
  }

  protected pathOf([first, ...others]: Names): string {
    return others.reduce((outer, name) => resolveFrom(dirname(outer), name), resolveFrom(this.folder, first));
  }

  protected open(names: Names, limit: SizeLimit): Buffer {
    const file = this.pathOf(names);
    this.onRead?.(file);
    checkFile(statSync(file), limit);
    return readFileSync(file);
  }
}

/** Files that were sent with a scene. They are in memory, so no name can reach the disk. */
export class GivenFiles extends Files {
  constructor(private readonly contents: ReadonlyMap<string, Buffer> = new Map()) {
    super();
  }

  placeOf(name: string): string {
    return name;
  }

  protected pathOf(): undefined {}

  protected open(names: Names): Buffer {
    const bytes = this.contents.get(keyOf(names));
    if (!bytes) throw new Error('it did not come with the scene');
    return bytes;
  }
}
