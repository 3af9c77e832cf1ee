/** Arrays of any rank, stored flat with the last axis changing fastest. */
import { inSteps, type Work } from './work.js';

export type Shape = readonly number[];

const ENTRIES_PER_STEP = 1 << 16;

export const sizeOf = (shape: Shape): number => shape.reduce((total, side) => total * side, 1);

/** How far apart neighbours along `axis` are stored. */
export const strideOf = (shape: Shape, axis: number): number => sizeOf(shape.slice(axis + 1));

export const describeShape = (shape: Shape): string => shape.join('×') || 'a single number';

/** Calls `visit` with the first entry of each line along `axis`, and the stride to the next. */
export function forEachLine(shape: Shape, axis: number, visit: (first: number, stride: number) => void): Work<void> {
  const side = shape[axis];
  const stride = strideOf(shape, axis);
  return inSteps(
    sizeOf(shape) / side,
    (line) => visit(Math.floor(line / stride) * stride * side + (line % stride), stride),
    Math.ceil(ENTRIES_PER_STEP / side),
  );
}

/** The frequency of one bin of a transform of `side` entries, in cycles per entry, from −½ to just under ½. */
export const frequencyOf = (bin: number, side: number): number => (2 * bin < side ? bin : bin - side) / side;
