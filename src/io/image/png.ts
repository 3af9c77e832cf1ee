/** PNG, over Node's own zlib. It is the default format, and loading sharp takes longer than a small render does. */
import { endianness } from 'node:os';
import { buffer } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import { crc32, createDeflate } from 'node:zlib';
import { perform } from '../../support/work.js';
import type { ImageFormat } from './image.js';
import { toLevels } from './levels.js';

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
/** PNG's colour types for 1 to 4 channels: grey, grey with alpha, colour, and colour with alpha. */
const COLOR_TYPES = [0, 4, 2, 6];
const FILTER = { up: 2, average: 3 };
const BAND_BYTES = 1 << 20;
/** Past this level, rendered images hardly shrink. */
const COMPRESSION = { level: 4, chunkSize: 1 << 20 };

function chunk(type: string, data: Uint8Array): Uint8Array[] {
  const head = Buffer.from(`size${type}`);
  const tail = Buffer.alloc(4);
  head.writeUInt32BE(data.length);
  tail.writeUInt32BE(data.length > 0 ? crc32(data, crc32(type)) : crc32(type));
  return [head, data, tail];
}

// These work on the four bytes of a word at once, and keep any carry from crossing between them.
const HIGH_BITS = 0x80808080 | 0;
const meanOfBytes = (a: number, b: number): number => ((a & b) + (((a ^ b) >> 1) & ~HIGH_BITS)) | 0;
const minusBytes = (a: number, b: number): number => ((a | HIGH_BITS) - (b & ~HIGH_BITS)) ^ ((a ^ ~b) & HIGH_BITS);

/**
 * PNG's Average filter: each byte minus the mean of those to its left and above it. It suits smooth shading with a
 * little noise. `length` is that of a row in bytes.
 */
function filterRow(bytes: Uint8Array, y: number, length: number, pixelBytes: number, target: Uint8Array): void {
  const row = new Uint8Array(bytes.buffer, y * length, length);
  const above = y > 0 ? new Uint8Array(bytes.buffer, (y - 1) * length, length) : new Uint8Array(length);
  // A row that repeats the one above it is all zeros under the Up filter.
  const repeats = Buffer.compare(row, above) === 0;
  target[0] = repeats ? FILTER.up : FILTER.average;
  if (repeats) return;
  for (let i = 0; i < pixelBytes; i++) target[1 + i] = row[i] - (above[i] >> 1);
  const [rowWords, aboveWords, targetWords] = [row, above, target].map(
    (part) => new DataView(part.buffer, part.byteOffset),
  );
  let i = pixelBytes;
  for (; i + 4 <= length; i += 4) {
    const mean = meanOfBytes(rowWords.getInt32(i - pixelBytes, true), aboveWords.getInt32(i, true));
    targetWords.setInt32(1 + i, minusBytes(rowWords.getInt32(i, true), mean), true);
  }
  for (; i < length; i++) target[1 + i] = row[i] - ((row[i - pixelBytes] + above[i]) >> 1);
}

/** Each band of rows is filtered while zlib's own thread compresses the one before. */
async function compressed(
  bytes: Uint8Array,
  height: number,
  pixelBytes: number,
  signal?: AbortSignal,
): Promise<Buffer> {
  const length = bytes.length / height;
  const rowsPerBand = Math.ceil(BAND_BYTES / length);
  const deflater = createDeflate(COMPRESSION);
  const result = buffer(deflater);
  for (let first = 0; first < height && !signal?.aborted; first += rowsPerBand) {
    const rows = Math.min(rowsPerBand, height - first);
    const band = new Uint8Array(rows * (length + 1));
    for (let row = 0; row < rows; row++)
      filterRow(bytes, first + row, length, pixelBytes, band.subarray(row * (length + 1)));
    deflater.write(band);
    await setImmediate();
  }
  deflater.end();
  const data = await result;
  signal?.throwIfAborted();
  return data;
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
  const data = await compressed(bytes, height, bytes.length / (width * height), signal);
  return [SIGNATURE, ...chunk('IHDR', header), ...chunk('IDAT', data), ...chunk('IEND', new Uint8Array())];
}

export const PNG: ImageFormat = {
  name: 'PNG',
  depths: [8, 16],
  hasAlpha: true,
  encode: async (image, { depth = 8, signal }) =>
    encodeLevels(await perform(toLevels(image, depth, true), signal), image.width, image.height, signal),
};
