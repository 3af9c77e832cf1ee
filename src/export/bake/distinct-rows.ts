import { scrambleNumber } from '../../noise/random.js';

const ODD_FACTOR = 0x9e3779b1;

/**
 * Finds the different rows of `tables`, which stand side by side and each have `count` rows. `firsts` has the first row of
 * each kind, and `numbers` has each row's place in `firsts`.
 */
export function distinctRows(
  tables: readonly (Float32Array | Uint32Array)[],
  count: number,
): { firsts: Uint32Array; numbers: Uint32Array } {
  const parts = tables.map(({ buffer, byteOffset, length }) => ({
    words: new Int32Array(buffer, byteOffset, length),
    width: length / count,
  }));
  const firsts = new Uint32Array(count);
  const numbers = new Uint32Array(count);
  // Each slot of the hash table holds a place in `firsts` plus 1, or 0.
  const slots = new Uint32Array(2 ** Math.ceil(Math.log2(1.5 * count + 1)));
  const matches = (row: number, other: number): boolean => {
    for (const { words, width } of parts)
      for (let column = 0; column < width; column++)
        if (words[row * width + column] !== words[other * width + column]) return false;
    return true;
  };
  let found = 0;
  for (let row = 0; row < count; row++) {
    let hash = 0;
    for (const { words, width } of parts)
      for (let column = 0; column < width; column++)
        hash = Math.imul(hash ^ (hash >>> 15) ^ words[row * width + column], ODD_FACTOR);
    let slot = scrambleNumber(hash) & (slots.length - 1);
    while (slots[slot] !== 0 && !matches(row, firsts[slots[slot] - 1])) slot = (slot + 1) & (slots.length - 1);
    if (slots[slot] === 0) {
      firsts[found] = row;
      slots[slot] = ++found;
    }
    numbers[row] = slots[slot] - 1;
  }
  return { firsts: firsts.subarray(0, found), numbers };
}
