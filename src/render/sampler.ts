/**
 * Owen-scrambled Sobol points, after "Practical Hash-based Owen Scrambling" (Brent Burley). Each pair of dimensions is
 * stratified on its own, most evenly when the count is a power of two. A point depends only on the seed, the pixel,
 * the sample's number and the dimension, so any split of the work gives the same image.
 */
import type { Field, Integer } from '../field/algebra.js';
import { reverseBits } from '../field/kernel/lanes.js';
import type { SamplePoint } from '../material/sample-point.js';
import { GOLDEN_WORD, scramble } from '../noise/random.js';

const PERMUTATION_FACTORS = [0x6c50b47c, 0xb82f1e52, 0xc7afe638, 0x8d22f6e6];
/** For each power of two, the bit positions that do not have it. */
const PASCAL_MASKS = [0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff];
const FRACTION_BITS = 24;

/** Each bit is flipped or not by the bits below it and `key`. Read backwards, that is an Owen scramble. */
const permute = (word: Integer, key: Integer): Integer =>
  PERMUTATION_FACTORS.reduce((value, factor) => value.xor(value.times(factor)), word.plus(key));

/** Multiplies by Pascal's triangle modulo 2, which is the matrix of Sobol's second dimension. */
const pascal = (index: Integer): Integer =>
  PASCAL_MASKS.reduce((value, mask, power) => value.xor(value.shiftRight(2 ** power).and(mask)), index);

/** A word's top bits as a number from 0 to just under 1. */
export const unitFloat = (word: Integer): Field =>
  word
    .shiftRight(32 - FRACTION_BITS)
    .toFloat()
    .times(2 ** -FRACTION_BITS);

const coordinate = (digits: Integer, key: Integer): Field => unitFloat(reverseBits(permute(digits, key)));

function sobolPoint(index: Integer, key: Integer): SamplePoint {
  return [coordinate(index, key), coordinate(pascal(index), scramble(key))];
}

export const pixelKey = (seed: Integer, x: Integer, y: Integer): Integer => scramble(scramble(x.xor(seed)).plus(y));

/** Where in its pixel a sample lies. */
export const pointInPixel = (key: Integer, sample: Integer): SamplePoint => sobolPoint(sample, key);

/** A sample's point for one more decision. Shuffling the samples makes it independent of the others. */
export function pointInDimension(key: Integer, sample: Integer, dimension: Integer): SamplePoint {
  const shuffleKey = scramble(key.plus(dimension.plus(1).times(GOLDEN_WORD)));
  return sobolPoint(reverseBits(permute(reverseBits(sample), shuffleKey)), scramble(shuffleKey));
}
