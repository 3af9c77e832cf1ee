/**
 * "Procedural Noise using Sparse Gabor Convolution", Ares Lagae, Sylvain Lefebvre, George Drettakis and Philip Dutré: a
 * sum of scattered waves, each under a Gaussian. Each has a random phase, as in Lagae and Drettakis's "Filtering Solid
 * Gabor Noise", which makes the spectrum independent of how they are scattered. So every cell can have the same
 * number of them.
 */
import { complement, dot, type Field, type Integer } from '../../field/algebra.js';
import { smoothstep } from '../../field/compounds/curve.js';
import { length } from '../../field/compounds/norm.js';
import { named } from '../../field/graph.js';
import { addUnless, sumOver } from '../../field/sum.js';
import { FloatTable } from '../../field/table.js';
import type { CodegenHints } from '../codegen-hints.js';
import { type Influences, worstCase } from '../influences.js';
import { type Entry, evenEntries, randomDirection, rounded } from '../parts/gradients.js';
import { hashFor, jittered, topByte } from '../parts/hashes.js';
import { Lattice } from '../parts/lattices.js';
import { cubeReach, Stencil } from '../parts/stencil.js';
import { GOLDEN_WORD, randomStream, scramble, unit } from '../random.js';
import { type FullRecipe, TABLE_SIZE } from '../recipe.js';
import type { Construction } from './construction.js';

/** The waves' frequency, in cycles per cell. */
const FREQUENCY = 0.625;
/** The Gaussian's bandwidth, in cycles per cell. Its ratio to the frequency is that of the paper's examples. */
const BANDWIDTH = 0.5;
/**
 * The radius at which the Gaussian is down to about 5%. It is also the side of the blocks that impulses are scattered
 * in.
 */
const RADIUS = 2;
/** The paper cuts each kernel off at its radius, which leaves jumps. This share of the squared radius fades it out. */
const TAPER = 0.25;
/** One count for each number of dimensions, chosen so that 20 to 50 kernels cover each point. */
const IMPULSES_PER_BLOCK = [16, 16, 8, 4];
const PHASE_STEPS = 2 ** 16;

function waveDirections({ orientation, dimensions, seed }: FullRecipe): Entry[] {
  const random = randomStream(seed, 'orientation');
  if (orientation === 'isotropic' || dimensions === 1) return evenEntries(dimensions, random).map(unit);
  const axis = unit(orientation.direction);
  const spread = ((orientation.spread ?? 0) * Math.PI) / 180;
  return Array.from({ length: TABLE_SIZE }, () => {
    // Rejection sampling makes the directions uniform over the cap, whose rings grow as a power of their angle's sine.
    let angle = spread * random();
    while (Math.sin(angle) ** (dimensions - 2) < random() * Math.sin(spread) ** (dimensions - 2))
      angle = spread * random();
    const any = randomDirection(dimensions, random);
    const along = any.reduce((total, part, i) => total + part * axis[i], 0);
    const across = unit(any.map((part, i) => part - along * axis[i]));
    return axis.map((part, i) => part * Math.cos(angle) + across[i] * Math.sin(angle));
  });
}

export function gabor(recipe: FullRecipe): Construction {
  const lattice = new Lattice(recipe, RADIUS);
  const hash = hashFor(recipe);
  const directions = FloatTable.of(waveDirections(recipe).map(rounded), { label: 'direction' });

  /** `term` is given each kernel's envelope, its wave's angle before the random phase, and its random word. */
  const sum = (
    position: readonly Field[],
    term: (envelope: Field, angle: Field, word: Integer) => Field,
    { isForShader }: CodegenHints = {},
  ): Field =>
    new Stencil(lattice, position, cubeReach(1.5 * RADIUS), { isForShader }).sum(({ point, offset: fromBlock }) => ({
      terms: sumOver(IMPULSES_PER_BLOCK[recipe.dimensions - 1], (impulse) => {
        const word = named(
          'impulseWord',
          scramble(hash.word(point).plus(named('impulse', impulse).times(GOLDEN_WORD))),
        );
        const offset = jittered(fromBlock, word, RADIUS);
        const squaredDistance = named('squaredDistance', dot(offset, offset));
        const nearness = named('nearness', complement(squaredDistance.over(RADIUS ** 2)));
        const envelope = squaredDistance
          .times(-Math.PI * BANDWIDTH ** 2)
          .exp()
          .times(smoothstep(nearness.over(TAPER)));
        const angle = dot(directions.at(topByte(word)), offset).times(2 * Math.PI * FREQUENCY);
        return addUnless(nearness.atMost(0), [term(named('envelope', envelope), named('angle', angle), word)]);
      }),
    }))[0];

  const phaseOf = (word: Integer): Field =>
    word
      .and(PHASE_STEPS - 1)
      .toFloat()
      .times((2 * Math.PI) / PHASE_STEPS);
  // A phase is a unit vector that the kernel's cosine and sine are dotted with.
  const influences: Influences = {
    recipe,
    sum: (position, _, measure) =>
      sum(position, (envelope, angle) => measure([envelope.times(angle.cos()), envelope.times(angle.sin())])),
  };
  return {
    value: (position, _, hints) =>
      named(
        'total',
        sum(position, (envelope, angle, word) => envelope.times(angle.plus(phaseOf(word)).cos()), hints),
      ),
    limits: () => worstCase(influences, length),
  };
}
