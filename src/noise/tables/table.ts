import { describeShape, sizeOf } from '../../support/grid.js';
import { InputError } from '../../support/input-error.js';

/** One stored entry for each lattice point. It tiles. */
export interface NoiseTable {
  /** One side for each dimension, x first. A table of gradients has a last axis of their components. */
  readonly shape: readonly number[];
  /** The entries, with the last axis changing fastest, as NumPy stores them. */
  readonly values: ArrayLike<number>;
}

export const MAXIMUM_TABLE_NUMBERS = 2 ** 24;
/** Squares of entries must stay within float32. */
const LARGEST_ENTRY = 1e9;

export function checkTableSize(shape: readonly number[]): void {
  if (!shape.every((side) => Number.isInteger(side) && side > 0) || shape.length === 0) {
    throw new InputError(`the table is ${describeShape(shape)}, but needs a whole number of entries on each axis.`);
  }
  if (sizeOf(shape) > MAXIMUM_TABLE_NUMBERS) {
    const limit = `the limit of ${MAXIMUM_TABLE_NUMBERS} numbers, which is 256×256×256`;
    throw new InputError(`a table of ${describeShape(shape)} is past ${limit}. Use a smaller one.`);
  }
}

/** A checked copy, so that later changes to the caller's array do not change the noise. */
export function checkedTable(table: object): NoiseTable {
  const { shape, values } = table as Partial<NoiseTable>;
  if (!Array.isArray(shape) || typeof values !== 'object' || typeof values?.length !== 'number') {
    throw new InputError('a table is the path or the bytes of a .npy file, or an object with "shape" and "values".');
  }
  checkTableSize(shape);
  if (values.length !== sizeOf(shape)) {
    throw new InputError(`a table of ${describeShape(shape)} needs ${sizeOf(shape)} values, but has ${values.length}.`);
  }
  const copy = new Float64Array(values);
  const fault = copy.findIndex((value) => !(Math.abs(value) <= LARGEST_ENTRY));
  if (fault < 0) return { shape: [...shape], values: copy };
  throw new InputError(`entry ${fault} of the table is ${values[fault]}. Use finite numbers within ±${LARGEST_ENTRY}.`);
}

/** Arrays of one component each, as one array whose last axis is the component. */
export function interleave(components: readonly Float64Array[]): Float64Array {
  const values = new Float64Array(components.length * components[0].length);
  for (const [column, component] of components.entries()) {
    for (let row = 0; row < component.length; row++) values[row * components.length + column] = component[row];
  }
  return values;
}
