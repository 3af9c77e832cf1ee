/** Radiance's `.hdr` (RGBE): three bytes of colour and a shared exponent for each pixel, run-length encoded. */

import { InputError } from '../../support/input-error.js';
import { inSteps, perform } from '../../support/work.js';
import { cutShort } from '../binary-file.js';
import { checkPixelCount, damaged, type ImageReader, type OnRow, rowsPerPause, unsupported } from './image-reader.js';

const LONGEST_HEADER = 65_536;
const HEADER = /^([\s\S]*?)\r?\n\r?\n([-+])([XY]) +(\d+) +([-+])[XY] +(\d+) *\r?\n/;
const EXPONENT_BIAS = 128 + 8;
const RUN_FLAG = 128;

export const isRadiance = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 2) === '#?';

class Scanlines {
  constructor(
    private readonly bytes: Buffer,
    private place: number,
  ) {}

  /** Fills `row` with four bytes for each pixel. */
  read(row: Uint8Array): void {
    const { bytes, place } = this;
    const isPlanar =
      bytes[place] === 2 && bytes[place + 1] === 2 && (bytes[place + 2] << 8) + bytes[place + 3] === row.length / 4;
    if (isPlanar) this.readPlanes(row);
    else this.readPixels(row);
  }

  private next(): number {
    if (this.place >= this.bytes.length) throw cutShort('it ends within a row');
    return this.bytes[this.place++];
  }

  private readPlanes(row: Uint8Array): void {
    this.place += 4;
    for (let channel = 0; channel < 4; channel++) {
      for (let i = channel; i < row.length; ) {
        const code = this.next();
        const isRun = code > RUN_FLAG;
        const count = isRun ? code - RUN_FLAG : code;
        const repeated = isRun ? this.next() : undefined;
        if (count === 0 || i + 4 * (count - 1) >= row.length) throw damaged('a run of pixels does not fit its row');
        for (const end = i + 4 * count; i < end; i += 4) row[i] = repeated ?? this.next();
      }
    }
  }

  /** Reads the old run-length scheme, in which a pixel of 1, 1, 1 repeats the one before it. */
  private readPixels(row: Uint8Array): void {
    for (let i = 0, scale = 1; i < row.length; ) {
      for (let byte = 0; byte < 4; byte++) row[i + byte] = this.next();
      const isRun = i > 0 && row[i] === 1 && row[i + 1] === 1 && row[i + 2] === 1;
      if (isRun) for (const end = Math.min(row.length, i + 4 * row[i + 3] * scale); i < end; i++) row[i] = row[i - 4];
      else i += 4;
      scale = isRun ? scale * 256 : 1;
    }
  }
}

export function openRadiance(bytes: Buffer): ImageReader {
  const [header, lines, down, slowAxis, rows, across, columns] =
    HEADER.exec(bytes.toString('latin1', 0, LONGEST_HEADER)) ?? [];
  const width = Number(columns);
  const height = Number(rows);
  if (!header || width * height === 0)
    throw new InputError('the header has no size of the form "-Y 512 +X 1024". Save the file again.');
  checkPixelCount(width, height);
  if (/^FORMAT=.*xyze/im.test(lines)) throw unsupported('an HDR of XYZ colours', 'Save it as RGB.');
  if (slowAxis === 'X') throw unsupported('an HDR that is stored by columns', 'Save it by rows, as "-Y 512 +X 1024".');
  // Stored values have been multiplied by each exposure.
  const exposure = [...lines.matchAll(/^EXPOSURE=(.*)$/gm)].reduce(
    (total, [, value]) => total * (Number(value) || 1),
    1,
  );
  const scales = Float64Array.from({ length: 256 }, (_, exponent) =>
    exponent === 0 ? 0 : 2 ** (exponent - EXPONENT_BIAS) / exposure,
  );

  const read = (onRow: OnRow): Promise<void> => {
    const scanlines = new Scanlines(bytes, header.length);
    const stored = new Uint8Array(4 * width);
    const row = new Float32Array(3 * width);
    const readRow = (y: number): void => {
      scanlines.read(stored);
      for (let x = 0; x < width; x++) {
        const pixel = across === '+' ? x : width - 1 - x;
        for (let channel = 0; channel < 3; channel++)
          row[3 * pixel + channel] = stored[4 * x + channel] * scales[stored[4 * x + 3]];
      }
      onRow(down === '-' ? y : height - 1 - y, row);
    };
    return perform(inSteps(height, readRow, rowsPerPause(row.length)));
  };
  return { width, height, channels: 3, isFloat: true, read };
}
