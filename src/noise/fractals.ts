/** Sums of octaves, each projected along the surface. */
import { complement, type Field, float, type Mask, select, sum, truth } from '../field/algebra.js';
import { ask } from '../field/constants.js';
import { filterFiguresOf } from './antialiasing/figures.js';
import type { NoiseField } from './noise-field.js';
import { meanNormalInNoiseSpace, normalInNoiseSpace, type Site } from './noise-space.js';
import { randomStream } from './random.js';

/** What is done to each octave before it is summed, and the mean of the result. */
interface Profile {
  shape(value: Field): Field;
  /** `contrast` gives the noise's deviation hereabouts, as a share of its usual one. */
  mean(noise: NoiseField, contrast: () => Field): Field;
  /** The most that the result's deviation can be, as a multiple of the noise's. */
  readonly spread: number;
}

export const PROFILES = {
  fbm: { shape: (value) => value, mean: (noise) => float(noise.mean()), spread: 1 },
  turbulence: {
    shape: (value) => value.abs(),
    mean: (noise, contrast) => contrast().times(filterFiguresOf(noise).meanMagnitude()),
    spread: 1,
  },
  ridged: {
    shape: (value) => complement(value.abs()).squared(),
    mean(noise, contrast) {
      const figures = filterFiguresOf(noise);
      const squares = contrast().times(figures.rootMeanSquare()).squared();
      return complement(contrast().times(2 * figures.meanMagnitude())).plus(squares);
    },
    spread: 2,
  },
} satisfies Record<string, Profile>;

export type ProfileName = keyof typeof PROFILES;

export interface Fractal {
  readonly noise: NoiseField;
  readonly profile: ProfileName;
  readonly argument: readonly Field[];
  /** The number of octaves. A fraction adds that share of one more. */
  readonly count: number;
  readonly lacunarity: Field;
  readonly gain: Field;
}

export interface Octave {
  readonly amplitude: Field;
  /** The noise is evaluated at `position`, which is the argument times this, and perhaps shifted. */
  readonly scale: Field;
  readonly position: readonly Field[];
}

/** What decides where the octaves lie. */
type Ladder = Omit<Fractal, 'noise' | 'profile'> & { readonly noise: Pick<NoiseField, 'recipe'> };

export const MAXIMUM_OCTAVES = 24;

/** In cells. Two octaves still meet at some one point, but never all of them. */
const WIDEST_STAGGER = 32;

/** An octave keeps a noise's period only if its scale is a whole number, so any other is rounded. */
function scaleOf({ noise, lacunarity }: Ladder, octave: number): Field {
  const scale = lacunarity.pow(octave);
  if (!noise.recipe.period || ask([lacunarity], ([ratio]) => Number.isInteger(ratio))) return scale;
  return scale
    .plus(0.5)
    .floor()
    .max(octave + 1);
}

/** The weight of one octave in a sum of `count`. */
export const amplitudeOf = (gain: Field, count: number, octave: number): Field =>
  gain.pow(octave).times(Math.min(1, count - octave));

export function octavesOf(fractal: Ladder): Octave[] {
  const { noise, argument, count, gain } = fractal;
  return Array.from({ length: Math.ceil(count) }, (_, octave) => {
    const scale = scaleOf(fractal, octave);
    const random = randomStream(octave, 'stagger');
    // The first octave stays put, so that a sum of one is the noise itself.
    const shift = (): number =>
      noise.recipe.stagger && octave > 0 ? Math.fround(WIDEST_STAGGER * (random() - 0.5)) : 0;
    const position = argument.map((part) => part.times(scale).plus(shift()));
    return { amplitude: amplitudeOf(gain, count, octave), scale, position };
  });
}

function projectedAt({ noise, argument }: Fractal, site: Site): (octave: Octave, needed: Mask) => Field {
  if (!noise.isProjected) return ({ position }, needed) => noise.at(position, undefined, needed);
  if (noise.takesMeanNormal) {
    const normalAt = meanNormalInNoiseSpace(argument, site);
    return ({ position, scale }, needed) => noise.at(position, normalAt(scale, needed), needed);
  }
  const { normal, isCollapsed, isOnSurface } = normalInNoiseSpace(argument, site);
  return ({ position }, needed) => {
    if (!normal) return noise.at(position, undefined, needed);
    const projected = noise.at(position, normal, needed.and(isCollapsed.not()), isOnSurface);
    if (isCollapsed.is(0)) return projected;
    return select(isCollapsed, noise.at(position, undefined, needed.and(isCollapsed)), projected);
  };
}

/** Gives an octave's shaped value at `site`, before its amplitude. It is skipped where it is not `needed`. */
export function octaveValues(fractal: Fractal, site: Site): (octave: Octave, needed?: Mask) => Field {
  const valueAt = projectedAt(fractal, site);
  return (octave, needed = truth(true)) => PROFILES[fractal.profile].shape(valueAt(octave, needed));
}

export function unfiltered(fractal: Fractal, site: Site): Field {
  const valueAt = octaveValues(fractal, site);
  return sum(octavesOf(fractal).map((octave) => valueAt(octave).times(octave.amplitude)));
}
