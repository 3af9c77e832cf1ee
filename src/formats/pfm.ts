import { endianness } from 'node:os';
import type { Image, ImageFormat } from './image.js';

const ROWS_PER_WRITE = 64;

function* parts({ width, height, pixels }: Image): Iterable<Uint8Array | string> {
  // The sign of the scale gives the byte order, and rows run from the bottom up.
  yield `PF\n${width} ${height}\n${endianness() === 'LE' ? '-1.0' : '1.0'}\n`;
  const rowLength = 3 * width;
  for (let end = height; end > 0; end -= ROWS_PER_WRITE) {
    const rows = Math.min(ROWS_PER_WRITE, end);
    const block = new Float32Array(rows * rowLength);
    for (let row = 0; row < rows; row++)
      block.set(pixels.subarray((end - row - 1) * rowLength, (end - row) * rowLength), row * rowLength);
    yield new Uint8Array(block.buffer);
  }
}

/** The portable float map. */
export const PFM: ImageFormat = { name: 'PFM', encode: async (image) => parts(image) };
