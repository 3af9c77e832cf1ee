/**
 * Checks data against a zod schema. It walks the schema itself so that it can forgive letter case, stray spaces and
 * quoted numbers, follow the one branch of a union that was meant, and name the nearest valid word.
 */
import * as z from 'zod';
import { InputError, type Path } from './input-error.js';
import { matchName, quote, unknownName } from './names.js';

type Schema = z.core.$ZodType;
type Data = Record<string, unknown>;

export const isMapping = (value: unknown): value is Data =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);
const NUMBER = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

export const DECIMAL_COMMA = 'A comma splits a number in two. Write decimals with a point, and no thousands separator.';

function show(value: unknown): string {
  if (isList(value)) return `a list of ${value.length}`;
  if (isMapping(value)) return 'a mapping';
  if (value === null || value === undefined) return 'nothing';
  return typeof value === 'string' ? quote(value) : String(value);
}

const choicesOf = (schema: z.ZodEnum | z.ZodLiteral): string[] =>
  (schema instanceof z.ZodEnum ? schema.options : [...schema.values]).map(String);

function expectation(schema: Schema): string {
  if (schema instanceof z.ZodUnion) return [...new Set(schema.options.map(expectation))].join(', or ');
  if (schema instanceof z.ZodEnum || schema instanceof z.ZodLiteral) return `one of ${choicesOf(schema).join(', ')}`;
  if (schema instanceof z.ZodTuple) {
    const { items } = schema.def;
    const [first] = items[0] instanceof z.ZodUnion ? items[0].options : items;
    return `a list of ${items.length}${first instanceof z.ZodNumber ? ' numbers' : ''}`;
  }
  if (schema instanceof z.ZodArray) return 'a list';
  if (schema instanceof z.ZodBoolean) return 'true or false';
  if (schema instanceof z.ZodNumber) return schema.isInt ? 'a whole number' : 'a number';
  return schema instanceof z.ZodString ? 'text' : 'a mapping of keys to values';
}

function mismatch(schema: Schema, value: unknown, path: Path): InputError {
  const hint = typeof value === 'string' && /^\s*-?\d+,\d+\s*$/.test(value) ? ` ${DECIMAL_COMMA}` : '';
  return new InputError(`expected ${expectation(schema)}, but found ${show(value)}.${hint}`, { path });
}

/** Whether `value` is the sort of thing that `schema` describes, right or wrong in its details. */
function resembles(schema: Schema, value: unknown): boolean {
  if (schema instanceof z.ZodUnion) return schema.options.some((option) => resembles(option, value));
  if (schema instanceof z.ZodTuple) return isList(value) && value.length === schema.def.items.length;
  if (schema instanceof z.ZodArray) return isList(value);
  if (schema instanceof z.ZodObject || schema instanceof z.ZodRecord) return isMapping(value);
  if (schema instanceof z.ZodEnum || schema instanceof z.ZodLiteral) return typeof value === 'string';
  return typeof value === schema._zod.def.type;
}

function choose(schema: z.ZodEnum | z.ZodLiteral, value: string, path: Path, choices = choicesOf(schema)): string {
  const match = matchName(value, new Set(choices));
  if (match !== undefined) return match;
  throw unknownName(String(path.findLast((step) => typeof step === 'string') ?? 'name'), value, choices, { path });
}

function branchOf(schema: z.ZodDiscriminatedUnion, value: Data, path: Path): Schema {
  const { discriminator } = schema.def;
  const options = schema.options as z.ZodObject[];
  const choices = options.flatMap((option) => choicesOf(option.shape[discriminator]));
  const typed = value[matchName(discriminator, new Set(Object.keys(value))) ?? discriminator];
  if (typeof typed !== 'string') {
    const known = new Set(options.flatMap((option) => Object.keys(option.shape)));
    const stray = Object.keys(value).find((key) => !matchName(key, known));
    if (stray) throw unknownName('key', stray, known, { path: [...path, stray], isKey: true });
    throw new InputError(`needs a "${discriminator}": one of ${choices.join(', ')}.`, { path });
  }
  return options[choices.indexOf(choose(options[0].shape[discriminator], typed, [...path, discriminator], choices))];
}

