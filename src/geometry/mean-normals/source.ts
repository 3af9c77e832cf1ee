/** How a kernel gets a shape's mean normals. */
import { anyOf, type Uniform } from '../../field/kernel/lanes.js';
import { either, Signature } from '../../field/kernel/signature.js';
import { Vector } from '../../field/vector.js';
import type { MeanNormal } from '../../noise/noise-space.js';

/**
 * The mean of the normals within about `cell` of `position`, which is on the surface and in the space of the whole
 * object.
 */
export const MEAN_NORMAL = new Signature({ data: 'uniform', position: 'vector', cell: 'float' }, { normal: 'vector' });

/** A procedure's slot in the program's table, and its data. */
export interface MeanNormalSource {
  readonly procedure: number;
  readonly data: number;
}

/** A `MeanNormal` that calls a shape's procedure, and skips the call if no lane needs it. */
export const callsTo =
  (procedure: Uniform, data: Uniform, position: Vector): MeanNormal =>
  (cell, needed) =>
    either(
      anyOf(needed),
      () => MEAN_NORMAL.call(procedure, { data, position, cell }),
      () => ({ normal: Vector.all(0) }),
    ).normal;
