/** How a lattice point picks its gradient. */
import { type Integer, integer } from '../field/algebra.js';
import { FloatTable, IntegerTable } from '../field/table.js';
import { type Triple, Vector } from '../field/vector.js';
import { PERLIN_PERMUTATION } from './perlin-permutation.js';
import { GOLDEN_WORD, randomStream, scramble, seedWord, shuffled } from './random.js';
import { type FullRecipe, TABLE_SIZE } from './recipe.js';

/** A lattice point's coordinate on one axis: that of the stencil's first point, plus `step`. */
export interface Coordinate {
  readonly first: Integer;
  readonly step: Integer | number;
}

export type GradientAt = (point: readonly Coordinate[]) => Vector;

const TABLE_BITS = Math.log2(TABLE_SIZE);
const WIDEST_STENCIL = 8;

/** A table repeated far enough that the sum of two indices and a step needs no wrapping. */
const repeated = <T>(entries: readonly T[]): T[] =>
  Array.from({ length: 2 * TABLE_SIZE + WIDEST_STENCIL }, (_, i) => entries[i % TABLE_SIZE]);

/** The index and constant offset of a coordinate in a repeated table. */
function rowOf({ first, step }: Coordinate, carried: Integer = integer(0)): [Integer, number] {
  const row = carried.plus(first.and(TABLE_SIZE - 1));
  return typeof step === 'number' ? [row, step] : [row.plus(step), 0];
}

function permutation({ tables, seed, hash }: FullRecipe, axis: number): readonly number[] {
  if (tables?.permutations) return tables.permutations[axis];
  if (hash === 'nested' && `${seed}` === '0') return PERLIN_PERMUTATION;
  const indices = Array.from({ length: TABLE_SIZE }, (_, i) => i);
  return shuffled(indices, randomStream(seed, `permutation ${axis}`));
}

const lookupTable = (entries: readonly number[]): IntegerTable => new IntegerTable(Int32Array.from(repeated(entries)));

export const HASHES: Record<FullRecipe['hash'], (recipe: FullRecipe, gradients: readonly Triple[]) => GradientAt> = {
  nested(recipe, gradients) {
    const order = permutation(recipe, 0);
    const indices = lookupTable(order);
    // The last permutation is applied to the gradients beforehand, which saves a look-up at each point.
    const vectors = new FloatTable(repeated(order.map((index) => gradients[index])));
    return ([x, y, z]) => Vector.of(vectors.at(...rowOf(z, indices.at(...rowOf(y, indices.at(...rowOf(x)))))));
  },

  xor(recipe, gradients) {
    const indices = [0, 1, 2].map((axis) => lookupTable(permutation(recipe, axis)));
    const vectors = new FloatTable(gradients);
    return (point) => {
      const words = point.map((coordinate, axis) => indices[axis].at(...rowOf(coordinate)));
      return Vector.of(vectors.at(words.reduce((hash, word) => hash.xor(word))));
    };
  },

  /** The xor hash with 32 computed bits for each axis in place of a table. A product then mixes them to the top. */
  mix({ seed }, gradients) {
    const vectors = new FloatTable(gradients);
    return (point) => {
      const words = point.map(({ first, step }, axis) =>
        scramble(
          first
            .plus(step)
            .times(GOLDEN_WORD)
            .xor(seedWord(seed, `axis ${axis}`)),
        ),
      );
      const hash = words.reduce((combined, word) => combined.xor(word)).times(GOLDEN_WORD);
      return Vector.of(vectors.at(hash.shiftRight(32 - TABLE_BITS)));
    };
  },
};
