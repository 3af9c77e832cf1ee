/**
 * Leads zod through data as people type it. It forgives letter case, stray spaces and quoted numbers, follows the one
 * branch of a union that was meant, and stops at the first fault. Zod checks each value and gives each default.
 */
import * as z from 'zod/mini';
import { InputError, type Path } from './input-error.js';
import { matchName, unknownName } from './names.js';
import { choicesOf, definitionOf, mismatch, objection, type Schema, unwrapped } from './objections.js';

export { DECIMAL_COMMA } from './objections.js';

export type Mapping = Record<string, unknown>;

export const isMapping = (value: unknown): value is Mapping =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);

const NUMBER = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

/** Whether `value` is the sort of thing that `schema` describes, right or wrong in its details. */
function resembles(schema: Schema, value: unknown): boolean {
  const def = definitionOf(schema);
  if (def.type === 'union') return def.options.some((option) => resembles(option, value));
  if (def.type === 'tuple') return Array.isArray(value) && value.length === def.items.length;
  if (def.type === 'array') return Array.isArray(value);
  if (def.type === 'object' || def.type === 'record') return isMapping(value);
  return typeof value === (def.type === 'enum' || def.type === 'literal' ? 'string' : def.type);
}

/** Reads a quoted number or truth value where the schema wants a bare one. */
function unquote(schema: Schema, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const def = definitionOf(schema);
  if (def.type === 'union' && !resembles(schema, value))
    return def.options.reduce<unknown>((read, option) => unquote(option, read), value);
  if (def.type === 'number' && NUMBER.test(value)) return Number(value);
  if (def.type !== 'boolean') return value;
  return /^\s*(true|yes|on)\s*$/i.test(value) ? true : /^\s*(false|no|off)\s*$/i.test(value) ? false : value;
}

/** The one of `names` that `typed` means. An error calls it by the last key of `path`. */
function choose(names: readonly string[], typed: string, path: Path): string {
  const match = matchName(typed, new Set(names));
  if (match !== undefined) return match;
  throw unknownName(String(path.findLast((step) => typeof step === 'string') ?? 'name'), typed, names, { path });
}

function keysKnownTo(schema: Schema, value: unknown): number {
  const def = definitionOf(schema);
  if (def.type !== 'object') return 0;
  return Object.keys(value as Mapping).filter((key) => matchName(key, new Set(Object.keys(def.shape)))).length;
}

/** The option of a union that `value` names by its discriminator, or else the first of those that it resembles most. */
function branchOf(union: z.core.$ZodUnionDef, value: unknown, path: Path): Schema {
  const { discriminator, options } = union as z.core.$ZodDiscriminatedUnionDef<z.core.$ZodObject[]>;
  if (!discriminator)
    return options
      .filter((option) => resembles(option, value))
      .reduce((best, option) => (keysKnownTo(option, value) > keysKnownTo(best, value) ? option : best));
  const shapes = options.map((option) => option._zod.def.shape);
  const choices = shapes.flatMap((shape) => choicesOf(shape[discriminator]));
  const keys = Object.keys(value as Mapping);
  const typed = (value as Mapping)[matchName(discriminator, new Set(keys)) ?? discriminator];
  if (typeof typed === 'string') return options[choices.indexOf(choose(choices, typed, [...path, discriminator]))];
  const known = new Set(shapes.flatMap(Object.keys));
  const stray = keys.find((key) => !matchName(key, known));
  if (stray) throw unknownName('key', stray, known, { path: [...path, stray], isKey: true });
  throw new InputError(`needs a "${discriminator}": one of ${choices.join(', ')}.`, { path });
}

function checkKeys(shape: z.core.$ZodShape, value: Mapping, path: Path): Mapping {
  const keys = new Set(Object.keys(shape));
  const given = new Map<string, unknown>();
  for (const [typed, entry] of Object.entries(value)) {
    const key = matchName(typed, keys);
    const blame = { path: [...path, typed], isKey: true };
    if (key === undefined) throw unknownName('key', typed, keys, blame);
    if (given.has(key)) throw new InputError(`"${key}" is given twice. Remove one.`, blame);
    given.set(key, entry);
  }
  const result: Mapping = {};
  for (const key of keys) {
    const entry = given.get(key);
    if (entry === undefined && !shape[key]._zod.optin) throw new InputError(`needs the key "${key}".`, { path });
    const checked = check(shape[key], entry, [...path, key]);
    if (checked !== undefined) result[key] = checked;
  }
  return result;
}

/** `value` with its names spelt as the schema spells them, and each thing inside it checked. */
function checkParts(schema: Schema, value: unknown, path: Path): unknown {
  const def = definitionOf(schema);
  switch (def.type) {
    case 'union':
      return check(branchOf(def, value, path), value, path);
    case 'enum':
    case 'literal':
      return choose(choicesOf(schema), value as string, path);
    case 'object':
      return checkKeys(def.shape, value as Mapping, path);
    case 'record':
      return Object.fromEntries(
        Object.entries(value as Mapping).map(([key, entry]) => [
          key.trim(),
          check(def.valueType, entry, [...path, key]),
        ]),
      );
    case 'tuple':
    case 'array':
      return Array.from(value as unknown[], (entry, i) =>
        check(def.type === 'tuple' ? def.items[i] : def.element, entry, [...path, i]),
      );
    default:
      return value;
  }
}

function check(declared: Schema, typed: unknown, path: Path): unknown {
  if ((typed === undefined || typed === null) && declared._zod.optin) return z.parse(declared, undefined);
  const schema = unwrapped(declared);
  const def = definitionOf(schema);
  const read = ArrayBuffer.isView(typed) ? Array.from(typed as Float64Array) : unquote(schema, typed);
  if (!resembles(schema, read)) throw new InputError(mismatch(schema, read), { path });
  const value = checkParts(schema, read, path);
  // A union, list or mapping has been checked part by part, and is parsed whole only for a limit or refinement of its own.
  const isOpen = def.checks?.length || (typeof value !== 'object' && def.type !== 'union');
  const issue = isOpen && z.safeParse(schema, value).error?.issues[0];
  if (issue) throw new InputError(objection(schema, value, issue), { path });
  return value;
}

/** The clean form of `value`, with defaults filled in. Throws an `InputError` that has the path of the first fault. */
export const validate = <S extends Schema>(schema: S, value: unknown): z.output<S> =>
  check(schema, value, []) as z.output<S>;
