/** TIFF's lossless compressions, which serve samples of any width. */
import { blockTooShort, damaged } from '../image-reader.js';
import { inflate } from '../inflate.js';

/** Gives at least `length` bytes. A last strip may be padded up to `most`. */
export type Decompress = (packed: Uint8Array, length: number, most: number) => Uint8Array;

const CLEAR = 256;
const END = 257;
const FIRST_STRING = 258;
const CODE_BITS = { least: 9, most: 12 };

/** Each string in LZW's table has been written already, so the table need only say where. */
const decodeLzw: Decompress = (packed, length) => {
  const bytes = new Uint8Array(length);
  const starts = new Uint32Array(1 << CODE_BITS.most);
  const lengths = new Uint32Array(1 << CODE_BITS.most);
  let next = FIRST_STRING;
  let place = 0;
  let held = 0;
  let heldBits = 0;
  for (let filled = 0; filled < length; ) {
    const bits = Math.min(CODE_BITS.most, Math.max(CODE_BITS.least, 32 - Math.clz32(next)));
    for (; heldBits < bits; heldBits += 8) held = (held << 8) | packed[place++];
    heldBits -= bits;
    const code = (held >> heldBits) & ((1 << bits) - 1);
    if (code === END || place > packed.length) throw blockTooShort();
    if (code === CLEAR) {
      next = FIRST_STRING;
      continue;
    }
    if (code >= next) throw damaged('its LZW code is broken');
    const start = filled;
    if (code < CLEAR) bytes[filled++] = code;
    else for (let i = starts[code], end = i + lengths[code]; i < end; i++) bytes[filled++] = bytes[i];
    // The new string is this one and whichever byte comes next.
    if (next < starts.length) {
      starts[next] = start;
      lengths[next++] = filled - start + 1;
    }
  }
  return bytes;
};

const NO_OPERATION = 128;

const decodePackBits: Decompress = (packed, length) => {
  const bytes = new Uint8Array(length);
  for (let filled = 0, place = 0; filled < length; ) {
    const code = packed[place++];
    if (code < NO_OPERATION) {
      for (const end = filled + code + 1; filled < end; ) bytes[filled++] = packed[place++];
    } else if (code > NO_OPERATION) {
      bytes.fill(packed[place++], filled, filled + 257 - code);
      filled += 257 - code;
    }
    if (place > packed.length) throw blockTooShort();
  }
  return bytes;
};

const asStored: Decompress = (packed, length) => {
  if (packed.length < length) throw blockTooShort();
  return packed;
};

/** By their numbers in the file. Deflate has two. */
export const DECOMPRESSORS: ReadonlyMap<number, Decompress> = new Map([
  [1, asStored],
  [5, decodeLzw],
  [8, inflate],
  [32773, decodePackBits],
  [32946, inflate],
]);

/** Those that a predictor may come before. */
export const PREDICTED: readonly number[] = [5, 8, 32946];

const NAMES: Readonly<Record<number, string>> = {
  2: 'CCITT',
  3: 'CCITT',
  4: 'CCITT',
  6: 'old-style JPEG',
  7: 'JPEG',
  32909: 'PixarLog',
  34661: 'JBIG',
  34676: 'LogLuv',
  34677: 'LogLuv',
  34712: 'JPEG 2000',
  34887: 'LERC',
  34925: 'LZMA',
  50000: 'Zstandard',
  50001: 'WebP',
  50002: 'JPEG XL',
};

export const nameOf = (compression: number): string =>
  compression in NAMES ? `${NAMES[compression]} compression` : `compression number ${compression}`;
