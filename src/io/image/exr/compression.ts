import { unsupported } from '../image-reader.js';
import { decodeB44 } from './b44.js';
import type { Block } from './block.js';
import { decodeDwa } from './dwa.js';
import { decodePiz } from './piz.js';
import { decodePxr24, decodeRle, decodeZip } from './zip.js';

export interface Compression {
  /** The scanlines in a chunk. */
  readonly lines: number;
  /** Set if `decode` gives each channel whole, and not line by line. */
  readonly isPlanar?: boolean;
  decode(packed: Buffer, block: Block): Uint8Array;
}

/** By their numbers in the file: none, RLE, ZIPS, ZIP, PIZ, PXR24, B44, B44A, DWAA and DWAB. */
const COMPRESSIONS: readonly Compression[] = [
  { lines: 1, decode: (packed) => packed },
  { lines: 1, decode: decodeRle },
  { lines: 1, decode: decodeZip },
  { lines: 16, decode: decodeZip },
  { lines: 32, decode: decodePiz, isPlanar: true },
  { lines: 16, decode: decodePxr24 },
  { lines: 32, decode: decodeB44, isPlanar: true },
  { lines: 32, decode: decodeB44, isPlanar: true },
  { lines: 32, decode: decodeDwa, isPlanar: true },
  { lines: 256, decode: decodeDwa, isPlanar: true },
];
const HTJ2K = [10, 11];

export function compressionFor(number: number): Compression {
  if (number < COMPRESSIONS.length) return COMPRESSIONS[number];
  const name = HTJ2K.includes(number) ? "OpenEXR's HTJ2K compression" : `OpenEXR's compression number ${number}`;
  throw unsupported(name, 'Save it with ZIP, PIZ or DWA.');
}
