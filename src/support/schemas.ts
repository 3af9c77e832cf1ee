/** Schemas and helpers that several parts of the scene format share. */
import * as z from 'zod';

/** Squares of lengths, and of their products with scales, must stay within float32. */
export const LARGEST_LENGTH = 1e9;
/** The square of a length must not underflow float32. */
export const SMALLEST_LENGTH = 1e-9;

export const coordinate = z.number().min(-LARGEST_LENGTH).max(LARGEST_LENGTH);
export const extent = z.number().min(SMALLEST_LENGTH).max(LARGEST_LENGTH);
export const point = z.tuple([coordinate, coordinate, coordinate]);
export const NO_DIRECTION = 'a direction cannot be [0, 0, 0]. Point it somewhere.';
export const direction = point.refine((parts) => parts.some(Boolean), NO_DIRECTION);

export const seedSchema = z.union([z.number(), z.string()]);

const term = z.union([z.number(), z.string()]);
export const scalarFormula = term;
export const colorFormula = z.union([z.number(), z.string(), z.tuple([term, term, term])]);
export const anyFormula = z.union([z.number(), z.string(), z.array(term).min(2).max(4)]);

export const triple = (part: (axis: number) => number): [number, number, number] => [part(0), part(1), part(2)];

/** Expands one number to the same value on all three axes. */
export const perAxis = (value: number | readonly number[]): [number, number, number] =>
  triple((axis) => (typeof value === 'number' ? value : value[axis]));
