import type { Integer } from '../field/algebra.js';

/** Two rounds of shift, xor and multiply, with the constants of Chris Wellons's `lowbias32`. */
const ROUNDS = [
  [16, 0x7feb352d],
  [15, 0x846ca68b],
];
const LAST_SHIFT = 16;

/** 2³² over the golden ratio: odd, and its multiples spread evenly. */
export const GOLDEN_WORD = 0x9e3779b9;

/** A one-to-one map in which each bit of the input flips each bit of the output half the time. */
export function scramble(word: Integer): Integer {
  const mixed = ROUNDS.reduce((value, [shift, factor]) => value.xor(value.shiftRight(shift)).times(factor), word);
  return mixed.xor(mixed.shiftRight(LAST_SHIFT));
}

function scrambleNumber(word: number): number {
  const mixed = ROUNDS.reduce((value, [shift, factor]) => Math.imul(value ^ (value >>> shift), factor), word);
  return (mixed ^ (mixed >>> LAST_SHIFT)) >>> 0;
}

/** A word for one `purpose` of a seed. A number and its text are the same seed. */
export function seedWord(seed: number | string, purpose: string): number {
  let word = GOLDEN_WORD;
  for (const character of `${purpose} ${seed}`) word = scrambleNumber(word ^ (character.codePointAt(0) as number));
  return word;
}

/** Numbers in [0, 1). Each purpose has its own stream, so changing one part of a recipe leaves the others alone. */
export function randomStream(seed: number | string, purpose: string): () => number {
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

/** Maps the unit square to the unit sphere, keeping areas. */
export function onSphere(height: number, turn: number): [number, number, number] {
  const z = 1 - 2 * height;
  const radius = Math.sqrt(1 - z * z);
  return [radius * Math.cos(2 * Math.PI * turn), radius * Math.sin(2 * Math.PI * turn), z];
}
