/** Sums of octaves, each projected along the surface and faded to its mean as it outruns the samples. */
import { complement, type Field, float, type Mask, mix, select, sum, truth } from '../field/algebra.js';
import { curve, SMOOTHSTEP, smoothstep } from '../field/compounds/curve.js';
import type { NoiseField } from './noise-field.js';
import { normalInNoiseSpace, type Site, spacingInNoiseSpace, type ThinnestAxis, thinnestAxis } from './noise-space.js';

/** What is done to each octave before it is summed, and the mean of the result. */
interface Profile {
  shape(value: Field): Field;
  /** `contrast` gives the noise's deviation hereabouts, as a share of its usual one. */
  mean(noise: NoiseField, contrast: () => Field): Field;
}

export const PROFILES = {
  fbm: { shape: (value) => value, mean: (noise) => float(noise.mean()) },
  turbulence: { shape: (value) => value.abs(), mean: (noise, contrast) => contrast().times(noise.meanMagnitude()) },
  ridged: {
    shape: (value) => complement(value.abs()).squared(),
    mean: (noise, contrast) =>
      complement(contrast().times(2 * noise.meanMagnitude())).plus(contrast().times(noise.rootMeanSquare()).squared()),
  },
} satisfies Record<string, Profile>;

export interface Octaves {
  /** A fraction adds that share of one more octave. */
  readonly count: number;
  readonly lacunarity: Field;
  readonly gain: Field;
}

/** An octave fades between these frequencies, in cycles per sample. It is half gone at the Nyquist limit of ½. */
export const FADE_START = 0.25;
const FADE_END = 0.75;

/**
 * A floor can lie along the lattice, where a noise has more or less contrast than usual. A sample there averages the
 * noise over that one plane, until its footprint is thick enough to span several.
 */
function contrastAt(noise: NoiseField, argument: readonly Field[], axis: () => ThinnestAxis, scale: Field): Field {
  const planes = noise.planes();
  if (!planes) return float(1);
  const { pick, thickness } = axis();
  const planesPerCell = pick(planes.spacings.map((spacing) => 1 / spacing)).times(scale);
  const phase = pick(argument).times(planesPerCell);
  const fromLattice = phase.minus(phase.plus(0.5).floor()).abs().times(2);
  const onPlane = mix(pick(planes.onLattice), pick(planes.halfway), curve(fromLattice, SMOOTHSTEP));
  return mix(onPlane, 1, thickness.times(planesPerCell).min(1));
}

/** An octave keeps a noise's period only if its scale is a whole number, so any other is rounded. */
function scaleOf(noise: NoiseField, lacunarity: Field, octave: number): Field {
  const scale = lacunarity.pow(octave);
  if (!noise.recipe.period || Number.isInteger(lacunarity.constant)) return scale;
  return scale
    .plus(0.5)
    .floor()
    .max(octave + 1);
}

export function fractal(
  noise: NoiseField,
  profile: Profile,
  argument: readonly Field[],
  octaves: Octaves,
  site: Site,
): Field {
  const space = noise.isProjected ? normalInNoiseSpace(argument, site) : { isCollapsed: truth(true) };
  const valueAt = (scale: Field, needed: Mask): Field => {
    const position = argument.map((part) => part.times(scale));
    if (!space.normal) return noise.at(position, undefined, needed);
    const projected = noise.at(position, space.normal, needed.and(space.isCollapsed.not()), !site.isImplicit);
    if (space.isCollapsed.constant === 0) return projected;
    return select(space.isCollapsed, noise.at(position, undefined, needed.and(space.isCollapsed)), projected);
  };

  const footprint = noise.recipe.antialias ? site.footprint : undefined;
  const cyclesPerSample =
    footprint && spacingInNoiseSpace(argument, site.position, footprint).times(noise.character().frequency);

  const terms = Array.from({ length: Math.ceil(octaves.count) }, (_, octave) => {
    const scale = scaleOf(noise, octaves.lacunarity, octave);
    const amplitude = octaves.gain.pow(octave).times(Math.min(1, octaves.count - octave));
    if (!footprint || !cyclesPerSample) return profile.shape(valueAt(scale, truth(true))).times(amplitude);
    const headroom = float(FADE_END).minus(cyclesPerSample.times(scale.abs().hold()));
    const visibility = smoothstep(headroom.times(1 / (FADE_END - FADE_START)));
    const value = profile.shape(valueAt(scale, headroom.atMost(0).not()));
    const contrast = (): Field =>
      contrastAt(noise, argument, () => thinnestAxis(argument, site.position, footprint), scale.abs().hold());
    return mix(profile.mean(noise, contrast), value, visibility).times(amplitude);
  });
  return sum(terms);
}
