/** The random numbers of a ray on its way. As the sampler's do, they depend only on the pixel, the sample and the bounce. */
import type { Field, Integer } from '../../field/algebra.js';
import type { Uniform } from '../../field/kernel/lanes.js';
import type { Values } from '../../field/kernel/signature.js';
import { variable } from '../../field/kernel/statements.js';
import type { SamplePoint } from '../../material/sample-point.js';
import { GOLDEN_WORD, scramble } from '../../noise/random.js';
import type { RayRows } from '../ray-rows.js';
import { pointInDimension, unitFloat } from '../sampler.js';

export const DICE_KINDS = { key: 'integer', sample: 'integer' } as const;
export type Dice = Values<typeof DICE_KINDS>;

/** Each has dice of its own at every bounce. */
const PURPOSES = ['collision', 'crossing', 'shadow', 'shadowCrossing', 'walk', 'guide', 'halo'] as const;

export function diceFor(rows: RayRows, bounce: Uniform, purpose: (typeof PURPOSES)[number]): Dice {
  const { pixelKey, sample } = rows.read('pixelKey', 'sample');
  const throws = bounce.times(PURPOSES.length).plus(PURPOSES.indexOf(purpose) + 1);
  return { key: scramble(pixelKey.xor(throws.splat())), sample };
}

/** The point for one numbered decision, which is stratified over the pixel's samples. */
export const roll = ({ key, sample }: Dice, decision: Integer): SamplePoint => pointInDimension(key, sample, decision);

/** The seed of one numbered stream. */
export const seedOf = ({ key, sample }: Dice, stream: Integer): Integer =>
  scramble(scramble(key.xor(stream)).plus(sample));

/** Gives any count of unstratified numbers from 0 to 1. */
export function streamFrom(seed: Integer): () => Field {
  const state = variable(seed);
  return () => {
    state.set(state.get().plus(GOLDEN_WORD));
    return unitFloat(scramble(state.get()));
  };
}

/** An optical depth at which light is stopped, from a random number. It has the pdf e^−x. */
export const freeDepth = (random: Field): Field => random.negate().plus(1).log().negate();
