/** B44 and B44A: each 4 × 4 square of halves takes 14 bytes, or 3 if it is flat. Other types are stored as they are. */
import { lazy } from '../../../support/lazy.js';
import { halfTable } from '../half.js';
import { damaged } from '../image-reader.js';
import type { Block, Plane } from './block.js';

const SIDE = 4;
const FULL_BYTES = 14;
const FLAT_BYTES = 3;
/** No true shift is this large, so it marks a flat square. */
const FLAT_SHIFT = 13;
const FIELD_BITS = 6;
const FIRST_FIELD_BIT = 16;
const DIFFERENCE_BIAS = 32;
const SIGN = 0x8000;

/** A perceptual channel is stored as exp(value / 8). */
const perceptualValues = lazy(() => halfTable((stored) => (stored < 0 ? 0 : 8 * Math.log(stored))));

function fieldOf(packed: Uint8Array, place: number, index: number): number {
  const bit = FIRST_FIELD_BIT + FIELD_BITS * index;
  const byte = place + (bit >> 3);
  return (((packed[byte] << 8) | packed[byte + 1]) >> (16 - FIELD_BITS - (bit & 7))) & ((1 << FIELD_BITS) - 1);
}

/**
 * Fills `square` and returns the bytes that it took. After the first value come a shift and 15 differences, column by
 * column: each from the value to its left, or in the first column from the one above.
 */
function readSquare(packed: Uint8Array, place: number, square: Uint16Array): number {
  square.fill((packed[place] << 8) | packed[place + 1]);
  const shift = fieldOf(packed, place, 0);
  if (shift >= FLAT_SHIFT) return FLAT_BYTES;
  for (let field = 1; field < SIDE * SIDE; field++) {
    const i = (field % SIDE) * SIDE + Math.floor(field / SIDE);
    square[i] = square[field < SIDE ? i - SIDE : i - 1] + ((fieldOf(packed, place, field) - DIFFERENCE_BIAS) << shift);
  }
  return FULL_BYTES;
}

/** Returns the bytes that the plane took. */
function readHalves(packed: Uint8Array, { width, height, isPerceptual }: Plane, halves: Uint16Array): number {
  const square = new Uint16Array(SIDE * SIDE);
  const table = isPerceptual ? perceptualValues() : undefined;
  let place = 0;
  for (let top = 0; top < height && place <= packed.length; top += SIDE) {
    for (let left = 0; left < width; left += SIDE) {
      place += readSquare(packed, place, square);
      for (let y = 0; y < Math.min(SIDE, height - top); y++) {
        for (let x = 0; x < Math.min(SIDE, width - left); x++) {
          // Halves are stored so that they sort as unsigned integers.
          const ordered = square[y * SIDE + x];
          const half = ordered ^ (ordered & SIGN ? SIGN : 0xffff);
          halves[(top + y) * width + left + x] = table ? table[half] : half;
        }
      }
    }
  }
  return place;
}

export function decodeB44(packed: Uint8Array, block: Block): Uint8Array {
  const bytes = new Uint8Array(block.bytes);
  let place = 0;
  for (const plane of block.planes) {
    if (plane.type === 'half') {
      place += readHalves(packed.subarray(place), plane, new Uint16Array(bytes.buffer, plane.start));
    } else {
      bytes.set(packed.subarray(place, place + plane.bytes), plane.start);
      place += plane.bytes;
    }
  }
  if (place > packed.length) throw damaged('a B44 block is too short');
  return bytes;
}
