import { type Field, smallest, sum } from '../field/algebra.js';
import type { Triple, Vector } from '../field/vector.js';
import { onSphere, randomStream, shuffled } from './random.js';
import { type FullRecipe, TABLE_SIZE } from './recipe.js';

export interface Gradients {
  readonly vectors: readonly Triple[];
  readonly meanSquare: number;
  /** No gradient's dot product with `vector` is further from 0 than this. */
  reach(vector: Vector): Field;
}

/** The midpoints of a cube's edges in Perlin's order, with four repeated to make 16. */
const EDGES: readonly Triple[] = [
  [1, 1, 0],
  [-1, 1, 0],
  [1, -1, 0],
  [-1, -1, 0],
  [1, 0, 1],
  [-1, 0, 1],
  [1, 0, -1],
  [-1, 0, -1],
  [0, 1, 1],
  [0, -1, 1],
  [0, 1, -1],
  [0, -1, -1],
  [1, 1, 0],
  [0, -1, 1],
  [-1, 1, 0],
  [0, -1, -1],
];

const GOLDEN_TURN = (3 - Math.sqrt(5)) / 2;

const fill = (make: (index: number) => Triple): Triple[] => Array.from({ length: TABLE_SIZE }, (_, i) => make(i));

/** Rounding to float32 gives both back ends one table, and hides engines' last-digit differences in sine. */
const direction = (height: number, turn: number): Triple =>
  onSphere(height, turn).map(Math.fround) as unknown as Triple;

function fromVectors(vectors: readonly Triple[], unit = false): Gradients {
  const lengths = unit ? [1] : vectors.map((vector) => Math.hypot(...vector));
  return {
    vectors,
    meanSquare: lengths.reduce((total, length) => total + length ** 2, 0) / lengths.length,
    reach: (vector) => vector.length().times(Math.max(...lengths)),
  };
}

const KINDS: Record<FullRecipe['gradients'], (random: () => number) => Gradients> = {
  // A Fibonacci spiral. Left in order, it would line up with the xor hash and make the spectrum plaid.
  even: (random) =>
    fromVectors(
      shuffled(
        fill((i) => direction((i + 0.5) / TABLE_SIZE, i * GOLDEN_TURN)),
        random,
      ),
      true,
    ),
  random: (random) =>
    fromVectors(
      fill(() => direction(random(), random())),
      true,
    ),
  edges: () => ({
    ...fromVectors(fill((i) => EDGES[i % EDGES.length])),
    reach: (vector) => sum(vector.abs().parts).minus(smallest(vector.abs().parts)),
  }),
};

export function gradientsFor({ gradients, seed, tables }: FullRecipe): Gradients {
  return tables?.gradients ? fromVectors(tables.gradients) : KINDS[gradients](randomStream(seed, 'gradients'));
}
