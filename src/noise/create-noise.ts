import { type Field, input } from '../field/algebra.js';
import { compileFloat64 } from '../field/backend/float64.js';
import { compileBatch } from '../field/backend/wasm/batch.js';
import { compileRows } from '../field/backend/wasm/rows.js';
import { derivative } from '../field/derivative.js';
import { Vector } from '../field/vector.js';
import { InputError } from '../support/input-error.js';
import { lazy } from '../support/lazy.js';
import type { NameAmong } from '../support/names.js';
import { measureSpread } from './figures/statistics.js';
import { type GridOptions, gridOf } from './grid.js';
import { NoiseField } from './noise-field.js';
import { type FractalOptions, OctaveSum } from './octave-sum.js';
import type { PresetName } from './presets.js';
import type { FullRecipe, Recipe } from './recipe.js';
import { resolveRecipe } from './resolve.js';

/** Fixed constants of a recipe, for scaling its values. */
export interface NoiseStatistics {
  readonly mean: number;
  /** The standard deviation over all positions and normals. */
  readonly deviation: number;
  /** No value lies outside this range. It is a worst case: nearly all values are within four deviations of the mean. */
  readonly range: readonly [least: number, greatest: number];
}

/**
 * A noise to evaluate. A position has `dimensions` coordinates. A projected noise needs the surface normal's x, y and
 * z after them, of any ordinary length. A zero normal gives no projection. A solid noise ignores the normal.
 */
export interface Noise {
  readonly dimensions: number;
  readonly isProjected: boolean;
  /** The value at one point, in float64: `at(x, y, z)`, or `at(x, y, z, normalX, normalY, normalZ)`. */
  at(...positionThenNormal: number[]): number;
  /** The analytic derivative of `at` by each coordinate, with the normal held fixed. */
  gradient(...positionThenNormal: number[]): number[];
  /**
   * The values at many points, in float32 through SIMD. `positions` holds the coordinates for each entry of `output` in
   * turn, and `normals` holds x, y and z for each. Returns `output`.
   */
  fill(output: Float32Array, positions: Float32Array, normals?: Float32Array): Float32Array;
  /** The values on a regular grid, with x running fastest. Samples in one cell share its work. Returns `output`. */
  grid(output: Float32Array, options: GridOptions): Float32Array;
  statistics(): NoiseStatistics;
}

/** A noise from a preset or a recipe. */
export interface BaseNoise extends Noise {
  /** A sum of its octaves, with the values that `fbm`, `turbulence` or `ridged` gives in an expression. */
  fractal(options?: FractalOptions): Noise;
}

/** A preset's name or a recipe. */
export type NoiseSource = PresetName | (string & {}) | Recipe;

const missingNormal = (): InputError =>
  new InputError(
    'a projected noise needs the surface normal after the position. Pass one, or use a solid preset such as "improved".',
  );

function checkArray(name: string, values: Float32Array, count: number, width: number): Float32Array {
  if (!ArrayBuffer.isView(values)) throw new InputError(`${name} must be a Float32Array.`);
  if (values.length === width * count) return values;
  throw new InputError(
    `${name} has ${values.length} numbers, but an output of ${count} needs ${width * count}: ${width} for each.`,
  );
}

/** @internal What a `Noise` is made from. */
export interface Evaluable extends Pick<NoiseField, 'isProjected' | 'mean' | 'deviation' | 'range'> {
  at(position: readonly Field[], normal: Vector): Field;
  readonly inPlace?: NoiseField['inPlace'];
}

/** @internal The recipe of each noise, so that it can be measured with the mean normals that a scene would give it. */
export const recipeOfNoise: WeakMap<Noise, FullRecipe> = new WeakMap();

/** `noise` itself, or the sum of its `octaves`. */
function evaluatorOf(dimensions: number, noise: Evaluable, octaves?: OctaveSum): Noise {
  const { isProjected } = noise;
  const position = Array.from({ length: dimensions }, input);
  const normal = Vector.input();
  const groups = isProjected ? [position, normal.parts] : [position];
  const unit = normal.normalize();
  const value = octaves ? octaves.at((place) => noise.at(place, unit), position) : noise.at(position, unit);

  const { evaluate } = compileFloat64(groups.flat(), [value]);
  const slopes = lazy(() =>
    compileFloat64(
      groups.flat(),
      position.map((part) => derivative(value, part)),
    ),
  );
  const batch = lazy(() => compileBatch(groups, [value]));
  const rows = lazy(() => {
    const [amplitude, one] = [
      input(),
      noise.inPlace?.(position, unit, { isUnrolled: true }) ?? noise.at(position, unit),
    ];
    const others = [...position.slice(1), ...normal.parts, amplitude];
    return compileRows(position[0], others, (octaves?.shape(one) ?? one).times(amplitude));
  });
  const statistics = lazy(() =>
    octaves
      ? { ...measureSpread({ dimensions, evaluate }), range: octaves.range(noise.range()) }
      : { mean: noise.mean(), deviation: noise.deviation(), range: noise.range() },
  );

  function checkArguments(values: readonly (number | undefined)[]): void {
    const missing = groups.flat().findIndex((_, i) => values[i] === undefined);
    if (missing >= dimensions) throw missingNormal();
    if (missing < 0) return;
    throw new InputError(
      `this noise takes ${dimensions} coordinates, but got ${missing}. Set "dimensions" in its recipe.`,
    );
  }

  return {
    dimensions,
    isProjected,
    at(x, y, z, fourth, fifth, sixth, seventh) {
      const result = evaluate(x, y, z, fourth, fifth, sixth, seventh);
      // A missing argument makes NaN, so only then is there anything to check.
      if (Number.isNaN(result)) checkArguments([x, y, z, fourth, fifth, sixth, seventh]);
      return result;
    },
    gradient(...values) {
      const { evaluate: differentiate, results } = slopes();
      const first = differentiate(...values);
      if (values.length < dimensions || Number.isNaN(first)) checkArguments(values);
      return position.map((_, axis) => (axis === 0 ? first : results[axis]));
    },
    fill(output, positions, normals) {
      if (!ArrayBuffer.isView(output)) throw new InputError('output must be a Float32Array.');
      const inputs = [checkArray('positions', positions, output.length, dimensions)];
      if (isProjected && !normals) throw missingNormal();
      if (isProjected && normals) inputs.push(checkArray('normals', normals, output.length, 3));
      batch()(output, inputs);
      return output;
    },
    grid: gridOf(dimensions, octaves?.octaves ?? [{ scale: 1, shift: position.map(() => 0), amplitude: 1 }], rows),
    statistics,
  };
}

/** @internal */
export function noiseFrom(recipe: FullRecipe, noise: Evaluable = new NoiseField(recipe)): BaseNoise {
  const made: BaseNoise = {
    ...evaluatorOf(recipe.dimensions, noise),
    fractal: (options = {}) => evaluatorOf(recipe.dimensions, noise, new OctaveSum(recipe, options)),
  };
  recipeOfNoise.set(made, recipe);
  return made;
}

/**
 * Makes a noise from a preset's name or a recipe. The default is `surface`.
 * @throws InputError for a recipe that is malformed, or whose parts make no sense together.
 */
export const createNoise = <Name extends string = PresetName>(
  noise?: NameAmong<PresetName, Name> | Recipe,
): BaseNoise => noiseFrom(resolveRecipe(noise));
