/** What each lattice point holds, whether a hash picks it or a grid stores it. */
import { type Field, type Integer, smallest, sum } from '../../field/algebra.js';
import { length } from '../../field/compounds/norm.js';
import { axisLabel, named, namedByAxis } from '../../field/graph.js';
import { FloatTable } from '../../field/table.js';
import { type Shape, sizeOf, strideOf } from '../../support/grid.js';
import { componentsOf, type FullRecipe } from '../recipe.js';
import { stockSides, stockTable } from '../tables/stock.js';
import { entryTable, independentEntries } from './gradients.js';
import type { EntryAt, Hash } from './hashes.js';
import { type Coordinate, wholeOf, wrapped } from './lattices.js';

export interface Entries {
  readonly at: EntryAt;
  /** The caller must multiply the entries from `at` by this factor. `variance` and `reach` already include it. */
  readonly factor: number;
  /** The mean square of one component, if neighbours are independent and have a mean of 0. */
  readonly variance?: number;
  /** No entry's dot product with `vector` is further from 0 than this. */
  reach(vector: readonly Field[]): Field;
}

const WORD_BITS = 32;

function indexAlong(coordinate: Coordinate, axis: number, side: number): Integer {
  const { first, step } = coordinate;
  if (Number.isInteger(Math.log2(side)))
    return first
      .toInteger()
      .plus(step)
      .and(side - 1);
  // Far from the origin a remainder is not exact, so the clamp is what keeps the look-up within the table.
  return wrapped(named(axisLabel('point', axis), wholeOf(coordinate)), side)
    .clamp(0, side - 1)
    .toInteger();
}

/** Looks points up in a grid of `sides`, which tiles. */
export function gridLookup(values: Float64Array, sides: Shape): EntryAt {
  const table = new FloatTable(values, values.length / sizeOf(sides), { label: 'entry', isVolume: true });
  return (point) =>
    table.at(
      point
        .map((coordinate, axis) =>
          named(axisLabel('index', axis), indexAlong(coordinate, axis, sides[axis])).times(strideOf(sides, axis)),
        )
        .reduce((row, part) => row.plus(part)),
    );
}

export function longestRow(values: ArrayLike<number>, columns: number): number {
  let longest = 0;
  for (let first = 0; first < values.length; first += columns) {
    let squares = 0;
    for (let i = first; i < first + columns; i++) squares += values[i] * values[i];
    longest = Math.max(longest, squares);
  }
  return Math.sqrt(longest);
}

function storedGrid(recipe: FullRecipe): { values: Float64Array; sides: Shape } {
  const { table, dimensions, period, seed, lattice, projection } = recipe;
  if (typeof table === 'object')
    return { values: table.values as Float64Array, sides: table.shape.slice(0, dimensions) };
  // On any other lattice a period is not a count of points.
  const sides = stockSides(dimensions, lattice === 'square' && projection !== 'half' ? period : undefined);
  const values = table
    ? stockTable(table, sides, componentsOf(recipe), seed)
    : independentEntries(recipe, sizeOf(sides));
  return { values, sides };
}

/** An edge gradient has one 0 and otherwise ±1, which bounds its dot product more tightly than its length does. */
function edgeReach(vector: readonly Field[]): Field {
  const magnitudes = vector.map((part) => part.abs());
  return vector.length < 3 ? sum(magnitudes) : sum(magnitudes).minus(smallest(magnitudes));
}

/**
 * Each component is a field of the hash's bits, moved to the top and read as a signed number, so there is no table to
 * gather from. The gradients fill a cube, whose covariance, and so whose spectrum, favours no direction.
 */
function fromBits(hash: Hash, components: number): Entries {
  const fieldBits = Math.floor(WORD_BITS / components);
  const fieldsOf = (word: Integer): Field[] =>
    Array.from({ length: components }, (_, axis) => word.shiftLeft(axis * fieldBits).toFloat());
  return {
    at: (point) => namedByAxis('gradient', fieldsOf(hash.quickWord(point))),
    factor: 2 ** (1 - WORD_BITS),
    variance: 1 / 3,
    reach: (vector) => sum(vector.map((part) => part.abs())),
  };
}

export function entriesFor(recipe: FullRecipe, hash: Hash): Entries {
  if (recipe.gradients === 'bits' && recipe.hash !== 'grid' && !recipe.tables?.gradients)
    return fromBits(hash, recipe.dimensions);
  const grid = recipe.hash === 'grid' ? storedGrid(recipe) : undefined;
  const picked = grid ? [] : entryTable(recipe);
  const values = grid?.values ?? Float64Array.from(picked.flat());
  const longest = longestRow(values, componentsOf(recipe));
  const isGiven = Boolean(recipe.table ?? recipe.tables?.gradients);
  return {
    at: grid ? gridLookup(values, grid.sides) : hash.picking(picked),
    factor: 1,
    variance: isGiven ? undefined : values.reduce((total, value) => total + value * value, 0) / values.length,
    reach: recipe.gradients === 'edges' && !isGiven ? edgeReach : (vector) => length(vector).times(longest),
  };
}
