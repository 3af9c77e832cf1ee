/** The noises as functions of the expression language. */

import { type Field, float } from '../../field/algebra.js';
import { byName, define } from '../../field/language/define.js';
import { type Builtin, floatOf, sized, type Value } from '../../field/language/value.js';
import { InputError } from '../../support/input-error.js';
import { Pending } from '../antialiasing/pending.js';
import { type Fractal, MAXIMUM_OCTAVES, PROFILES, type ProfileName, unfiltered } from '../fractals.js';
import type { NoiseField } from '../noise-field.js';
import type { Site } from '../noise-space.js';
import type { FullRecipe } from '../recipe.js';

/** A noise that is compiled once, or one that writes out its own sums. */
export type CallableNoise =
  NoiseField | { readonly recipe: FullRecipe; sumAt(octaves: Omit<Fractal, 'noise'>, site: Site): Field };

/** Float32 has 24 bits, so it cannot place a finer octave. */

const SUMMARIES: Record<ProfileName, string> = {
  fbm: 'Σ noise(2ᵏq) / 2ᵏ',
  turbulence: 'Σ abs(noise(2ᵏq)) / 2ᵏ',
  ridged: 'Σ (1 − abs(noise(2ᵏq)))² / 2ᵏ',
};

export function octavesFrom([
  octaves = [float(1)],
  lacunarity = [float(2)],
  gain = [float(0.5)],
]: readonly Value[]): Pick<Fractal, 'count' | 'lacunarity' | 'gain'> {
  const count = floatOf(octaves, 'the number of octaves').constant;
  if (count === undefined)
    throw new InputError('the number of octaves must be a constant. To vary the detail, vary the gain.');
  if (!(count >= 1 && count <= MAXIMUM_OCTAVES)) {
    throw new InputError(`the number of octaves must be from 1 to the limit of ${MAXIMUM_OCTAVES}, but is ${count}.`);
  }
  return { count, lacunarity: floatOf(lacunarity, 'the lacunarity'), gain: floatOf(gain, 'the gain') };
}

/** `noise`, `fbm` and the rest or, for a noise named `grain`, `grain`, `grain.fbm` and so on. At a site with a footprint, their values must pass through `filterFor`. */
export function noiseFunctions(noise: CallableNoise, site: Site, name?: string): ReadonlyMap<string, Builtin> {
  const { dimensions } = noise.recipe;
  const apply =
    (profile: ProfileName): Builtin['apply'] =>
    ([position, ...rest]) => {
      const argument = sized(position, dimensions, `the position in a ${dimensions}D noise`);
      const octaves = { profile, argument, ...octavesFrom(rest) };
      if ('sumAt' in noise) return [noise.sumAt(octaves, site)];
      const fractal = { noise, ...octaves };
      // A noise that cannot be scaled is refused now, while the fault can still be blamed on this call.
      noise.mean();
      return [site.footprint ? Pending.node(fractal, site) : unfiltered(fractal, site)];
    };
  const prefix = name ? `${name}.` : '';
  const sums = (Object.keys(PROFILES) as ProfileName[]).map((profile) =>
    define(`${prefix}${profile}(q, octaves, lacunarity = 2, gain = 0.5)`, SUMMARIES[profile], apply(profile)),
  );
  return byName([define(`${name ?? 'noise'}(q)`, "the scene's noise at q", apply('fbm')), ...sums]);
}
