/**
 * What is known of a field in one cell of a grid, from a few samples and from its bounds: a plane that fits the field, and
 * how far the field may stray from that plane. A cell depends only on its field, place and size, so any thread may sample it.
 */

import type { Field, Integer, Mask } from '../../field/algebra.js';
import { sum } from '../../field/algebra.js';
import { type Uniform, uniform } from '../../field/kernel/lanes.js';
import type { Values } from '../../field/kernel/signature.js';
import { forRange } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import { MOST_TERMS } from './field.js';

/**
 * A cell's `flags`. A `delicate` cell may hold a crease, a thin sheet, a wire, a jump or the edge of undefined space. Any other
 * has no feature that samples a pixel apart could miss. Above these bits are those of the live terms, and of the idle branches.
 */
export const FLAG = { delicate: 1, undefined: 2 } as const;
export const LIVE_SHIFT = 2;
export const IDLE_SHIFT = LIVE_SHIFT + MOST_TERMS;

/** The plane has `value` at the centre. `residual` is the most that a sample is off it, and `hidden` what more the bounds allow. */
export const CELL_KINDS = {
  slope: 'vector',
  value: 'float',
  residual: 'float',
  hidden: 'float',
  flags: 'integer',
} as const;
export type Cell = Values<typeof CELL_KINDS>;

export const hasFlag = (flags: Integer, flag: number): Mask => flags.and(flag).equals(0).not();

/** The axes along which a cell ends. A column has no end along y, and serves a field that rises evenly with y. */
export const AXES = { cube: [0, 1, 2], column: [0, 2] } as const;

/** The field strays from a plane by at most this many times the worst sample. A miss in a large cell would show, so it gets more. */
export const MARGIN = { finest: 1.15, coarser: 1.4 };

/** The most that the field differs from a cell's `value`, anywhere in a box of that `size`. */
export const reachOf = ({ slope, residual, hidden }: Cell, size: Vector): Field =>
  sum([slope.abs().dot(size).over(2), residual.times(MARGIN.coarser), hidden]);

/** Runs `body` for each of a cell's children, of which it has a power of two along each axis. `steps` say which. */
export function forEachChild(split: number, body: (steps: Vector) => void): void {
  const stepOf = (child: Uniform, axis: number): Uniform => child.shiftRight(axis * Math.log2(split)).and(split - 1);
  forRange(uniform(split ** 3), 1, (child) => body(Vector.each((axis) => stepOf(child, axis).splat().toFloat())));
}
