/** How a lattice point picks its entry. */
import { type Field, type Integer, integer } from '../../field/algebra.js';
import { axisLabel, named, namedByAxis } from '../../field/graph.js';
import { FloatTable, IntegerTable } from '../../field/table.js';
import { GOLDEN_WORD, randomStream, scramble, scrambleOnce, seedWord, shuffled } from '../random.js';
import { type FullRecipe, TABLE_SIZE } from '../recipe.js';
import type { Entry } from './gradients.js';
import type { Coordinate, LatticePoint } from './lattices.js';
import { PERLIN_PERMUTATION } from './perlin-permutation.js';

export type EntryAt = (point: LatticePoint) => readonly Field[];

export interface Hash {
  /** Gives each point one of 256 `entries`. */
  picking(entries: readonly Entry[]): EntryAt;
  /** Gives each point 32 bits. A hash that uses permutation tables has only 256 different words. */
  word(point: LatticePoint): Integer;
  /** Either `word`, or a hash that takes fewer steps and mixes less thoroughly. */
  quickWord(point: LatticePoint): Integer;
}

const TABLE_BITS = Math.log2(TABLE_SIZE);
const WIDEST_STENCIL = 16;
/** The count in Zafar, Olano and Curtis's "GPU Random Numbers via the Tiny Encryption Algorithm". */
const TEA_ROUNDS = 8;

/** A table repeated far enough that the sum of two indices and a step needs no wrapping. */
const repeated = <T>(entries: readonly T[]): T[] =>
  Array.from({ length: 2 * TABLE_SIZE + WIDEST_STENCIL }, (_, i) => entries[i % TABLE_SIZE]);

/** The index and constant offset of a coordinate in a repeated table. */
function rowOf({ first, step }: Coordinate, carried: Integer = integer(0)): [Integer, number] {
  const row = carried.plus(first.toInteger().and(TABLE_SIZE - 1));
  return typeof step === 'number' ? [row, step] : [row.plus(step), 0];
}

const wordOf = ({ first, step }: Coordinate): Integer => first.toInteger().plus(step);

function permutation({ tables, seed, hash }: FullRecipe, axis: number): readonly number[] {
  if (tables?.permutations) return tables.permutations[axis];
  if (hash === 'nested' && `${seed}` === '0') return PERLIN_PERMUTATION;
  const indices = Array.from({ length: TABLE_SIZE }, (_, i) => i);
  return shuffled(indices, randomStream(seed, `permutation ${axis}`));
}

const lookupTable = (entries: readonly number[]): IntegerTable =>
  new IntegerTable(Int32Array.from(repeated(entries)), { label: 'permutation' });
const entryTable = (entries: readonly Entry[]): FloatTable =>
  FloatTable.of(entries, { label: entries[0].length > 1 ? 'gradient' : 'value' });

export const topByte = (word: Integer): Integer => word.shiftRight(32 - TABLE_BITS);

function byIndex(indexAt: (point: LatticePoint) => Integer, word: Hash['word'], quickWord = word): Hash {
  return {
    word: (point) => named('word', word(point)),
    quickWord: (point) => named('word', quickWord(point)),
    picking(entries) {
      const table = entryTable(entries);
      return (point) => table.at(named('hash', indexAt(point)));
    },
  };
}

const spreadIndex = (index: Integer, { seed }: FullRecipe): Integer => scramble(index.xor(seedWord(seed, 'words')));

function nested(recipe: FullRecipe): Hash {
  const order = permutation(recipe, 0);
  const indices = lookupTable(order);
  const indexAt = (point: LatticePoint): Integer =>
    point.reduce(
      (carried, coordinate, axis) => named(axisLabel('hash', axis), indices.at(...rowOf(coordinate, carried))),
      integer(0),
    );
  const word = (point: LatticePoint): Integer => named('word', spreadIndex(indexAt(point), recipe));
  return {
    word,
    quickWord: word,
    picking(entries) {
      // The last permutation is applied to the entries beforehand, which saves a look-up at each point.
      const table = entryTable(repeated(order.map((index) => entries[index])));
      return (point) => table.at(...rowOf(point[point.length - 1], indexAt(point.slice(0, -1))));
    },
  };
}

