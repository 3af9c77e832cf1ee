/** The tags of the first image in a TIFF or BigTIFF file. */
import { cutShort } from '../../binary-file.js';

const TAGS = {
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  planarConfiguration: 284,
  predictor: 317,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  extraSamples: 338,
  sampleFormat: 339,
} as const;

export interface Directory {
  readonly isLittleEndian: boolean;
  readonly tags: Partial<Record<keyof typeof TAGS, readonly number[]>>;
}

const NAMES = new Map(Object.entries(TAGS).map(([name, number]) => [number as number, name as keyof typeof TAGS]));
/** The bytes of each type of whole number, by the type's number. */
const TYPE_BYTES: Readonly<Record<number, number>> = { 1: 1, 3: 2, 4: 4, 6: 1, 8: 2, 9: 4, 16: 8, 17: 8 };
const BIG_TIFF = 43;

export const isTiff = (bytes: Buffer): boolean => /^(II[*+]\0|MM\0[*+])/.test(bytes.toString('latin1', 0, 4));

export function readDirectory(bytes: Buffer): Directory {
  const isLittleEndian = bytes.toString('latin1', 0, 2) === 'II';
  const checkEnd = (end: number): void => {
    if (end > bytes.length) throw cutShort('its directory of tags is missing');
  };
  const numberAt = (place: number, length: number): number => {
    checkEnd(place + length);
    if (length === 8) return Number(isLittleEndian ? bytes.readBigUInt64LE(place) : bytes.readBigUInt64BE(place));
    return isLittleEndian ? bytes.readUIntLE(place, length) : bytes.readUIntBE(place, length);
  };
  const isBig = numberAt(2, 2) === BIG_TIFF;
  const offsetBytes = isBig ? 8 : 4;
  const countBytes = isBig ? 8 : 2;
  const start = numberAt(offsetBytes, offsetBytes);
  const tags: Directory['tags'] = {};
  for (let i = 0, count = numberAt(start, countBytes); i < count; i++) {
    // An entry is a tag, a type, a count, and the values if they fit or else their offset.
    const entry = start + countBytes + i * (4 + 2 * offsetBytes);
    const name = NAMES.get(numberAt(entry, 2));
    const size = TYPE_BYTES[numberAt(entry + 2, 2)];
    if (!name || !size) continue;
    const length = numberAt(entry + 4, offsetBytes);
    const field = entry + 4 + offsetBytes;
    const first = length * size <= offsetBytes ? field : numberAt(field, offsetBytes);
    checkEnd(first + length * size);
    if (length > 0) tags[name] = Array.from({ length }, (_, index) => numberAt(first + index * size, size));
  }
  return { isLittleEndian, tags };
}
