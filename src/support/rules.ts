/**
 * Checks data against a rule, which is a schema as plain data. It forgives letter case, stray spaces and quoted
 * numbers, follows the one branch of a union that was meant, and names the nearest valid word. It needs no zod, which
 * would double the size of `surflet/noise`.
 */
import { InputError, type Path } from './input-error.js';
import { matchName, quote, unknownName } from './names.js';

export type Mapping = Record<string, unknown>;

/** Inclusive limits on a number, or on the length of a list. */
export type Range = readonly [least: number, most: number];

interface Limited {
  readonly range?: Range;
  /** Says what is wrong with a value of the right kind, if anything is. */
  objectionTo?(value: unknown): string | undefined;
}

export type Rule =
  | ({ readonly kind: 'string' | 'boolean' } & Limited)
  | ({ readonly kind: 'number'; readonly isWhole?: boolean } & Limited)
  | ({ readonly kind: 'list'; readonly entry: Rule } & Limited)
  | ({ readonly kind: 'tuple'; readonly items: readonly Rule[] } & Limited)
  | { readonly kind: 'choice'; readonly names: readonly string[] }
  | { readonly kind: 'object'; readonly keys: Readonly<Record<string, Rule>> }
  | { readonly kind: 'record'; readonly entry: Rule }
  | { readonly kind: 'optional'; readonly inner: Rule; defaultValue?(): unknown }
  /** Without `branchFor`, the first option that the value resembles is the one meant. */
  | { readonly kind: 'union'; readonly options: readonly Rule[]; branchFor?(value: Mapping, path: Path): Rule };

export const isMapping = (value: unknown): value is Mapping =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);
const NUMBER = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;
const SAFE_INTEGERS: Range = [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER];

export const DECIMAL_COMMA = 'A comma splits a number in two. Write decimals with a point, and no thousands separator.';

function show(value: unknown): string {
  if (isList(value)) return `a list of ${value.length}`;
  if (isMapping(value)) return 'a mapping';
  if (value === null || value === undefined) return 'nothing';
  return typeof value === 'string' ? quote(value) : String(value);
}

function expectation(rule: Rule): string {
  if (rule.kind === 'union') return [...new Set(rule.options.map(expectation))].join(', or ');
  if (rule.kind === 'choice') return `one of ${rule.names.join(', ')}`;
  if (rule.kind === 'tuple') {
    const { items } = rule;
    const [first] = items[0].kind === 'union' ? items[0].options : items;
    return `a list of ${items.length}${first.kind === 'number' ? ' numbers' : ''}`;
  }
  if (rule.kind === 'list') return 'a list';
  if (rule.kind === 'boolean') return 'true or false';
  if (rule.kind === 'number') return rule.isWhole ? 'a whole number' : 'a number';
  return rule.kind === 'string' ? 'text' : 'a mapping of keys to values';
}

function mismatch(rule: Rule, value: unknown, path: Path): InputError {
  const hint = typeof value === 'string' && /^\s*-?\d+,\d+\s*$/.test(value) ? ` ${DECIMAL_COMMA}` : '';
  return new InputError(`expected ${expectation(rule)}, but found ${show(value)}.${hint}`, { path });
}

/** Whether `value` is the sort of thing that `rule` describes, right or wrong in its details. */
function resembles(rule: Rule, value: unknown): boolean {
  if (rule.kind === 'union') return rule.options.some((option) => resembles(option, value));
  if (rule.kind === 'tuple') return isList(value) && value.length === rule.items.length;
  if (rule.kind === 'list') return isList(value);
  if (rule.kind === 'object' || rule.kind === 'record') return isMapping(value);
  return typeof value === (rule.kind === 'choice' ? 'string' : rule.kind);
}

/** The one of `names` that `typed` means. An error calls it by the last key of `path`. */
export function choose(names: readonly string[], typed: string, path: Path): string {
  const match = matchName(typed, new Set(names));
  if (match !== undefined) return match;
  throw unknownName(String(path.findLast((step) => typeof step === 'string') ?? 'name'), typed, names, { path });
}

