import { compileBatch } from '../field/backend/batch.js';
import { compileFloat64 } from '../field/backend/float64.js';
import { gradient } from '../field/derivative.js';
import { Vector } from '../field/vector.js';
import { InputError } from '../support/input-error.js';
import { lazy } from '../support/lazy.js';
import { NoiseField } from './noise-field.js';
import type { PresetName } from './presets.js';
import { type Recipe, resolveRecipe } from './recipe.js';

/** A noise to evaluate. Projected noises need the surface's normal, and solid ones ignore it. */
export interface Noise {
  /** The value at one point, in float64. */
  at(x: number, y: number, z: number, normalX?: number, normalY?: number, normalZ?: number): number;
  /** The analytic derivative of `at` by position, with the normal held fixed. */
  gradient(
    x: number,
    y: number,
    z: number,
    normalX?: number,
    normalY?: number,
    normalZ?: number,
  ): [number, number, number];
  /**
   * The values at many points, in float32 through SIMD. `positions` and `normals` hold x, y and z for each entry of
   * `output` in turn. Returns `output`.
   */
  fill(output: Float32Array, positions: Float32Array, normals?: Float32Array): Float32Array;
}

const missingNormal = (): InputError =>
  new InputError(
    'a projected noise needs the surface normal after the position. Pass one, or use a solid preset such as "improved".',
  );

function checkArray(name: string, values: Float32Array, count: number): Float32Array {
  if (!ArrayBuffer.isView(values)) throw new InputError(`${name} must be a Float32Array.`);
  if (values.length === 3 * count) return values;
  throw new InputError(
    `${name} has ${values.length} numbers, but an output of ${count} needs ${3 * count}: x, y and z for each.`,
  );
}

/**
 * Makes a noise from a preset's name or a recipe. The default is `projected-even`.
 * @throws InputError for a recipe that is malformed, or whose parts make no sense together.
 */
export function createNoise(recipe?: PresetName | (string & {}) | Recipe): Noise {
  const noise = new NoiseField(resolveRecipe(recipe));
  const { isProjected } = noise;
  const [position, normal] = [Vector.input(), Vector.input()];
  const groups = isProjected ? [position.parts, normal.parts] : [position.parts];
  const value = noise.at(position, normal.normalize());

  const { evaluate } = compileFloat64(groups.flat(), [value]);
  const slopes = lazy(() => compileFloat64(groups.flat(), gradient(value, position).parts));
  const batch = lazy(() => compileBatch(groups, [value]));

  const projectedAt: Noise['at'] = (x, y, z, normalX, normalY, normalZ) => {
    if (normalZ === undefined) throw missingNormal();
    return evaluate(x, y, z, normalX as number, normalY as number, normalZ);
  };
  return {
    at: isProjected ? projectedAt : (evaluate as Noise['at']),
    gradient(x, y, z, normalX = 0, normalY = 0, normalZ) {
      if (isProjected && normalZ === undefined) throw missingNormal();
      const { evaluate: differentiate, results } = slopes();
      differentiate(x, y, z, normalX, normalY, normalZ ?? 0);
      return [results[0], results[1], results[2]];
    },
    fill(output, positions, normals) {
      if (!ArrayBuffer.isView(output)) throw new InputError('output must be a Float32Array.');
      const inputs = [checkArray('positions', positions, output.length)];
      if (isProjected && !normals) throw missingNormal();
      if (isProjected && normals) inputs.push(checkArray('normals', normals, output.length));
      batch()(output, inputs);
      return output;
    },
  };
}
