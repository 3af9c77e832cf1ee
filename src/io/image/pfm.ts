import { endianness } from 'node:os';
import { InputError } from '../../support/input-error.js';
import { inSteps, perform } from '../../support/work.js';
import type { Image, ImageFormat } from './image.js';
import { checkPixelCount, type ImageReader, type OnRow, rowsPerPause } from './image-reader.js';

const ROWS_PER_WRITE = 64;

function* parts({ width, height, pixels, isGrey }: Image): Iterable<Uint8Array> {
  // The sign of the scale gives the byte order, and rows run from the bottom up.
  yield Buffer.from(`PF\n${width} ${height}\n${endianness() === 'LE' ? '-1.0' : '1.0'}\n`);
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
export const PFM: ImageFormat = { name: 'PFM', depths: [32], isFloat: true, encode: async (image) => parts(image) };

const HEADER = /^P([Ff])\s+(?:#.*\s+)*(\d+)\s+(\d+)\s+([-+]?[\d.]+(?:e[-+]?\d+)?)\s/i;
const LONGEST_HEADER = 1024;

export const isPfm = (bytes: Buffer): boolean => /^P[Ff]\s/.test(bytes.toString('latin1', 0, 3));

export function openPfm(bytes: Buffer): ImageReader {
  const [header, kind, across, down, scale] = HEADER.exec(bytes.toString('latin1', 0, LONGEST_HEADER)) ?? [];
  const width = Number(across);
  const height = Number(down);
  const channels = kind === 'F' ? 3 : 1;
  if (!header || width * height === 0)
    throw new InputError('the PFM header has no width, height and scale. Write the file again.');
  checkPixelCount(width, height);
  const rowLength = width * channels;
  const needed = rowLength * height * Float32Array.BYTES_PER_ELEMENT;
  // A header written as text on Windows ends in two characters.
  const start = header.length + Number(header.endsWith('\r') && bytes.length > header.length + needed);
  if (start + needed > bytes.length) {
    throw new InputError(
      `the file is cut short: ${width} × ${height} needs ${needed} bytes, but it has ${bytes.length - start}. Write it again.`,
    );
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset + start);
  const isLittleEndian = Number(scale) < 0;
  const read = (onRow: OnRow): Promise<void> => {
    const row = new Float32Array(rowLength);
    const readRow = (stored: number): void => {
      for (let i = 0; i < rowLength; i++)
        row[i] = view.getFloat32((stored * rowLength + i) * Float32Array.BYTES_PER_ELEMENT, isLittleEndian);
      onRow(height - 1 - stored, row);
    };
    return perform(inSteps(height, readRow, rowsPerPause(rowLength)));
  };
  return { width, height, channels, isFloat: true, read };
}
