/** Functions of the expression language that are built on a noise, or on the place where it is evaluated. */
import { complement, type Field, float, sum } from '../../field/algebra.js';
import { gradient } from '../../field/derivative.js';
import { define } from '../../field/language/define.js';
import { type Builtin, floatOf, numbersOf, sized, type Value } from '../../field/language/value.js';
import { rewriter } from '../../field/placeholder.js';
import type { Vector } from '../../field/vector.js';
import { pendingAt } from '../antialiasing/pending.js';
import { amplitudeOf, unfiltered } from '../fractals.js';
import type { Site } from '../noise-space.js';
import { randomStream } from '../random.js';
import { octavesFrom } from './functions.js';

/** Shifts of up to half of this many cells make one noise serve as several that are unrelated. */
const WIDEST_SHIFT = 64;

function shifted(position: Value, purpose: string): Field[] {
  const random = randomStream(0, purpose);
  return numbersOf(position).map((part) => part.plus(Math.fround(WIDEST_SHIFT * (random() - 0.5))));
}

interface Octave {
  readonly value: Field;
  readonly amplitude: Field;
}

/** From "Texturing and Modeling: A Procedural Approach", where F. Kenton Musgrave gives them. Rough and smooth vary by place. */
const MULTIFRACTALS: Record<string, { summary: string; combine(octaves: readonly Octave[]): Field }> = {
  multifractal: {
    summary: 'Π (1 + noise(2ᵏq) / 2ᵏ), which is rougher where it is higher',
    combine: (octaves) =>
      octaves.reduce((total, { value, amplitude }) => total.times(value.times(amplitude).plus(1)), float(1)),
  },
  hybrid_multifractal: {
    summary: 'a sum of noise + 0.7 in which each octave is weighted by those before, so valleys are smooth',
    combine: (octaves) =>
      weighted(
        octaves,
        (value) => value.plus(0.7),
        (signal, weight) => signal.times(weight),
      ),
  },
  ridged_multifractal: {
    summary: 'a sum of (1 − abs(noise))² weighted likewise, so only the ridges are rough',
    combine: (octaves) =>
      weighted(
        octaves,
        (value) => complement(value.abs()).squared(),
        (signal, weight) => signal.times(weight).pow(2).times(1.2),
      ),
  },
};

function weighted(
  octaves: readonly Octave[],
  shape: (value: Field) => Field,
  next: (signal: Field, weight: Field) => Field,
): Field {
  let weight = float(1);
  return sum(
    octaves.map(({ value, amplitude }) => {
      const term = shape(value).times(weight).times(amplitude);
      weight = next(shape(value), weight).clamp();
      return term;
    }),
  );
}

/** `noise3` and the rest, from the functions of one noise. Those of a noise named `grain` are `grain.noise3` and so on. */
export function derivedFunctions(noise: Builtin, fbm: Builtin, prefix = ''): Builtin[] {
  const thrice =
    (source: Builtin): Builtin['apply'] =>
    ([position, ...rest]) =>
      [...'xyz'].map((axis) => floatOf(source.apply([shifted(position, axis), ...rest]), 'the noise'));
  const multifractals = Object.entries(MULTIFRACTALS).map(([name, { summary, combine }]) =>
    define(`${prefix}${name}(q, octaves, lacunarity = 2, gain = 0.5)`, summary, ([position, ...rest]) => {
      const { count, lacunarity, gain } = octavesFrom(rest);
      const octaves = Array.from({ length: Math.ceil(count) }, (_, octave) => {
        const scaled = numbersOf(position).map((part) => part.times(lacunarity.pow(octave)));
        const value = floatOf(noise.apply([octave === 0 ? scaled : shifted(scaled, `octave ${octave}`)]), 'the noise');
        return { value, amplitude: amplitudeOf(gain, count, octave) };
      });
      return [combine(octaves)];
    }),
  );
  return [
    define(`${prefix}noise3(q)`, 'three unrelated noises as a vec3, for warps', thrice(noise)),
    define(`${prefix}fbm3(q, octaves, lacunarity = 2, gain = 0.5)`, 'three unrelated sums as a vec3', thrice(fbm)),
    ...multifractals,
  ];
}

export function derivativeFunctions(site: Site): Builtin[] {
  // A sum that still waits for its filter has no derivative, and the slopes of its finest octaves must not fade.
  const settled = rewriter((node, operands) => {
    const pending = pendingAt(node);
    return pending && unfiltered(pending.fractalOn(operands), pending.site);
  });
  const { position, inOwnSpace = (slope) => slope } = site;
  const slopeOf = (field: Field): Vector => inOwnSpace(gradient(settled(field), position));
  return [
    define(
      'gradient(f)',
      'the slope of a float along each axis of the object',
      ([value]) => slopeOf(floatOf(value, 'the argument')).parts,
    ),
    define('curl(v)', 'the curl of a vec3, which is a flow that never converges', ([value]) => {
      const [x, y, z] = sized(value, 3, 'the argument').map(slopeOf);
      return [z.y.minus(y.z), x.z.minus(z.x), y.x.minus(x.y)];
    }),
  ];
}
