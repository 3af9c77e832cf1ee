import { constants, inflateSync } from 'node:zlib';
import { blockTooShort, damaged } from './image-reader.js';

/** Deflate cannot shrink anything by more than this factor. */
const BEST_RATIO = 1032;

/** Inflates a zlib stream, which must give from `least` to `most` bytes. */
export function inflate(packed: Uint8Array, least: number, most = least): Buffer {
  // With room for it all in one piece, zlib has none to join.
  const chunkSize = Math.min(most, BEST_RATIO * packed.length) + constants.Z_MIN_CHUNK;
  let bytes: Buffer;
  try {
    bytes = inflateSync(packed, { chunkSize, maxOutputLength: Math.max(1, most) });
  } catch {
    throw damaged('a block of pixels cannot be inflated');
  }
  if (bytes.length < least) throw blockTooShort();
  return bytes;
}
