/** Says in plain words why a zod schema refuses a value. */
import * as z from 'zod/mini';
import { quote } from './names.js';

export type Schema = z.core.$ZodType;

export const DECIMAL_COMMA = 'A comma splits a number in two. Write decimals with a point, and no thousands separator.';

/** The schema that `schema` makes optional, gives a default or defers. */
export function unwrapped(schema: Schema): Schema {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if (def.type === 'lazy') return unwrapped(def.getter());
  return 'innerType' in def ? unwrapped(def.innerType) : schema;
}

/** What `schema` was made from, which is the same for `zod` and `zod/mini`. */
export const definitionOf = (schema: Schema): z.core.$ZodTypes['_zod']['def'] =>
  (unwrapped(schema) as z.core.$ZodTypes)._zod.def;

/** The words that an enum or a literal allows. */
export const choicesOf = (schema: Schema): string[] => [...(unwrapped(schema)._zod.values ?? [])].map(String);

const refusesFractions = (schema: Schema): boolean =>
  z.safeParse(schema, 0.5).error?.issues.some((issue) => 'expected' in issue && issue.expected === 'int') ?? false;

function expectation(schema: Schema): string {
  const def = definitionOf(schema);
  switch (def.type) {
    case 'union':
      return [...new Set(def.options.map(expectation))].join(', or ');
    case 'enum':
    case 'literal':
      return `one of ${choicesOf(schema).join(', ')}`;
    case 'tuple':
      return `a list of ${def.items.length}${/^a (whole )?number/.test(expectation(def.items[0])) ? ' numbers' : ''}`;
    case 'array':
      return 'a list';
    case 'boolean':
      return 'true or false';
    case 'number':
      return refusesFractions(schema) ? 'a whole number' : 'a number';
    default:
      return def.type === 'string' ? 'text' : 'a mapping of keys to values';
  }
}

function show(value: unknown): string {
  if (value === null || value === undefined) return 'nothing';
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === 'object') return 'a mapping';
  return typeof value === 'string' ? quote(value) : String(value);
}

/** For a value of the wrong kind. */
export function mismatch(schema: Schema, value: unknown): string {
  const hint = typeof value === 'string' && /^\s*-?\d+,\d+\s*$/.test(value) ? ` ${DECIMAL_COMMA}` : '';
  return `expected ${expectation(schema)}, but found ${show(value)}.${hint}`;
}

export function objection(schema: Schema, value: unknown, issue: z.core.$ZodIssue): string {
  const size = (value as { length?: number }).length ?? value;
  const unit = typeof value === 'string' ? ' characters' : Array.isArray(value) ? ' entries' : '';
  if (issue.code === 'too_big')
    return `${size}${unit} is past the limit of ${issue.maximum}. Use ${issue.inclusive ? 'at most' : 'less than'} that.`;
  if (issue.code === 'too_small')
    return `needs ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}${unit}, but found ${size}.`;
  return issue.code === 'invalid_type' ? mismatch(schema, value) : issue.message;
}
