/** The values of the expression language, and their conversions. */
import { InputError } from '../../support/input-error.js';
import { type Field, Mask, select } from '../algebra.js';

/** One to four numbers, a condition, or the text of a colour. */
export type Value = readonly Field[] | Mask | string;

export interface Builtin {
  /** How to call the function, as in `mix(a, b, t)`. */
  readonly usage: string;
  readonly summary: string;
  readonly arity: readonly [least: number, most: number];
  /** Set for a function that a scene defines. */
  readonly isOwn?: boolean;
  apply(values: readonly Value[]): Value;
}

export function typeName(value: Value): string {
  if (typeof value === 'string') return 'text';
  if (value instanceof Mask) return 'a condition';
  return value.length === 1 ? 'a float' : `a vec${value.length}`;
}

/** A value's components. A condition counts as 1 or 0. */
export function numbersOf(value: Value): readonly Field[] {
  if (typeof value === 'string') throw new InputError(`text is not a number. For a colour, write color("${value}").`);
  return value instanceof Mask ? [select(value, 1, 0)] : value;
}

/** A value's components, which must number `size`. `role` names the value in the error, as in "the first argument". */
export function sized(value: Value, size: number, role: string): readonly Field[] {
  const numbers = numbersOf(value);
  if (numbers.length === size) return numbers;
  const remedy = size === 1 ? 'Pick one component, as in p.x, or take its length()' : `Build one with vec${size}(...)`;
  throw new InputError(
    `${role} must be ${size === 1 ? 'a float' : `a vec${size}`}, but is ${typeName(value)}. ${remedy}.`,
  );
}

export const floatOf = (value: Value, role: string): Field => sized(value, 1, role)[0];

export function conditionOf(value: Value, role: string): Mask {
  if (value instanceof Mask) return value;
  throw new InputError(`${role} must be a condition, but is ${typeName(value)}. Compare it, as in x > 0.`);
}

/** Applies `operate` to each component, broadcasting a float to all of a vector's components. */
export function componentwise(values: readonly Value[], operate: (...parts: Field[]) => Field): Field[] {
  const lists = values.map(numbersOf);
  const size = Math.max(...lists.map((list) => list.length));
  const misfit = lists.find((list) => list.length !== 1 && list.length !== size);
  if (misfit) {
    throw new InputError(
      `cannot combine a vec${size} with ${typeName(misfit)}. Make them one size, with a swizzle such as .xy.`,
    );
  }
  return Array.from({ length: size }, (_, i) => operate(...lists.map((list) => list[list.length === 1 ? 0 : i])));
}