function checkObject(schema: z.ZodObject, value: Data, path: Path): Data {
  const keys = new Set(Object.keys(schema.shape));
  const given = new Map<string, unknown>();
  for (const [typed, entry] of Object.entries(value)) {
    const key = matchName(typed, keys);
    const blame = { path: [...path, typed], isKey: true };
    if (key === undefined) throw unknownName('key', typed, keys, blame);
    if (given.has(key)) throw new InputError(`"${key}" is given twice. Remove one.`, blame);
    given.set(key, entry);
  }
  const result: Data = {};
  for (const key of keys) {
    const entry = given.get(key);
    const part = schema.shape[key];
    if (entry === undefined && !part._zod.optin) throw new InputError(`needs the key "${key}".`, { path });
    const checked = check(part, entry, [...path, key]);
    if (checked !== undefined) result[key] = checked;
  }
  return result;
}

function limitMessage(issue: z.core.$ZodIssue, value: unknown): string | undefined {
  const unit = isList(value) ? ' entries' : typeof value === 'string' ? ' characters' : '';
  const size = unit ? (value as ArrayLike<unknown>).length : value;
  if (issue.code === 'too_big')
    return `${size}${unit} is past the limit of ${issue.maximum}. Use ${issue.inclusive ? 'at most' : 'less than'} that.`;
  if (issue.code !== 'too_small') return undefined;
  return `needs ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}${unit}, but found ${size}.`;
}

/** Applies the schema's own limits. Those of a list's entries are left to the walk, which knows their paths. */
function checkLimits(schema: Schema, value: unknown, path: Path): unknown {
  const issue = z.safeParse(schema, value).error?.issues.find((candidate) => candidate.path.length === 0);
  if (issue) throw new InputError(limitMessage(issue, value) ?? issue.message, { path });
  return value;
}

/** Reads a quoted number or truth value where the schema wants a bare one. */
function unquote(schema: Schema, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  if (schema instanceof z.ZodUnion && !resembles(schema, value))
    return schema.options.reduce<unknown>((read, option) => unquote(option, read), value);
  if (schema instanceof z.ZodNumber && NUMBER.test(value)) return Number(value);
  if (!(schema instanceof z.ZodBoolean)) return value;
  return /^\s*(true|yes|on)\s*$/i.test(value) ? true : /^\s*(false|no|off)\s*$/i.test(value) ? false : value;
}

function check(schema: Schema, typed: unknown, path: Path): unknown {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault) {
    if (typed !== undefined && typed !== null) return check(schema.def.innerType, typed, path);
    return schema instanceof z.ZodOptional ? undefined : check(schema.def.innerType, schema.def.defaultValue, path);
  }
  const value = unquote(schema, typed);
  if (!resembles(schema, value)) throw mismatch(schema, value, path);
  if (schema instanceof z.ZodDiscriminatedUnion) return check(branchOf(schema, value as Data, path), value, path);
  if (schema instanceof z.ZodUnion)
    return check(schema.options.find((option) => resembles(option, value)) as Schema, value, path);
  if (schema instanceof z.ZodEnum || schema instanceof z.ZodLiteral) return choose(schema, value as string, path);
  if (schema instanceof z.ZodObject) return checkObject(schema, value as Data, path);
  if (schema instanceof z.ZodRecord) {
    const entries = Object.entries(value as Data);
    return Object.fromEntries(
      entries.map(([key, entry]) => [key.trim(), check(schema.valueType, entry, [...path, key])]),
    );
  }
  if (schema instanceof z.ZodTuple || schema instanceof z.ZodArray) {
    const list = checkLimits(schema, Array.from(value as ArrayLike<unknown>), path) as unknown[];
    return list.map((entry, i) =>
      check(schema instanceof z.ZodTuple ? schema.def.items[i] : schema.element, entry, [...path, i]),
    );
  }
  if (schema instanceof z.ZodNumber && !(schema.isInt ? Number.isInteger : Number.isFinite)(value))
    throw mismatch(schema, value, path);
  return checkLimits(schema, value, path);
}

/** The clean form of `value`, with defaults filled in. Throws an `InputError` that has the path of the first fault. */
export const validate = <S extends Schema>(schema: S, value: unknown): z.output<S> =>
  check(schema, value, []) as z.output<S>;
