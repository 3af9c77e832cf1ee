/** Fades each octave to its mean as it outruns the samples, wherever that leaves the picture's brightness alone. */
import { type Field, float, mix, sum } from '../../field/algebra.js';
import { curve, SMOOTHSTEP, smoothstep } from '../../field/compounds/curve.js';
import { ask } from '../../field/constants.js';
import type { Node } from '../../field/graph.js';
import type { Interval } from '../../field/interval.js';
import { rewriter } from '../../field/placeholder.js';
import { lazy } from '../../support/lazy.js';
import { type Fractal, type Octave, octavesOf, octaveValues, PROFILES } from '../fractals.js';
import type { NoiseField } from '../noise-field.js';
import type { Site } from '../noise-space.js';
import { filterFiguresOf } from './figures.js';
import { spacingInNoiseSpace, type ThinnestAxis, thinnestAxis } from './footprint.js';
import { KEEP, type Keep, needsOf, type Uses } from './linearity.js';
import { pendingAt, typicalRangeOf } from './pending.js';

/** An octave fades between these frequencies, in cycles per sample. It is half gone at the Nyquist limit of ½. */
export const FADE_START = 0.25;
const FADE_END = 0.75;
/** Faint octaves that hold at most this share of a sum's variance may fade without changing its distribution. */
const NEGLIGIBLE_VARIANCE = 1e-3;
/** An octave that is confined to fewer cells than this has a mean of its own, and not that of its noise. */
const LEAST_SPAN = 32;

/**
 * A floor can lie along the lattice, where a noise has more or less contrast than usual. A sample there averages the
 * noise over that one plane, until its footprint is thick enough to span several.
 */
function contrastAt(noise: NoiseField, { position, scale }: Octave, axis: () => ThinnestAxis): Field {
  const planes = filterFiguresOf(noise).planes();
  if (!planes) return float(1);
  const { pick, thickness } = axis();
  const planesPerCell = pick(planes.spacings.map((spacing) => 1 / spacing));
  const phase = pick(position).times(planesPerCell);
  const fromLattice = phase.minus(phase.plus(0.5).floor()).abs().times(2);
  const onPlane = mix(pick(planes.onLattice), pick(planes.halfway), curve(fromLattice, SMOOTHSTEP));
  return mix(onPlane, 1, thickness.times(planesPerCell).times(scale.abs().detach()).min(1));
}

/** Whether weight `index` is among the faintest, which together add next to nothing to the sum of their squares. */
function isNegligible(weights: readonly Field[], index: number): boolean {
  return ask(weights, (values) => {
    let fainter = 0;
    let total = 0;
    for (const value of values) {
      if (value ** 2 <= values[index] ** 2) fainter += value ** 2;
      total += value ** 2;
    }
    return fainter <= NEGLIGIBLE_VARIANCE * total;
  });
}

/** Whether every coordinate, with these ranges, stays within a few cells at `scale`, as it does if the argument repeats. */
function isConfined(ranges: readonly Interval[], scale: Field): boolean {
  const factor = scale.isConstant ? scale : float(1);
  return ranges.every(({ low, high }) =>
    ask([low, high, factor], ([least, greatest, times]) => (greatest - least) * Math.abs(times) < LEAST_SPAN),
  );
}

/** A `faint` octave may always fade, and a `linear` one only where there is enough of it for its mean to be the noise's. */
type Fading = 'faint' | 'linear' | undefined;

function fadingsOf(fractal: Fractal, keep: Keep, isSupersampled: boolean): Fading[] {
  const { recipe } = fractal.noise;
  const octaves = octavesOf(fractal);
  const amplitudes = octaves.map(({ amplitude }) => amplitude);
  const slopes = octaves.map(({ amplitude, scale }) => amplitude.times(scale));
  const ranges = lazy(() => fractal.argument.map(typicalRangeOf));
  // A surface cuts the same few cells out of every period, and they have a mean of their own.
  const repeatsSoon = isSupersampled && recipe.period?.some((period) => period > 0 && period < LEAST_SPAN);
  return octaves.map(({ scale }, i) => {
    if (!recipe.antialias) return undefined;
    if (isNegligible(amplitudes, i) && (keep !== KEEP.slopes || isNegligible(slopes, i))) return 'faint';
    return keep === KEEP.mean && !repeatsSoon && !isConfined(ranges(), scale) ? 'linear' : undefined;
  });
}

interface Filtered {
  readonly value: Field;
  /** Only the part of the value that the samples resolve. It shares its noises with `value`. */
  resolved(): Field;
}

/** `resolvedArgument` sets the footprint: detail in a warp that is finer than a sample does not spread that sample. */
function filtered(
  fractal: Fractal,
  site: Site,
  fadings: readonly Fading[],
  resolvedArgument: () => readonly Field[],
): Filtered {
  const { noise, profile } = fractal;
  const { position, footprint = [], narrowing = 1 } = site;
  const octaves = octavesOf(fractal);
  const valueAt = octaveValues(fractal, site);
  const cyclesPerSample = lazy(() =>
    spacingInNoiseSpace(resolvedArgument(), position, footprint).times(filterFiguresOf(noise).statistics().frequency),
  );
  const faded = (octave: Octave, fading: Fading): Field => {
    const cycles = cyclesPerSample().times(fading === 'linear' ? narrowing : 1);
    const headroom = float(FADE_END).minus(cycles.times(octave.scale.abs().detach()));
    const contrast = (): Field =>
      contrastAt(noise, octave, () => thinnestAxis(resolvedArgument(), position, footprint));
    return mix(
      PROFILES[profile].mean(noise, contrast),
      valueAt(octave, fading ? headroom.atMost(0).not() : undefined),
      smoothstep(headroom.times(1 / (FADE_END - FADE_START))),
    );
  };
  const sumOf = (term: (octave: Octave, i: number) => Field): Field =>
    sum(octaves.map((octave, i) => term(octave, i).times(octave.amplitude)));
  return {
    value: sumOf((octave, i) => (fadings[i] ? faded(octave, fadings[i]) : valueAt(octave))),
    resolved: () => sumOf((octave, i) => (noise.recipe.antialias ? faded(octave, fadings[i]) : valueAt(octave))),
  };
}

/** Gives what takes the place of a sum of octaves, from its filtered value at any argument. */
export type Resampling = (fractal: Fractal, valueAt: (argument: readonly Field[]) => Field) => Field;

/** Gives each of the fields in `uses` with its noises filtered as far as those uses allow. With `isSupersampled`, as in a render, a pixel's samples average what is not faded. */
export function filterFor(uses: Uses, isSupersampled = false, resample?: Resampling): (field: Field) => Field {
  const needOf = needsOf(uses);
  const sums = new Map<Node, Filtered>();
  const resolved = rewriter((node) => sums.get(node)?.resolved());
  return rewriter((node, operands) => {
    const pending = pendingAt(node);
    if (!pending) return undefined;
    const unfiltered = pending.fractalOn(node.operands);
    const resolvedArgument = (): Field[] => unfiltered.argument.map(resolved);
    const fadings = fadingsOf(unfiltered, needOf(node), isSupersampled);
    const result = filtered(pending.fractalOn(operands), pending.site, fadings, resolvedArgument);
    sums.set(node, result);
    const fractal = pending.fractalOn(operands);
    const valueAt = (argument: readonly Field[]): Field =>
      filtered({ ...fractal, argument }, pending.site, fadings, resolvedArgument).value;
    return resample ? resample(fractal, valueAt) : result.value;
  });
}
