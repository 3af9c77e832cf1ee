/** A noise, or a sum of its octaves, at every point of a regular grid. */
import * as z from 'zod/mini';
import { MOST_COLUMNS, type Rows } from '../field/backend/wasm/rows.js';
import { EACH_LANE, LANES } from '../field/kernel/lanes.js';
import { sizeOf } from '../support/grid.js';
import { InputError } from '../support/input-error.js';
import { validate } from '../support/validate.js';

export interface GridOptions {
  /** The count of samples along each axis. With fewer axes than the noise has, the others stay at `origin`. */
  readonly size: readonly number[];
  /** The position of the first sample. Default 0. */
  readonly origin?: readonly number[];
  /** The distance between samples, for all axes or for each. Default 1. */
  readonly step?: number | readonly number[];
  /** For a projected noise. By default a grid of two axes is projected along z, and any other is not projected. */
  readonly normal?: readonly number[];
}

/** @internal An octave is the noise at `scale` times the position, plus `shift`. */
export interface GridOctave {
  readonly scale: number;
  readonly shift: readonly number[];
  readonly amplitude: number;
}

function schemaFor(dimensions: number) {
  const perAxis = (item: z.ZodMiniNumber) => z.array(item).check(z.minLength(1), z.maxLength(dimensions));
  return z.strictObject({
    size: perAxis(z.int().check(z.minimum(0))),
    origin: z._default(perAxis(z.number()), [0]),
    step: z._default(z.union([z.number(), perAxis(z.number())]), 1),
    normal: z.optional(z.array(z.number()).check(z.length(3))),
  });
}

/** @internal `rows` takes the other coordinates, the normal and the amplitude. */
export function gridOf(
  dimensions: number,
  octaves: readonly GridOctave[],
  compiled: () => Rows,
): (output: Float32Array, options: GridOptions) => Float32Array {
  const schema = schemaFor(dimensions);
  return (output, options) => {
    const { size, origin, step, normal = [0, 0, Number(size.length === 2)] } = validate(schema, options);
    if (!ArrayBuffer.isView(output) || output.length !== sizeOf(size))
      throw new InputError(
        `output must be a Float32Array of ${sizeOf(size)} numbers, for a size of ${size.join(' × ')}.`,
      );
    if (typeof step !== 'number' && step.length !== size.length)
      throw new InputError(`step must be one number, or ${size.length} as size has.`);
    const stepOn = (axis: number): number => (typeof step === 'number' ? step : (step[axis] ?? 0));
    const [width] = size;
    const height = output.length / width;
    const rows = compiled();
    const { given } = rows;
    for (const [i, part] of normal.entries())
      given.fill(part, LANES * (dimensions + 1 + i), LANES * (dimensions + 2 + i));
    for (let top = 0; top < height; top += LANES) {
      for (let left = 0; left < width; left += MOST_COLUMNS) {
        const columns = Math.min(MOST_COLUMNS, width - left);
        for (const { scale, shift, amplitude } of octaves) {
          for (const lane of EACH_LANE) {
            given[lane] = ((origin[0] ?? 0) + left * stepOn(0)) * scale + shift[0];
            given[LANES + lane] = stepOn(0) * scale;
            for (let axis = 1, rest = Math.min(top + lane, height - 1); axis < dimensions; axis++) {
              const count = size[axis] ?? 1;
              given[LANES * (axis + 1) + lane] =
                ((origin[axis] ?? 0) + (rest % count) * stepOn(axis)) * scale + shift[axis];
              rest = Math.floor(rest / count);
            }
            given[LANES * (dimensions + 4) + lane] = amplitude;
          }
          rows.add(columns);
        }
        for (const [lane, row] of rows.take(columns).entries())
          if (top + lane < height) output.set(row, (top + lane) * width + left);
      }
    }
    return output;
  };
}
