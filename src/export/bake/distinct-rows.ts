import { scrambleNumber } from '../../noise/random.js';

const ODD_FACTOR = 0x9e3779b1;

/** The different rows of a table with `width` columns, and each old row's number among them. */
export function distinctRows(table: Float32Array, width: number): { rows: Float32Array; numbers: Uint32Array } {
  const words = new Int32Array(table.buffer, table.byteOffset, table.length);
  const kept = new Int32Array(table.length);
  const numbers = new Uint32Array(table.length / width);
  // Each slot of the hash table holds a row's number plus 1, or 0.
  const slots = new Uint32Array(2 ** Math.ceil(Math.log2(1.5 * numbers.length + 1)));
  const matches = (row: number, number: number): boolean => {
    for (let column = 0; column < width; column++)
      if (words[row * width + column] !== kept[number * width + column]) return false;
    return true;
  };
  let count = 0;
  for (let row = 0; row < numbers.length; row++) {
    let hash = 0;
    for (let column = 0; column < width; column++)
      hash = Math.imul(hash ^ (hash >>> 15) ^ words[row * width + column], ODD_FACTOR);
    let slot = scrambleNumber(hash) & (slots.length - 1);
    while (slots[slot] !== 0 && !matches(row, slots[slot] - 1)) slot = (slot + 1) & (slots.length - 1);
    if (slots[slot] === 0) {
      for (let column = 0; column < width; column++) kept[count * width + column] = words[row * width + column];
      slots[slot] = ++count;
    }
    numbers[row] = slots[slot] - 1;
  }
  return { rows: new Float32Array(kept.buffer.slice(0, 4 * width * count)), numbers };
}