function checkObject(rules: Readonly<Record<string, Rule>>, value: Mapping, path: Path): Mapping {
  const keys = new Set(Object.keys(rules));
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
    if (entry === undefined && rules[key].kind !== 'optional')
      throw new InputError(`needs the key "${key}".`, { path });
    const checked = check(rules[key], entry, [...path, key]);
    if (checked !== undefined) result[key] = checked;
  }
  return result;
}

/** What a limit applies to, and its unit: a number itself, or the length of a list or text. */
function sizeOf(value: unknown): [size: number, unit: string] {
  if (typeof value === 'string') return [value.length, ' characters'];
  return isList(value) ? [value.length, ' entries'] : [value as number, ''];
}

export function tooLarge(value: unknown, limit: number | bigint, isInclusive: boolean): string {
  return `${sizeOf(value).join('')} is past the limit of ${limit}. Use ${isInclusive ? 'at most' : 'less than'} that.`;
}

export function tooSmall(value: unknown, limit: number | bigint, isInclusive: boolean): string {
  const [size, unit] = sizeOf(value);
  return `needs ${isInclusive ? 'at least' : 'more than'} ${limit}${unit}, but found ${size}.`;
}

function checkLimits<T>({ range, objectionTo }: Limited, value: T, path: Path): T {
  const [size] = sizeOf(value);
  let objection = objectionTo?.(value);
  if (range && size < range[0]) objection = tooSmall(value, range[0], true);
  if (range && size > range[1]) objection = tooLarge(value, range[1], true);
  if (objection !== undefined) throw new InputError(objection, { path });
  return value;
}

/** Reads a quoted number or truth value where the rule wants a bare one. */
function unquote(rule: Rule, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  if (rule.kind === 'union' && !resembles(rule, value))
    return rule.options.reduce<unknown>((read, option) => unquote(option, read), value);
  if (rule.kind === 'number' && NUMBER.test(value)) return Number(value);
  if (rule.kind !== 'boolean') return value;
  return /^\s*(true|yes|on)\s*$/i.test(value) ? true : /^\s*(false|no|off)\s*$/i.test(value) ? false : value;
}

/** The clean form of `typed`, with defaults filled in. Throws an `InputError` that has the path of the first fault. */
export function check(rule: Rule, typed: unknown, path: Path = []): unknown {
  if (rule.kind === 'optional') {
    if (typed !== undefined && typed !== null) return check(rule.inner, typed, path);
    return rule.defaultValue && check(rule.inner, rule.defaultValue(), path);
  }
  const value = unquote(rule, typed);
  if (!resembles(rule, value)) throw mismatch(rule, value, path);
  if (rule.kind === 'union') {
    const branch = rule.branchFor?.(value as Mapping, path) ?? rule.options.find((option) => resembles(option, value));
    return check(branch as Rule, value, path);
  }
  if (rule.kind === 'choice') return choose(rule.names, value as string, path);
  if (rule.kind === 'object') return checkObject(rule.keys, value as Mapping, path);
  if (rule.kind === 'record') {
    const entries = Object.entries(value as Mapping);
    return Object.fromEntries(entries.map(([key, entry]) => [key.trim(), check(rule.entry, entry, [...path, key])]));
  }
  if (rule.kind === 'tuple' || rule.kind === 'list') {
    const list = checkLimits(rule, Array.from(value as ArrayLike<unknown>), path);
    return list.map((entry, i) => check(rule.kind === 'tuple' ? rule.items[i] : rule.entry, entry, [...path, i]));
  }
  if (rule.kind === 'number') {
    if (!(rule.isWhole ? Number.isInteger : Number.isFinite)(value)) throw mismatch(rule, value, path);
    if (rule.isWhole) checkLimits({ range: SAFE_INTEGERS }, value, path);
  }
  return checkLimits(rule, value, path);
}