const combineAxes = (words: readonly Integer[]): Integer =>
  namedByAxis('hash', words).reduce((hash, word) => hash.xor(word));

function xor(recipe: FullRecipe): Hash {
  const indices = Array.from({ length: recipe.dimensions }, (_, axis) => lookupTable(permutation(recipe, axis)));
  const indexAt = (point: LatticePoint): Integer =>
    combineAxes(point.map((coordinate, axis) => indices[axis].at(...rowOf(coordinate))));
  return byIndex(indexAt, (point) => spreadIndex(indexAt(point), recipe));
}

/** The xor hash with 32 computed bits for each axis in place of a table. A product then mixes them to the top. */
function mix({ seed }: FullRecipe): Hash {
  const combined = (point: LatticePoint): Integer =>
    combineAxes(
      point.map((coordinate, axis) =>
        scramble(
          wordOf(coordinate)
            .times(GOLDEN_WORD)
            .xor(seedWord(seed, `axis ${axis}`)),
        ),
      ),
    );
  // The quick word has one round for each axis. All the points of a stencil share that round's first product.
  const quickAxisWord = ({ first, step }: Coordinate, axis: number): Integer => {
    const stepWord = typeof step === 'number' ? integer(step) : step;
    const offset = stepWord.times(GOLDEN_WORD).plus(seedWord(seed, `axis ${axis}`));
    return scrambleOnce(first.toInteger().times(GOLDEN_WORD).plus(offset));
  };
  return byIndex(
    (point) => topByte(combined(point).times(GOLDEN_WORD)),
    (point) => scramble(combined(point)),
    (point) => combineAxes(point.map(quickAxisWord)).times(GOLDEN_WORD),
  );
}

/** The Tiny Encryption Algorithm of David Wheeler and Roger Needham, on two words with a key of four. */
export function encrypt(block: readonly Integer[], key: readonly Integer[], rounds: number): Integer[] {
  let [left, right] = block;
  for (let round = 1; round <= rounds; round++) {
    const mixed = (word: Integer, [low, high]: readonly Integer[]): Integer =>
      word
        .shiftLeft(4)
        .plus(low)
        .xor(word.plus(Math.imul(round, GOLDEN_WORD)))
        .xor(word.shiftRight(5).plus(high));
    left = named('left', left.plus(mixed(right, key)));
    right = named('right', right.plus(mixed(left, key.slice(2))));
  }
  return [left, right];
}

/** A block has room for two coordinates, so any others go into the key. */
function tea({ seed }: FullRecipe): Hash {
  const word = (point: LatticePoint): Integer => {
    const [x, y = integer(0), z = integer(0), w = integer(0)] = point.map(wordOf);
    const key = [z, integer(0), w, integer(0)].map((part, i) => named('key', part.plus(seedWord(seed, `key ${i}`))));
    return encrypt([x, y], key, TEA_ROUNDS)[1];
  };
  return byIndex((point) => topByte(word(point)), word);
}

/** A stored grid holds only the entries, so its points take their jitter from the mixer. */
export const hashFor = (recipe: FullRecipe): Hash => ({ nested, xor, mix, tea, grid: mix })[recipe.hash](recipe);

/** `count` numbers within ±½ that are independent of each other and of the top of `word`. */
function fractionsOf(word: Integer, count: number): Field[] {
  const bits = Math.min(16, Math.floor(32 / count));
  const mixed = named('strayBits', scramble(word.plus(GOLDEN_WORD)));
  return Array.from({ length: count }, (_, i) =>
    mixed
      .shiftRight(i * bits)
      .and(2 ** bits - 1)
      .toFloat()
      .times(2 ** -bits)
      .plus(2 ** -(bits + 1) - 0.5),
  );
}

/** The `offset` from a lattice point, once that point has strayed by up to half of `jitter` along each axis. */
export function jittered(offset: readonly Field[], word: Integer, jitter: number): Field[] {
  const strays = namedByAxis('stray', fractionsOf(word, offset.length));
  return namedByAxis(
    'moved',
    strays.map((stray, axis) => offset[axis].minus(stray.times(jitter))),
  );
}
