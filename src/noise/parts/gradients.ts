/** The sets that a lattice point's entry is picked from: gradients, or plain values. */
import { recent } from '../../support/recent.js';
import { onSphere, randomStream, shuffled, unit } from '../random.js';
import { componentsOf, type FullRecipe, TABLE_SIZE } from '../recipe.js';
import { relax } from './relax.js';

export type Entry = readonly number[];
type Random = () => number;

/** The midpoints of a cube's edges in Perlin's order, with four repeated to make 16. */
// biome-ignore format: four to a line
const EDGES: readonly Entry[] = [
  [1, 1, 0], [-1, 1, 0], [1, -1, 0], [-1, -1, 0],
  [1, 0, 1], [-1, 0, 1], [1, 0, -1], [-1, 0, -1],
  [0, 1, 1], [0, -1, 1], [0, 1, -1], [0, -1, -1],
  [1, 1, 0], [0, -1, 1], [-1, 1, 0], [0, -1, -1],
];

/** An edge gradient. 2D uses the cube's edges without their z, and 4D the tesseract's 32 edges. */
function edge(dimensions: number, index: number): Entry {
  if (dimensions === 1) return [index % 2 === 0 ? 1 : -1];
  if (dimensions < 4) return EDGES[index % EDGES.length].slice(0, dimensions);
  return [1, 2, 4].map((bit): number => (index & bit ? -1 : 1)).toSpliced((index >> 3) % 4, 0, 0);
}

/** The turns per point of a Fibonacci spiral. */
const GOLDEN_TURN = (3 - Math.sqrt(5)) / 2;
/** The turns per point of the two angles in "Super-Fibonacci Spirals", Marc Alexa. */
const TURNS_IN_4D = [Math.SQRT1_2, 1 / 1.533751168755204];

const fill = (make: (index: number) => Entry): Entry[] => Array.from({ length: TABLE_SIZE }, (_, i) => make(i));

function spiral(dimensions: number, index: number): Entry {
  const height = (index + 0.5) / TABLE_SIZE;
  if (dimensions === 1) return [2 * height - 1];
  return onSphere(dimensions, [
    height,
    ...(dimensions === 4 ? TURNS_IN_4D : [GOLDEN_TURN]).map((turn) => index * turn),
  ]);
}

/** Left in order, the entries would line up with the xor hash and make the spectrum plaid. */
export const evenEntries = (dimensions: number, random: Random): Entry[] =>
  shuffled(
    fill((i) => spiral(dimensions, i)),
    random,
  );

const inCube = (dimensions: number, random: Random): Entry =>
  Array.from({ length: dimensions }, () => 2 * random() - 1);

/** A line has only two directions, which make a poor noise, so there the slope is random. */
export const randomDirection = (dimensions: number, random: Random): Entry =>
  dimensions === 1 ? inCube(1, random) : onSphere(dimensions, [random(), random(), random()]);

const cubeDirection = (dimensions: number, random: Random): Entry =>
  dimensions === 1 ? inCube(1, random) : unit(inCube(dimensions, random));

interface Kind {
  table(dimensions: number, random: Random): Entry[];
  /** Draws a fresh entry, for a kind that is not limited to its table. */
  draw?(dimensions: number, random: Random): Entry;
}

const drawn = (draw: NonNullable<Kind['draw']>): Kind => ({
  table: (dimensions, random) => fill(() => draw(dimensions, random)),
  draw,
});

const KINDS: Record<FullRecipe['gradients'], Kind> = {
  random: drawn(randomDirection),
  cube: drawn(cubeDirection),
  even: { table: evenEntries },
  // On a line or a circle, repulsion ends in equal spacing.
  relaxed: {
    // Repulsion magnifies any difference in its start, so the start is rounded too. Repulsion itself uses only
    // operations that every engine rounds alike.
    table: (dimensions, random) =>
      dimensions < 3 ? evenEntries(dimensions, random) : relax(KINDS.random.table(dimensions, random).map(rounded)),
  },
  edges: { table: (dimensions) => fill((i) => edge(dimensions, i)) },
  bits: drawn(inCube),
  value: { table: evenEntries, draw: inCube },
};

/** Rounding to float32 gives both back ends one table, and hides engines' last-digit differences in sine. */
export const rounded = (entry: Entry): Entry => entry.map(Math.fround);

const MOST_KEPT_TABLES = 16;
/** A relaxed table is slow to make, and the designer asks for the same one after each change of another part. */
const keptTables = recent<readonly Entry[]>(MOST_KEPT_TABLES);

/** The 256 entries that a hash picks from. */
export function entryTable(recipe: FullRecipe): readonly Entry[] {
  const components = componentsOf(recipe);
  if (recipe.tables?.gradients) return recipe.tables.gradients.map((entry) => [entry].flat().slice(0, components));
  const { gradients, seed } = recipe;
  return keptTables(`${gradients} ${components} ${seed}`, () =>
    KINDS[gradients].table(components, randomStream(seed, 'gradients')).map(rounded),
  );
}

/** Independent entries for `count` lattice points, one after another. */
export function independentEntries(recipe: FullRecipe, count: number): Float64Array {
  const components = componentsOf(recipe);
  const table = entryTable(recipe);
  const random = randomStream(recipe.seed, 'grid');
  const draw = recipe.tables?.gradients ? undefined : KINDS[recipe.gradients].draw;
  const values = new Float64Array(count * components);
  for (let i = 0; i < count; i++) {
    values.set(draw ? rounded(draw(components, random)) : table[Math.floor(random() * TABLE_SIZE)], i * components);
  }
  return values;
}
