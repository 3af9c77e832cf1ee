import { damaged } from '../image-reader.js';

const LONGEST_NAME = 255;

/** Reads little-endian values in turn, and throws what `onEnd` makes at the end of the bytes. */
export class Cursor {
  constructor(
    private readonly bytes: Buffer,
    public place = 0,
    private readonly onEnd: () => Error = () => damaged('a part of it is shorter than what it should hold'),
  ) {}

  get remaining(): number {
    return this.bytes.length - this.place;
  }

  private advance(length: number): number {
    if (length > this.remaining) throw this.onEnd();
    this.place += length;
    return this.place - length;
  }

  take(length: number): Buffer {
    return this.bytes.subarray(this.advance(length), this.place);
  }

  uint8(): number {
    return this.bytes[this.advance(1)];
  }

  uint16(): number {
    return this.bytes.readUInt16LE(this.advance(2));
  }

  int32(): number {
    return this.bytes.readInt32LE(this.advance(4));
  }

  uint32(): number {
    return this.bytes.readUInt32LE(this.advance(4));
  }

  uint64(): number {
    return this.uint32() + 2 ** 32 * this.uint32();
  }

  float(): number {
    return this.bytes.readFloatLE(this.advance(4));
  }

  /** A name up to a zero byte, which is passed too. */
  name(): string {
    const end = this.bytes.indexOf(0, this.place);
    if (end < 0) throw this.onEnd();
    if (end - this.place > LONGEST_NAME) throw damaged('a name in it has no end');
    return this.bytes.toString('utf8', this.advance(end + 1 - this.place), end);
  }
}
