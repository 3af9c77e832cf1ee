import { endianness } from 'node:os';
import type { Image, ImageFormat } from './image.js';

const ROWS_PER_WRITE = 64;

function* parts({ width, height, pixels, isGrey }: Image): Iterable<Uint8Array | string> {
  // The sign of the scale gives the byte order, and rows run from the bottom up.
  yield `PF\n${width} ${height}\n${endianness() === 'LE' ? '-1.0' : '1.0'}\n`;
  // Grey is written as three equal channels, which more programs read.
  const rowAt = (row: number): Float32Array =>
    isGrey
      ? new Float32Array(3 * width).map((_, i) => pixels[row * width + Math.floor(i / 3)])
      : pixels.subarray(3 * row * width, 3 * (row + 1) * width);
  for (let end = height; end > 0; end -= ROWS_PER_WRITE) {
    const rows = Math.min(ROWS_PER_WRITE, end);
    const block = new Float32Array(3 * rows * width);
    for (let row = 0; row < rows; row++) block.set(rowAt(end - row - 1), 3 * row * width);
    yield new Uint8Array(block.buffer);
  }
}

/** The portable float map. */
export const PFM: ImageFormat = { name: 'PFM', depths: [32], encode: async (image) => parts(image) };
