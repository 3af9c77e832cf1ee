/** From the bytes of one row of a TIFF to its values. */
import { halfValues } from '../half.js';

export interface SampleLayout {
  readonly bits: number;
  readonly format: 'unsigned' | 'signed' | 'float';
  readonly isLittleEndian: boolean;
  readonly predictor: number;
  /** The samples of one pixel that lie together. */
  readonly stride: number;
}

export const PREDICTORS = { none: 1, horizontal: 2, floatingPoint: 3 };

/** Samples of whole bytes are in the file's byte order. Others are packed from the highest bit down. */
function unpack(bytes: Uint8Array, bits: number, isLittleEndian: boolean, levels: Uint32Array): void {
  if (bits % 8 === 0) {
    const size = bits / 8;
    for (let i = 0; i < levels.length; i++) {
      let level = 0;
      for (let byte = 0; byte < size; byte++)
        level = (level << 8) | bytes[i * size + (isLittleEndian ? size - 1 - byte : byte)];
      levels[i] = level;
    }
    return;
  }
  for (let i = 0, place = 0, spare = 8; i < levels.length; i++) {
    let level = 0;
    for (let needed = bits; needed > 0; ) {
      const taken = Math.min(needed, spare);
      needed -= taken;
      spare -= taken;
      level = (level << taken) | ((bytes[place] >> spare) & ((1 << taken) - 1));
      if (spare === 0) {
        place++;
        spare = 8;
      }
    }
    levels[i] = level;
  }
}

/**
 * The floating-point predictor stores the highest byte of every sample, then the next, all as differences. This gives
 * the samples with their highest bytes first.
 */
function undoFloatPredictor(bytes: Uint8Array, { bits, stride }: SampleLayout, count: number): Uint8Array {
  const size = bits / 8;
  const samples = new Uint8Array(count * size);
  for (let i = stride; i < samples.length; i++) bytes[i] += bytes[i - stride];
  for (let byte = 0; byte < size; byte++)
    for (let i = 0; i < count; i++) samples[i * size + byte] = bytes[byte * count + i];
  return samples;
}

/** Makes a reader of rows of `count` samples. The largest whole number becomes 1. Each call overwrites the last result. */
export function rowDecoder(layout: SampleLayout, count: number): (bytes: Uint8Array) => Float32Array {
  const { bits, format, predictor, stride } = layout;
  const levels = new Uint32Array(count);
  const values = new Float32Array(levels.buffer);
  const spareBits = 32 - bits;
  const white = Math.max(1, 2 ** (format === 'signed' ? bits - 1 : bits) - 1);
  const isReordered = predictor === PREDICTORS.floatingPoint;
  const isLittleEndian = layout.isLittleEndian && !isReordered;
  return (stored) => {
    const bytes = isReordered ? undoFloatPredictor(stored, layout, count) : stored;
    if (bits === 64) {
      const view = new DataView(bytes.buffer, bytes.byteOffset);
      for (let i = 0; i < count; i++) values[i] = view.getFloat64(8 * i, isLittleEndian);
      return values;
    }
    unpack(bytes, bits, isLittleEndian, levels);
    if (predictor === PREDICTORS.horizontal) {
      for (let i = stride; i < count; i++) levels[i] = ((levels[i] + levels[i - stride]) << spareBits) >>> spareBits;
    }
    if (format === 'unsigned') {
      for (let i = 0; i < count; i++) values[i] = levels[i] / white;
    } else if (format === 'signed') {
      for (let i = 0; i < count; i++) values[i] = Math.max(-1, ((levels[i] << spareBits) >> spareBits) / white);
    } else if (bits === 16) {
      const halves = halfValues();
      for (let i = 0; i < count; i++) values[i] = halves[levels[i]];
    }
    return values;
  };
}
