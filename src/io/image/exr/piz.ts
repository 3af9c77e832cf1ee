/** PIZ: each 16-bit word is replaced by its rank among those in the block, and a Haar wavelet of that is Huffman coded. */
import { damaged } from '../image-reader.js';
import type { Block } from './block.js';
import { Cursor } from './cursor.js';
import { decodeHuffman } from './huffman.js';

const WORD_VALUES = 1 << 16;
/** With ranks below this, means and differences fit in a signed word. Otherwise they wrap around. */
const MOST_SIGNED_RANKS = 1 << 14;

/** The words that occur, in order, from a bitmap of them. Zero always counts. */
function readWords(cursor: Cursor): Uint16Array {
  const firstByte = cursor.uint16();
  const lastByte = cursor.uint16();
  if (8 * lastByte >= WORD_VALUES) throw damaged('the bitmap of a PIZ block is too long');
  const bitmap = cursor.take(Math.max(0, lastByte - firstByte + 1));
  const words = new Uint16Array(1 + 8 * bitmap.length);
  let count = 1;
  for (let i = 0; i < bitmap.length; i++) {
    for (let bits = bitmap[i], word = 8 * (firstByte + i); bits > 0; bits >>= 1, word++)
      if (bits & 1 && word > 0) words[count++] = word;
  }
  return words.subarray(0, count);
}

/** Turns `count` means, `step` apart, and the difference that is `gap` past each, back into pairs of values. */
type Lift = (data: Uint16Array, first: number, count: number, step: number, gap: number) => void;

const liftSigned: Lift = (data, first, count, step, gap) => {
  for (let i = first, end = first + count * step; i < end; i += step) {
    const difference = (data[i + gap] << 16) >> 16;
    const value = data[i] + (difference & 1) + (difference >> 1);
    data[i] = value;
    data[i + gap] = value - difference;
  }
};

const liftWrapping: Lift = (data, first, count, step, gap) => {
  for (let i = first, end = first + count * step; i < end; i += step) {
    const difference = data[i + gap];
    const value = data[i] - (difference >> 1);
    data[i] = value + difference - WORD_VALUES / 2;
    data[i + gap] = value;
  }
};

/** Undoes the wavelet in place, from its coarsest level down, in a grid whose neighbours are `stride` apart. */
function inverseWavelet(data: Uint16Array, width: number, height: number, stride: number, lift: Lift): void {
  const coarsest = 31 - Math.clz32(Math.min(width, height));
  for (let level = coarsest - 1; level >= 0; level--) {
    const columns = width >> level;
    const rows = height >> level;
    const across = stride << level;
    const down = width * across;
    for (let row = 0; row < rows; row++) {
      if (row % 2 === 0 && row + 1 < rows) lift(data, row * down, columns, across, down);
      lift(data, row * down, columns >> 1, 2 * across, across);
    }
  }
}

function fromRanks(data: Uint16Array, words: Uint16Array): void {
  for (let i = 0; i < data.length; i++) data[i] = words[data[i]];
}

export function decodePiz(packed: Buffer, block: Block): Uint8Array {
  const cursor = new Cursor(packed);
  const words = readWords(cursor);
  const data = decodeHuffman(cursor.take(cursor.uint32()), block.bytes / 2);
  const lift = words.length <= MOST_SIGNED_RANKS ? liftSigned : liftWrapping;
  for (const { start, width, height, sampleBytes } of block.planes) {
    // The two words of a 32-bit sample each have a wavelet of their own.
    const stride = sampleBytes / 2;
    for (let word = 0; word < stride; word++)
      inverseWavelet(data.subarray(start / 2 + word), width, height, stride, lift);
  }
  fromRanks(data, words);
  return new Uint8Array(data.buffer);
}
