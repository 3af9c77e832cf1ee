/** "Voronoise", Inigo Quilez: a weighted mean of the values at jittered points, with weights of any sharpness. */
import { complement, type Field, float, type Integer, TINY } from '../../field/algebra.js';
import { smoothstep } from '../../field/compounds/curve.js';
import { length } from '../../field/compounds/norm.js';
import { named } from '../../field/graph.js';
import type { CodegenHints } from '../codegen-hints.js';
import { type Influences, worstCase } from '../influences.js';
import { hashFor } from '../parts/hashes.js';
import { Lattice } from '../parts/lattices.js';
import { cubeReach, Stencil } from '../parts/stencil.js';
import type { FullRecipe } from '../recipe.js';
import { searchStencil, squaredDistanceTo } from './cellular.js';
import type { Construction } from './construction.js';

const SHARPEST_POWER = 64;
const VALUE_BITS = 16;

/** The value that a point holds, from −1 to 1. */
const heldValue = (word: Integer): Field =>
  word
    .shiftRight(32 - VALUE_BITS)
    .toFloat()
    .plus(0.5)
    .times(2 ** (1 - VALUE_BITS))
    .minus(1);

export function voronoise(recipe: FullRecipe): Construction {
  const { dimensions, jitter, smoothness } = recipe;
  const lattice = new Lattice(recipe);
  const hash = hashFor(recipe);
  // A weight reaches as far as a cell's diagonal, so that some point always has weight.
  const reach = Math.sqrt(Math.max(2, dimensions));
  const power = 1 + (SHARPEST_POWER - 1) * (1 - smoothness) ** 4;
  const nearnessAt = (squaredDistance: Field): Field =>
    named('nearness', complement(squaredDistance.sqrt().over(reach)));

  function sum(
    position: readonly Field[],
    terms: (weight: Field, value: Field) => Field[],
    { isForShader }: CodegenHints = {},
  ): Field[] {
    // A high power of every weight would be 0 in float32, so they are taken relative to the greatest.
    const [nearest] = searchStencil(lattice, position, { isForShader }).least((neighbour) => [
      squaredDistanceTo(neighbour, hash, jitter),
    ]);
    const scale =
      power === 1
        ? float(1)
        : smoothstep(nearnessAt(named('nearest', nearest)))
            .max(TINY)
            .reciprocal()
            .detach();
    return new Stencil(lattice, position, cubeReach(reach + jitter / 2), { isForShader }).sum((neighbour) => {
      const nearness = nearnessAt(squaredDistanceTo(neighbour, hash, jitter));
      const weight = named('weight', smoothstep(nearness).times(scale).pow(power));
      return {
        terms: terms(weight, named('value', heldValue(hash.word(neighbour.point)))),
        isOutside: nearness.atMost(0),
      };
    });
  }

  const influences: Influences = {
    recipe,
    sum(position, _, measure) {
      const [total] = sum(position, (weight) => [weight]);
      return sum(position, (weight) => [measure([weight.over(total)])])[0];
    },
  };
  return {
    value(position, _, hints) {
      const [weighted, total] = sum(position, (weight, value) => [weight.times(value), weight], hints);
      return named('total', weighted).over(named('totalWeight', total).max(TINY));
    },
    limits: () => ({ ...worstCase(influences, length), magnitude: 1 }),
  };
}
