/**
 * An append-only log of records, each with a checksum. However the writer dies, the records before the last are still
 * good. A record holds the lengths of its head and body, a CRC-32 of everything else in it, a head of JSON, and a body.
 */
import { closeSync, constants, fstatSync, ftruncateSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import { makeFolder } from './output-file.js';

const PREFIX = { headLength: 0, bodyLength: 4, checksum: 8, bytes: 12 } as const;
/** The start of a file by which its kind is known, and how much of that may be wrong. */
const SIGNATURE = { bytes: 40, bytesPerFault: 20 } as const;

export interface StoredRecord<Head> {
  readonly head: Head;
  readonly start: number;
  readonly end: number;
}

const checksumOf = (prefix: Buffer, rest: Uint8Array): number =>
  crc32(rest, crc32(prefix.subarray(0, PREFIX.checksum)));

function withFile<T>(file: string, flags: number, action: (descriptor: number) => T): T {
  const descriptor = openSync(file, flags);
  try {
    return action(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function readPart(descriptor: number, start: number, end: number): Buffer {
  const bytes = Buffer.alloc(end - start);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, start));
}

function recordAt<Head>(descriptor: number, start: number): (StoredRecord<Head> & { body: Buffer }) | undefined {
  const prefix = readPart(descriptor, start, start + PREFIX.bytes);
  if (prefix.length < PREFIX.bytes) return undefined;
  const headLength = prefix.readUInt32LE(PREFIX.headLength);
  const end = start + PREFIX.bytes + headLength + prefix.readUInt32LE(PREFIX.bodyLength);
  if (headLength === 0 || end > fstatSync(descriptor).size || end - start >= 2 ** 31) return undefined;
  const rest = readPart(descriptor, start + PREFIX.bytes, end);
  if (checksumOf(prefix, rest) !== prefix.readUInt32LE(PREFIX.checksum)) return undefined;
  return { head: JSON.parse(rest.toString('utf8', 0, headLength)), start, end, body: rest.subarray(headLength) };
}

export class RecordFile<Head> {
  readonly records: StoredRecord<Head>[] = [];

  constructor(readonly file: string) {}

  /** Whether the file begins much as one whose first record is `head`, though it may be cut short or damaged. */
  beginsLike(head: Head): boolean {
    const text = Buffer.from(JSON.stringify(head));
    const expected = Buffer.concat([Buffer.alloc(PREFIX.bytes), text], SIGNATURE.bytes);
    expected.writeUInt32LE(text.length, PREFIX.headLength);
    const found = withFile(this.file, constants.O_RDONLY, (descriptor) => readPart(descriptor, 0, expected.length));
    const wrong = found.filter((byte, i) => byte !== expected[i] && (i < PREFIX.checksum || i >= PREFIX.bytes));
    return wrong.length <= found.length / SIGNATURE.bytesPerFault;
  }

  /** Reads the records up to the first that is not whole, and says whether that was all of the file. */
  scan(): boolean {
    return withFile(this.file, constants.O_RDONLY, (descriptor) => {
      for (let next = recordAt<Head>(descriptor, 0); next; next = recordAt(descriptor, next.end)) {
        const { body: _, ...record } = next;
        this.records.push(record);
      }
      return this.end > 0 && this.end === fstatSync(descriptor).size;
    });
  }

  bodyOf({ head, start }: StoredRecord<Head>): Buffer {
    const found = withFile(this.file, constants.O_RDONLY, (descriptor) => recordAt(descriptor, start));
    if (found && JSON.stringify(found.head) === JSON.stringify(head)) return found.body;
    throw new Error(`${this.file} was changed by another program`);
  }

  /** Appends a record. It overwrites whatever follows the last of `records`, such as a partly written one. */
  append(head: Head, body: Uint8Array = new Uint8Array()): StoredRecord<Head> {
    const text = Buffer.from(JSON.stringify(head));
    const start = this.end;
    const bytes = Buffer.concat([Buffer.alloc(PREFIX.bytes), text, body]);
    bytes.writeUInt32LE(text.length, PREFIX.headLength);
    bytes.writeUInt32LE(body.length, PREFIX.bodyLength);
    bytes.writeUInt32LE(checksumOf(bytes, bytes.subarray(PREFIX.bytes)), PREFIX.checksum);
    if (start === 0) makeFolder(dirname(this.file));
    withFile(this.file, constants.O_WRONLY | constants.O_CREAT, (descriptor) => {
      ftruncateSync(descriptor, start);
      try {
        for (let done = 0; done < bytes.length; )
          done += writeSync(descriptor, bytes, done, bytes.length - done, start + done);
      } catch (error) {
        ftruncateSync(descriptor, start);
        throw error;
      }
    });
    const record = { head, start, end: start + bytes.length };
    this.records.push(record);
    return record;
  }

  remove(): void {
    this.records.length = 0;
    rmSync(this.file, { force: true });
  }

  private get end(): number {
    return this.records.at(-1)?.end ?? 0;
  }
}
