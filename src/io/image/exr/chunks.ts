/** Finds and unpacks a part's chunks. Of a mipmap or ripmap only the largest level is read, whose tiles come first. */
import { cutShort } from '../../binary-file.js';
import { halfValues } from '../half.js';
import { blockTooShort, damaged, unsupported } from '../image-reader.js';
import { type Block, blockOf, lineStarts, viewOf } from './block.js';
import { type Compression, compressionFor } from './compression.js';
import { Cursor } from './cursor.js';
import { type ExrFile, type Part, required } from './header.js';

const OFFSET_BYTES = 8;
/** Keeps every offset within a block a small integer. */
const MOST_BLOCK_BYTES = 2 ** 30;

const endsEarly = (): Error => cutShort('some of its pixels are missing');

/** One block's samples. */
export class Samples {
  private readonly view: DataView;
  private readonly starts: number[][];

  constructor(
    readonly block: Block,
    bytes: Uint8Array,
    isPlanar: boolean,
  ) {
    this.view = viewOf(bytes);
    this.starts = lineStarts(block, isPlanar);
  }

  /** Copies a line of one channel's samples to every `stride`th place of `target`, from `first` on. */
  copyLine(channel: number, line: number, target: Float32Array, first: number, stride: number): void {
    const { view } = this;
    const { type, width } = this.block.planes[channel];
    const start = this.starts[channel][line];
    if (type === 'half') {
      const values = halfValues();
      for (let x = 0; x < width; x++) target[first + x * stride] = values[view.getUint16(start + 2 * x, true)];
    } else if (type === 'float') {
      for (let x = 0; x < width; x++) target[first + x * stride] = view.getFloat32(start + 4 * x, true);
    } else {
      for (let x = 0; x < width; x++) target[first + x * stride] = view.getUint32(start + 4 * x, true);
    }
  }
}

/** A band is a row of tiles, or the scanlines of one chunk. */
export class Chunks {
  readonly bandHeight: number;
  private readonly chunkWidth: number;
  private readonly columns: number;
  private readonly compression: Compression;
  private readonly tableStart: number;

  constructor(
    private readonly file: ExrFile,
    private readonly part: Part,
  ) {
    const { tile, dataWindow } = part;
    this.compression = compressionFor(part.compression);
    this.chunkWidth = tile?.width ?? dataWindow.width;
    this.bandHeight = tile?.height ?? this.compression.lines;
    this.columns = Math.ceil(dataWindow.width / this.chunkWidth);
    this.tableStart = file.parts
      .slice(0, file.parts.indexOf(part))
      .reduce(
        (start, { attributes }) => start + OFFSET_BYTES * required(attributes, 'chunkCount').uint32(),
        file.tablesStart,
      );
    const count = this.columns * Math.ceil(dataWindow.height / this.bandHeight);
    if (this.tableStart + OFFSET_BYTES * count > file.bytes.length) throw endsEarly();
  }

  readBand(band: number): Samples[] {
    return Array.from({ length: this.columns }, (_, column) => this.read(column, band));
  }

  private read(column: number, band: number): Samples {
    const { dataWindow, channels } = this.part;
    const x = column * this.chunkWidth;
    const y = band * this.bandHeight;
    const block = blockOf(channels, {
      left: dataWindow.left + x,
      top: dataWindow.top + y,
      width: Math.min(this.chunkWidth, dataWindow.width - x),
      height: Math.min(this.bandHeight, dataWindow.height - y),
    });
    if (block.bytes > MOST_BLOCK_BYTES)
      throw unsupported('an EXR with more than 1 GB in one chunk', 'Save it with fewer channels or smaller tiles.');
    const packed = this.packed(band * this.columns + column, this.part.tile ? [column, band, 0, 0] : [block.top]);
    // A block that would not have shrunk is stored as it is.
    if (packed.length >= block.bytes) return new Samples(block, packed, false);
    const bytes = this.compression.decode(packed, block);
    if (bytes.length < block.bytes) throw blockTooShort();
    return new Samples(block, bytes, this.compression.isPlanar === true);
  }

  /** The table is in order of place, whatever the order of the chunks. Each chunk starts with its `coordinates`. */
  private packed(index: number, coordinates: readonly number[]): Buffer {
    const { bytes, isMultiPart, parts } = this.file;
    const offset = new Cursor(bytes, this.tableStart + OFFSET_BYTES * index).uint64();
    // A writer fills in the table last.
    if (offset === 0) throw endsEarly();
    const cursor = new Cursor(bytes, offset, endsEarly);
    const expected = isMultiPart ? [parts.indexOf(this.part), ...coordinates] : coordinates;
    if (expected.some((number) => cursor.int32() !== number)) throw damaged('a block of pixels is out of place');
    return cursor.take(cursor.uint32());
  }
}
