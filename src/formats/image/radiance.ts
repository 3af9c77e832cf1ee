/** Radiance's `.hdr` (RGBE): three bytes of colour and a shared exponent for each pixel, run-length encoded. */

import { cutShort } from '../../files/binary-file.js';
import { InputError } from '../../support/input-error.js';
import { checkPixelCount, type StoredImage } from './stored-image.js';

const LONGEST_HEADER = 65_536;
const HEADER = /^([\s\S]*?)\r?\n\r?\n([-+])Y +(\d+) +([-+])X +(\d+) *\r?\n/;
const EXPONENT_BIAS = 128 + 8;
const RUN_FLAG = 128;
/** No run-length encoding fits more pixels than this in a byte, except the old scheme's repeated runs. */
const MOST_PIXELS_PER_BYTE = 64;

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
        if (count === 0 || i + 4 * (count - 1) >= row.length)
          throw new InputError('a run of pixels does not fit its row, so the file is damaged. Download it again.');
        for (const end = i + 4 * count; i < end; i += 4) row[i] = repeated ?? this.next();
      }
    }
  }

  /** Reads the old run-length scheme, in which a pixel of 1, 1, 1 repeats the one before it. */
  private readPixels(row: Uint8Array): void {
    for (let i = 0, scale = 1; i < row.length; ) {
      const pixel = [this.next(), this.next(), this.next(), this.next()];
      const isRun = i > 0 && pixel[0] === 1 && pixel[1] === 1 && pixel[2] === 1;
      const end = isRun ? Math.min(row.length, i + 4 * pixel[3] * scale) : i + 4;
      for (; i < end; i++) row[i] = isRun ? row[i - 4] : pixel[i % 4];
      scale = isRun ? scale * 256 : 1;
    }
  }
}

export function decodeRadiance(bytes: Buffer): StoredImage {
  const [header, lines, down, rows, across, columns] = HEADER.exec(bytes.toString('latin1', 0, LONGEST_HEADER)) ?? [];
  const width = Number(columns);
  const height = Number(rows);
  if (!header || width * height === 0)
    throw new InputError('the header has no size of the form "-Y 512 +X 1024". Save the file again.');
  if (/^FORMAT=.*xyze/im.test(lines)) throw new InputError('it holds XYZ colours. Save it as RGB.');
  checkPixelCount(width, height);
  if (width * height > MOST_PIXELS_PER_BYTE * bytes.length)
    throw cutShort(`it is too small for ${width} × ${height} pixels`);
  // Stored values have been multiplied by each exposure.
  const exposure = [...lines.matchAll(/^EXPOSURE=(.*)$/gm)].reduce(
    (total, [, value]) => total * (Number(value) || 1),
    1,
  );
  const scales = Float64Array.from({ length: 256 }, (_, exponent) =>
    exponent === 0 ? 0 : 2 ** (exponent - EXPONENT_BIAS) / exposure,
  );

  const scanlines = new Scanlines(bytes, header.length);
  const row = new Uint8Array(4 * width);
  const values = new Float32Array(3 * width * height);
  for (let y = 0; y < height; y++) {
    scanlines.read(row);
    const first = (down === '-' ? y : height - 1 - y) * width;
    for (let x = 0; x < width; x++) {
      const pixel = first + (across === '+' ? x : width - 1 - x);
      for (let channel = 0; channel < 3; channel++)
        values[3 * pixel + channel] = row[4 * x + channel] * scales[row[4 * x + 3]];
    }
  }
  return { width, height, channels: 3, values, isFloat: true };
}
