/** "A Cellular Texture Basis Function", Steven Worley, with one point in each cell. */
import { dot, type Field, select } from '../../field/algebra.js';
import { named } from '../../field/graph.js';
import type { CodegenHints } from '../codegen-hints.js';
import { type Hash, hashFor, jittered } from '../parts/hashes.js';
import { Lattice } from '../parts/lattices.js';
import { cubeReach, type Neighbour, Stencil } from '../parts/stencil.js';
import type { FullRecipe } from '../recipe.js';
import type { Construction } from './construction.js';

/**
 * The usual search of three cells a side can miss the nearest point, which leaves a jump. Up to 3D, four never miss.
 */
const SEARCH_REACH = 2;

export function squaredDistanceTo({ point, offset }: Neighbour, hash: Hash, jitter: number): Field {
  const moved = jittered(offset, hash.word(point), jitter);
  return named('squaredDistance', dot(moved, moved));
}

export const searchStencil = (
  lattice: Lattice,
  position: readonly Field[],
  { isForShader }: CodegenHints = {},
): Stencil => new Stencil(lattice, position, cubeReach(SEARCH_REACH), { isForShader });

export function cellular(recipe: FullRecipe): Construction {
  const { distance, dimensions, jitter } = recipe;
  const lattice = new Lattice(recipe);
  const hash = hashFor(recipe);
  // The point of the sample's own cell is this near on every axis, and the next cell's point on all axes but one.
  const farthest = (1 + jitter) / 2;
  const nearestBound = farthest * Math.sqrt(dimensions);
  const secondBound = Math.sqrt((dimensions - 1) * farthest ** 2 + (farthest + 0.5) ** 2);
  return {
    value(position, _, hints) {
      const stencil = searchStencil(lattice, position, hints);
      const leastBeyond = (gap: Field): Field => gap.minus(jitter / 2).squared();
      const [nearest, nearestRank] = stencil.least(
        (neighbour, rank) => [squaredDistanceTo(neighbour, hash, jitter), rank],
        leastBeyond,
      );
      named('nearest', nearest);
      named('nearestRank', nearestRank);
      if (distance === 'nearest') return nearest.sqrt();
      const [second] = stencil.least(
        (neighbour, rank) => [
          squaredDistanceTo(neighbour, hash, jitter).plus(select(rank.equals(nearestRank), Infinity, 0)),
        ],
        leastBeyond,
      );
      named('second', second);
      return distance === 'second' ? second.sqrt() : second.sqrt().minus(nearest.sqrt());
    },
    limits: () => ({
      magnitude: distance === 'nearest' ? nearestBound : secondBound,
      lipschitzBounds: [distance === 'difference' ? 2 : 1],
    }),
    isOffCenter: true,
    isPositive: true,
  };
}
