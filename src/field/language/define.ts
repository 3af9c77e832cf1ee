/** Ways to write a built-in function. */
import type { Field } from '../algebra.js';
import { type Builtin, componentwise } from './value.js';

/** A parameter with a default, as in `gain = 0.5`, may be left out. */
function arityOf(usage: string): Builtin['arity'] {
  const parameters = usage.split(',');
  return [parameters.filter((parameter) => !parameter.includes('=')).length, parameters.length];
}

export const define = (usage: string, summary: string, apply: Builtin['apply'], arity = arityOf(usage)): Builtin => ({
  usage,
  summary,
  apply,
  arity,
});

/** A function that works on each component of its arguments. */
export const each = (
  usage: string,
  summary: string,
  operate: (...parts: Field[]) => Field,
  arity?: Builtin['arity'],
): Builtin => define(usage, summary, (values) => componentwise(values, operate), arity);

export const byName = (list: readonly Builtin[]): ReadonlyMap<string, Builtin> =>
  new Map(list.map((entry) => [entry.usage.split('(')[0], entry]));
