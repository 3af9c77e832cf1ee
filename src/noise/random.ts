import type { Integer } from '../field/algebra.js';
import { named } from '../field/graph.js';

/** A number and its text are the same seed. */
export type Seed = number | string;

/** Two rounds of shift, xor and multiply, with the constants of Chris Wellons's `lowbias32`. */
const ROUNDS = [
  [16, 0x7feb352d],
  [15, 0x846ca68b],
];
const LAST_SHIFT = 16;

/** 2³² over the golden ratio. It is odd, and its multiples spread evenly. */
export const GOLDEN_WORD = 0x9e3779b9;

const folded = (value: Integer, shift: number): Integer => named('bits', value).xor(value.shiftRight(shift));

/** The first round of `scramble` alone. */
export const scrambleOnce = (word: Integer): Integer => folded(word, ROUNDS[0][0]).times(ROUNDS[0][1]);

/** A one-to-one map in which each bit of the input flips each bit of the output half the time. */
export function scramble(word: Integer): Integer {
  return folded(
    ROUNDS.reduce((value, [shift, factor]) => folded(value, shift).times(factor), word),
    LAST_SHIFT,
  );
}

export function scrambleNumber(word: number): number {
  const mixed = ROUNDS.reduce((value, [shift, factor]) => Math.imul(value ^ (value >>> shift), factor), word);
  return (mixed ^ (mixed >>> LAST_SHIFT)) >>> 0;
}

/** Hashes a seed to 32 bits, which differ for each `purpose`. */
export function seedWord(seed: Seed, purpose: string): number {
  let word = GOLDEN_WORD;
  for (const character of `${purpose} ${seed}`) word = scrambleNumber(word ^ (character.codePointAt(0) as number));
  return word;
}

/**
 * A generator of numbers in [0, 1). Each purpose has its own stream, so changing one part of a recipe leaves the others
 * alone.
 */
export function randomStream(seed: Seed, purpose: string): () => number {
  const key = seedWord(seed, purpose);
  let count = 0;
  return () => scrambleNumber(scrambleNumber(++count) ^ key) / 2 ** 32;
}

export function shuffled<T>(items: readonly T[], random: () => number): T[] {
  const result = [...items];
  for (let last = result.length - 1; last > 0; last--) {
    const other = Math.floor(random() * (last + 1));
    [result[last], result[other]] = [result[other], result[last]];
  }
  return result;
}

/**
 * A normal deviate, by the Box–Muller transform. Rounding to float32 hides engines' last-digit differences in logarithm
 * and cosine.
 */
export const gaussian = (random: () => number): number =>
  Math.fround(Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random()));

const onCircle = (turn: number, radius: number): number[] =>
  [Math.cos, Math.sin].map((wave) => radius * wave(2 * Math.PI * turn));

/** A unit vector of any dimension, from three numbers in [0, 1]. Uniform numbers give uniformly spread vectors. */
export function onSphere(dimensions: number, [height, turn, twist]: readonly number[]): number[] {
  if (dimensions === 1) return [height < 0.5 ? -1 : 1];
  if (dimensions === 2) return onCircle(height, 1);
  if (dimensions === 4) return [...onCircle(turn, Math.sqrt(height)), ...onCircle(twist, Math.sqrt(1 - height))];
  const z = 1 - 2 * height;
  return [...onCircle(turn, Math.sqrt(1 - z * z)), z];
}

export function unit(vector: readonly number[]): number[] {
  const length = Math.sqrt(vector.reduce((total, part) => total + part * part, 0));
  return vector.map((part) => part / length);
}
