/**
 * Finished work, saved beside an output. A job has items, such as its frames. The file holds a header, the results of
 * finished items, and then the tiles of the item in hand. Each record has the hash of all that went into it.
 */
import { existsSync } from 'node:fs';
import { describeFileError, errorCode } from '../../io/file-errors.js';
import { RELEASE } from '../../io/installation.js';
import { notOurs } from '../../io/outputs.js';
import { RecordFile, type StoredRecord } from '../../io/record-file.js';
import { InputError } from '../../support/input-error.js';
import { optionName } from '../../support/option-names.js';
import type { Logger } from '../../support/supervision.js';
import type { Framebuffer } from './framebuffer.js';

const VERSION = 1;
const MOST_WORDS_PER_RECORD = 2 ** 22;

export interface Item {
  readonly name: string;
  readonly hash: string;
}

/** A record that names no `release` is from that of the header. */
type Head =
  | { kind: 'surflet checkpoint'; version: number; release: string }
  | (Item & { kind: 'result' | 'tiles'; release?: string });

const HEADER: Head = { kind: 'surflet checkpoint', version: VERSION, release: RELEASE.version };

interface CheckpointOptions extends Logger {
  /** Whether to take work from the file. If not, what is in it is still kept for as long as it can be. */
  readonly resume: boolean;
}

export class Checkpoint {
  private readonly store: RecordFile<Head>;
  private readonly results = new Map<string, StoredRecord<Head>>();
  private readonly warnings = new Set<string>();
  /** The releases whose work needs no further note. */
  private readonly noted = new Set([RELEASE.version]);
  private exists = false;

  constructor(
    readonly file: string,
    private readonly options: CheckpointOptions,
  ) {
    this.store = new RecordFile(file);
    this.open();
  }

  get holdsWork(): boolean {
    return this.store.records.length > 1;
  }

  /** What an earlier run kept for `item`, if resuming. */
  earlierResult(item: Item): Buffer | undefined {
    const record = this.results.get(item.name);
    return record && this.options.resume && this.matches(record, item) ? this.take(record) : undefined;
  }

  /** What any earlier run kept under `name`, whatever has changed since. */
  anyResult(name: string): Buffer | undefined {
    return this.results.has(name) ? this.result(name) : undefined;
  }

  /** The result of an item that is known to be in the file. */
  result(name: string): Buffer {
    return this.store.bodyOf(this.results.get(name) as StoredRecord<Head>);
  }

  /** Saves an item's result in place of its tiles, and says whether that worked. */
  keep(item: Item, result: Uint8Array): boolean {
    this.dropTiles();
    const record = this.append({ kind: 'result', ...item }, result);
    if (record) this.results.set(item.name, record);
    return record !== undefined;
  }

  /** Puts the item's saved tiles into `framebuffer`, if resuming, and returns what saves those finished since. */
  track(item: Item, framebuffer: Framebuffer): () => void {
    const isOwn = (record: StoredRecord<Head>): boolean => this.matches(record, item);
    const tiles = this.store.records.filter(({ head }) => head.kind === 'tiles');
    for (const record of this.options.resume ? tiles.filter(isOwn) : []) framebuffer.unpack(this.take(record));
    let saved = framebuffer.finishedAfter(0).length;
    if (framebuffer.fraction > 0)
      this.options.note(`${this.file}: resuming, with ${Math.floor(100 * framebuffer.fraction)}% of the image done.`);

    const mostTiles = Math.ceil(MOST_WORDS_PER_RECORD / framebuffer.packedWords(framebuffer.tiling.tileAt(0)));
    let hasOthers = !tiles.every(isOwn);
    return () => {
      const fresh = framebuffer.finishedAfter(saved);
      if (hasOthers && fresh.length > 0) this.dropTiles();
      hasOthers &&= fresh.length === 0;
      for (let first = 0; first < fresh.length; first += mostTiles) {
        const indices = fresh.slice(first, first + mostTiles);
        if (!this.append({ kind: 'tiles', ...item }, framebuffer.pack(indices))) return;
        saved += indices.length;
      }
    };
  }

  remove(): void {
    try {
      if (this.exists) this.store.remove();
    } catch (error) {
      this.warn(`it could not be removed: ${describeFileError(error)}.`);
    }
  }

  private open(): void {
    const { store, file, options } = this;
    let isWhole = false;
    let isOurs = false;
    try {
      isWhole = store.scan();
      isOurs = store.records[0]?.head.kind === HEADER.kind || store.beginsLike(HEADER);
    } catch (error) {
      // What is no file cannot be lost. Saving will then fail with a warning, if it must.
      if (!existsSync(file) || errorCode(error) === 'EISDIR') return;
    }
    if (!isOurs) throw notOurs(file);
    this.exists = true;
    const header = store.records[0]?.head;
    if (header?.kind !== 'surflet checkpoint' || header.version !== VERSION) {
      if (header?.kind === 'surflet checkpoint' && options.resume) {
        throw new InputError(
          `this checkpoint has format version ${header.version}, and this release reads ${VERSION}. Update Surflet, or leave out ${optionName('resume')}.`,
          { file },
        );
      }
      store.records.length = 0;
    }
    for (const record of store.records) if (record.head.kind === 'result') this.results.set(record.head.name, record);
    if (!options.resume)
      this.warn(
        `it holds an unfinished job, which ${optionName('resume')} would continue. Starting from the beginning.`,
      );
    else if (!isWhole || store.records.length === 0) {
      this.warn(
        `it is damaged or cut short. ${this.holdsWork ? 'Only the part before that is used.' : 'Starting from the beginning.'}`,
      );
    }
  }

  private releaseOf({ release }: Head): string {
    return release ?? (this.store.records[0].head.release as string);
  }

  /** The body of a record whose work goes into the output. */
  private take(record: StoredRecord<Head>): Buffer {
    const release = this.releaseOf(record.head);
    if (!this.noted.has(release)) {
      this.options.note(
        `${this.file}: its tiles came from release ${release}, so the floats may differ a little from an unbroken render's.`,
      );
    }
    this.noted.add(release);
    return this.store.bodyOf(record);
  }

  private matches({ head }: StoredRecord<Head>, { name, hash }: Item): boolean {
    if (head.kind === 'surflet checkpoint' || head.name !== name) return false;
    if (head.hash !== hash && this.options.resume) {
      this.warn('it is stale: the scene, its files or the settings have changed. What they affect starts again.');
    }
    return head.hash === hash;
  }

  private dropTiles(): void {
    const { records } = this.store;
    while (records.at(-1)?.head.kind === 'tiles') records.pop();
  }

  /** A full disk must not end the render, which may yet find room. */
  private append(head: Head, body: Uint8Array): StoredRecord<Head> | undefined {
    const { store } = this;
    try {
      this.exists = true;
      if (store.records.length === 0) store.append(HEADER);
      return store.append({ ...head, release: RELEASE.version }, body);
    } catch (error) {
      this.warn(`work cannot be saved for now: ${describeFileError(error)}.`);
      return undefined;
    }
  }

  private warn(message: string): void {
    if (!this.warnings.has(message)) this.options.warn(`${this.file}: ${message}`);
    this.warnings.add(message);
  }
}
