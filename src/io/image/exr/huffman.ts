/**
 * The Huffman code of PIZ and DWA, over 16-bit values. It is canonical, so only each symbol's length is stored. The
 * longest codes have the lowest numbers. The last symbol means "repeat the value before", and a count follows it.
 */
import { damaged } from '../image-reader.js';
import { Cursor } from './cursor.js';

const MOST_SYMBOLS = 2 ** 16 + 1;
const LONGEST_CODE = 58;
const LENGTH_BITS = 6;
/** A stored length above `LONGEST_CODE` is a run of unused symbols. With this one, the run's own length follows. */
const LONG_RUN = 63;
const SHORTEST_RUN = 2;
const SHORTEST_LONG_RUN = SHORTEST_RUN + LONG_RUN - LONGEST_CODE - 1;
const COUNT_BITS = 8;
/** Codes of up to this many bits are found by one look-up. */
const MOST_TABLE_BITS = 16;
/** Zeros after the data, so that no read needs a check of its own. */
const PADDING_BYTES = 16;

const broken = (): Error => damaged('its Huffman code is broken');

/** Up to 25 bits, from the bit at `place` on. */
const bitsAt = (data: DataView, place: number, count: number): number =>
  (data.getInt32(place >>> 3) << (place & 7)) >>> (32 - count);

/** The symbols that have each length, in order, and the bytes that their lengths took. */
function readLengths(data: DataView, first: number, last: number): { symbolsOf: number[][]; bytes: number } {
  const symbolsOf = Array.from({ length: LONGEST_CODE + 1 }, (): number[] => []);
  let place = 0;
  for (let symbol = first; symbol <= last; ) {
    if (place > 8 * (data.byteLength - PADDING_BYTES)) throw broken();
    const length = bitsAt(data, place, LENGTH_BITS);
    place += LENGTH_BITS;
    if (length === LONG_RUN) {
      symbol += SHORTEST_LONG_RUN + bitsAt(data, place, COUNT_BITS);
      place += COUNT_BITS;
    } else if (length > LONGEST_CODE) {
      symbol += SHORTEST_RUN + length - LONGEST_CODE - 1;
    } else {
      if (length > 0) symbolsOf[length].push(symbol);
      symbol++;
    }
  }
  return { symbolsOf, bytes: Math.ceil(place / 8) };
}

/** An entry is a symbol, with the length of its code in the lowest bits. */
class Codebook {
  /** The entry for each start of `tableBits` bits, or 0 if its code is longer. */
  readonly table: Int32Array;
  private readonly firstCodes = new Int32Array(LONGEST_CODE + 1);

  constructor(
    private readonly symbolsOf: readonly (readonly number[])[],
    readonly tableBits: number,
  ) {
    this.table = new Int32Array(1 << tableBits);
    for (let length = LONGEST_CODE, code = 0; length > 0; length--) {
      const symbols = symbolsOf[length];
      if (code + symbols.length > 2 ** length) throw broken();
      this.firstCodes[length] = code;
      if (length <= tableBits) this.tabulate(symbols, length, code);
      code = (code + symbols.length) >> 1;
    }
  }

  private tabulate(symbols: readonly number[], length: number, firstCode: number): void {
    const spareBits = this.tableBits - length;
    const first = firstCode << spareBits;
    for (let i = 0; i < symbols.length << spareBits; i++)
      this.table[first + i] = (symbols[i >> spareBits] << LENGTH_BITS) | length;
  }

  /** The entry of a code that is too long for the table. */
  search(data: DataView, place: number): number {
    let code = bitsAt(data, place, this.tableBits);
    for (let length = this.tableBits + 1; length <= LONGEST_CODE; length++) {
      code = (code << 1) | bitsAt(data, place + length - 1, 1);
      const rank = code - this.firstCodes[length];
      if (rank >= this.symbolsOf[length].length) break;
      if (rank >= 0) return (this.symbolsOf[length][rank] << LENGTH_BITS) | length;
    }
    throw broken();
  }
}

function readValues(data: DataView, bits: number, codebook: Codebook, repeat: number, count: number): Uint16Array {
  const { table, tableBits } = codebook;
  const values = new Uint16Array(count);
  let filled = 0;
  let place = 0;
  while (filled < count && place < bits) {
    const entry = table[bitsAt(data, place, tableBits)] || codebook.search(data, place);
    const symbol = entry >> LENGTH_BITS;
    place += entry & ((1 << LENGTH_BITS) - 1);
    if (symbol === repeat) {
      if (filled === 0) throw broken();
      const value = values[filled - 1];
      for (const end = filled + bitsAt(data, place, COUNT_BITS); filled < end; ) values[filled++] = value;
      place += COUNT_BITS;
    } else {
      values[filled++] = symbol;
    }
  }
  if (filled !== count || place > bits) throw broken();
  return values;
}

export function decodeHuffman(packed: Buffer, count: number): Uint16Array {
  if (count === 0) return new Uint16Array();
  const cursor = new Cursor(packed);
  const [first, last, , bits] = Array.from({ length: 5 }, () => cursor.uint32());
  if (first > last || last >= MOST_SYMBOLS) throw broken();
  const length = cursor.remaining;
  const padded = new Uint8Array(length + PADDING_BYTES);
  padded.set(cursor.take(length));
  const { symbolsOf, bytes } = readLengths(new DataView(padded.buffer), first, last);
  if (bits > 8 * (length - bytes)) throw broken();
  // A small block would not repay a large table.
  const longest = symbolsOf.findLastIndex((symbols) => symbols.length > 0);
  const tableBits = Math.max(1, Math.min(MOST_TABLE_BITS, longest, Math.ceil(Math.log2(count))));
  return readValues(new DataView(padded.buffer, bytes), bits, new Codebook(symbolsOf, tableBits), last, count);
}
