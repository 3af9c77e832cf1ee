/** PNG, over Node's own zlib. It is the default format, and loading sharp takes longer than a small render does. */
import { endianness } from 'node:os';
import { promisify } from 'node:util';
import { crc32, deflate } from 'node:zlib';
import { inSteps, perform, type Work } from '../../support/work.js';
import type { ImageFormat } from './image.js';
import { toLevels } from './levels.js';

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
/** PNG's colour types for 1 to 4 channels: grey, grey with alpha, colour, and colour with alpha. */
const COLOR_TYPES = [0, 4, 2, 6];
const FILTER = { up: 2, average: 3 };
const ROWS_PER_PAUSE = 64;
/** Past this level, rendered images hardly shrink. */
const COMPRESSION = { level: 4, chunkSize: 1 << 20 };

function chunk(type: string, data: Uint8Array): Uint8Array[] {
  const head = Buffer.from(`size${type}`);
  const tail = Buffer.alloc(4);
  head.writeUInt32BE(data.length);
  tail.writeUInt32BE(data.length > 0 ? crc32(data, crc32(type)) : crc32(type));
  return [head, data, tail];
}

/**
 * PNG's Average filter: each byte minus the mean of those to its left and above it. It suits smooth shading with a
 * little noise.
 */
function* filtered(bytes: Uint8Array, height: number, pixelBytes: number): Work<Uint8Array> {
  const rows = new Uint8Array(bytes.length + height);
  const length = bytes.length / height;
  const filterRow = (y: number): void => {
    const row = bytes.subarray(y * length, (y + 1) * length);
    const above = y > 0 ? bytes.subarray((y - 1) * length) : new Uint8Array(length);
    const target = rows.subarray(y * (length + 1) + 1);
    // A row that repeats the one above it is all zeros under the Up filter.
    const repeats = Buffer.compare(row, above.subarray(0, length)) === 0;
    rows[y * (length + 1)] = repeats ? FILTER.up : FILTER.average;
    for (let i = repeats ? length : 0; i < length; i++)
      target[i] = row[i] - (((i < pixelBytes ? 0 : row[i - pixelBytes]) + above[i]) >> 1);
  };
  yield* inSteps(height, filterRow, ROWS_PER_PAUSE);
  return rows;
}

/** `levels` has from one to four channels for each pixel. Sixteen-bit ones are changed. */
export async function encodeLevels(
  levels: Uint8Array | Uint16Array,
  width: number,
  height: number,
  signal?: AbortSignal,
): Promise<Uint8Array[]> {
  const depth = 8 * levels.BYTES_PER_ELEMENT;
  const bytes = Buffer.from(levels.buffer);
  if (depth === 16 && endianness() === 'LE') bytes.swap16();
  const header = Buffer.alloc(13);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  header.set([depth, COLOR_TYPES[levels.length / (width * height) - 1]], 8);
  const rows = await perform(filtered(bytes, height, bytes.length / (width * height)), signal);
  const data = await promisify(deflate)(rows, COMPRESSION);
  return [SIGNATURE, ...chunk('IHDR', header), ...chunk('IDAT', data), ...chunk('IEND', new Uint8Array())];
}

export const PNG: ImageFormat = {
  name: 'PNG',
  depths: [8, 16],
  hasAlpha: true,
  encode: async (image, { depth = 8, signal }) =>
    encodeLevels(await perform(toLevels(image, depth, true), signal), image.width, image.height, signal),
};
