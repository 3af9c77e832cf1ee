/** What `fractal` makes of a noise in the library. It has the values of `fbm`, `turbulence` and `ridged` in an expression. */
import * as z from 'zod/mini';
import { type Field, float, sum } from '../field/algebra.js';
import { validate } from '../support/validate.js';
import { MAXIMUM_OCTAVES, octavesOf, PROFILES } from './fractals.js';
import type { GridOctave } from './grid.js';
import type { FullRecipe } from './recipe.js';

export interface FractalOptions {
  /** From 1 to 24. A fraction adds that share of one more. Default 4. */
  readonly octaves?: number;
  /** The ratio of each octave's frequency to the last one's. Default 2. */
  readonly lacunarity?: number;
  /** The same for its amplitude. Default 0.5. */
  readonly gain?: number;
  /** Default `fbm`. */
  readonly kind?: 'fbm' | 'turbulence' | 'ridged';
}

const schema = z.strictObject({
  octaves: z._default(z.number().check(z.minimum(1), z.maximum(MAXIMUM_OCTAVES)), 4),
  lacunarity: z._default(z.number().check(z.positive()), 2),
  gain: z._default(z.number(), 0.5),
  kind: z._default(z.enum(['fbm', 'turbulence', 'ridged']), 'fbm'),
});

/** @internal */
export class OctaveSum {
  readonly octaves: readonly GridOctave[];
  readonly shape: (value: Field) => Field;

  constructor(recipe: FullRecipe, options: FractalOptions) {
    const { octaves: count, lacunarity, gain, kind } = validate(schema, options);
    const argument = Array.from({ length: recipe.dimensions }, () => float(0));
    const numberOf = ({ constant }: Field): number => constant as number;
    this.octaves = octavesOf({
      noise: { recipe },
      argument,
      count,
      lacunarity: float(lacunarity),
      gain: float(gain),
    }).map(({ scale, position, amplitude }) => ({
      scale: numberOf(scale),
      shift: position.map(numberOf),
      amplitude: numberOf(amplitude),
    }));
    this.shape = PROFILES[kind].shape;
  }

  at(noiseAt: (position: readonly Field[]) => Field, position: readonly Field[]): Field {
    return sum(
      this.octaves.map(({ scale, shift, amplitude }) =>
        this.shape(noiseAt(position.map((part, axis) => part.times(scale).plus(shift[axis])))).times(amplitude),
      ),
    );
  }

  /** The range of the sum, given that of one octave's noise. */
  range([least, most]: readonly [number, number]): [number, number] {
    // Each profile is monotonic between these values.
    const turns = [least, most, ...[-1, 0, 1].filter((value) => value > least && value < most)];
    const shaped = turns.map((value) => this.shape(float(value)).constant as number);
    const endBy = (pick: typeof Math.min): number =>
      this.octaves.reduce(
        (total, { amplitude }) => total + (amplitude && pick(...shaped.map((value) => value * amplitude))),
        0,
      );
    // A ridge reaches its end exactly, and float32 may round past it.
    return [endBy(Math.min), endBy(Math.max)].map((end) => end * (1 + 1e-6)) as [number, number];
  }
}
