/** OpenEXR's simple compressions: RLE, ZIP and PXR24. Each stores differences between neighbours. */
import { damaged } from '../image-reader.js';
import { inflate } from '../inflate.js';
import { type Block, viewOf } from './block.js';

const DIFFERENCE_BIAS = 128;

/** What RLE and ZIP compress: the even bytes and then the odd, each as its difference from the one before. */
export function toDifferences(bytes: Uint8Array): Uint8Array {
  const differences = new Uint8Array(bytes.length);
  let place = 0;
  let previous = DIFFERENCE_BIAS;
  for (let parity = 0; parity < 2; parity++) {
    for (let i = parity; i < bytes.length; i += 2) {
      differences[place++] = bytes[i] - previous + DIFFERENCE_BIAS;
      previous = bytes[i];
    }
  }
  return differences;
}

function fromDifferences(differences: Uint8Array): Uint8Array {
  const { length } = differences;
  const bytes = new Uint8Array(length);
  let place = 0;
  let value = DIFFERENCE_BIAS;
  for (let parity = 0; parity < 2; parity++) {
    for (let i = parity; i < length; i += 2) {
      value = (value + differences[place++] - DIFFERENCE_BIAS) & 0xff;
      bytes[i] = value;
    }
  }
  return bytes;
}

/** A negative count is followed by that many bytes, and any other by one byte to be given once more than the count. */
export function expandRuns(packed: Uint8Array, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  let filled = 0;
  let place = 0;
  while (place < packed.length && filled < length) {
    const count = (packed[place++] << 24) >> 24;
    if (count < 0) {
      for (const end = filled - count; filled < end; ) bytes[filled++] = packed[place++];
    } else {
      bytes.fill(packed[place++], filled, filled + count + 1);
      filled += count + 1;
    }
  }
  if (filled !== length || place > packed.length) throw damaged('its runs of bytes do not fit their block');
  return bytes;
}

export const decodeRle = (packed: Uint8Array, { bytes }: Block): Uint8Array =>
  fromDifferences(expandRuns(packed, bytes));

export const decodeZip = (packed: Uint8Array, { bytes }: Pick<Block, 'bytes'>): Uint8Array =>
  fromDifferences(inflate(packed, bytes));

/** PXR24 drops the lowest byte of a float. */
const PXR24_BYTES = { uint: 4, half: 2, float: 3 };

/** Each line of each channel holds the highest bytes of its differences, then the next highest, and so on. */
export function decodePxr24(packed: Uint8Array, block: Block): Uint8Array {
  const length = block.planes.reduce((total, plane) => total + plane.width * plane.height * PXR24_BYTES[plane.type], 0);
  const stored = inflate(packed, length);
  const bytes = new Uint8Array(block.bytes);
  const view = viewOf(bytes);
  let from = 0;
  let to = 0;
  for (let y = block.top; y < block.top + block.height; y++) {
    for (const { type, width, sampleBytes, ySampling } of block.planes) {
      if (y % ySampling !== 0) continue;
      const kept = PXR24_BYTES[type];
      for (let x = 0, value = 0; x < width; x++, to += sampleBytes) {
        let difference = 0;
        for (let byte = 0; byte < kept; byte++) difference = (difference << 8) | stored[from + byte * width + x];
        value = (value + (difference << (8 * (sampleBytes - kept)))) | 0;
        if (sampleBytes === 2) view.setUint16(to, value, true);
        else view.setInt32(to, value, true);
      }
      from += kept * width;
    }
  }
  return bytes;
}
