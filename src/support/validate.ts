/**
 * Checks data against a zod schema, by reading the schema as a rule. Zod itself applies only limits and refinements.
 */
import * as z from 'zod';
import { InputError, type Path } from './input-error.js';
import { matchName, unknownName } from './names.js';
import { check, choose, type Mapping, type Rule, tooLarge, tooSmall } from './rules.js';

export { DECIMAL_COMMA, isMapping } from './rules.js';

type Schema = z.core.$ZodType;

const choicesOf = (schema: z.ZodEnum | z.ZodLiteral): string[] =>
  (schema instanceof z.ZodEnum ? schema.options : [...schema.values]).map(String);

/** The option of a discriminated union that `value` names. */
function branchOf(schema: z.ZodDiscriminatedUnion, value: Mapping, path: Path): Schema {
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
  return options[choices.indexOf(choose(choices, typed, [...path, discriminator]))];
}

/** Applies the schema's own limits. Those of a list's entries are left to `check`, which knows their paths. */
function limitMessage(schema: Schema, value: unknown): string | undefined {
  const issue = z.safeParse(schema, value).error?.issues.find((candidate) => candidate.path.length === 0);
  if (issue?.code === 'too_big') return tooLarge(value, issue.maximum, issue.inclusive === true);
  if (issue?.code === 'too_small') return tooSmall(value, issue.minimum, issue.inclusive === true);
  return issue?.message;
}

function translate(schema: Schema): Rule {
  if (schema instanceof z.ZodOptional) return { kind: 'optional', inner: ruleOf(schema.def.innerType) };
  if (schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault)
    return { kind: 'optional', inner: ruleOf(schema.def.innerType), defaultValue: () => schema.def.defaultValue };
  if (schema instanceof z.ZodUnion) {
    const options = schema.options.map(ruleOf);
    if (!(schema instanceof z.ZodDiscriminatedUnion)) return { kind: 'union', options };
    return { kind: 'union', options, branchFor: (value, path) => ruleOf(branchOf(schema, value, path)) };
  }
  if (schema instanceof z.ZodEnum || schema instanceof z.ZodLiteral)
    return { kind: 'choice', names: choicesOf(schema) };
  if (schema instanceof z.ZodRecord) return { kind: 'record', entry: ruleOf(schema.valueType) };
  if (schema instanceof z.ZodObject) {
    const entries = Object.entries(schema.shape).map(([key, part]) => [key, ruleOf(part)]);
    return { kind: 'object', keys: Object.fromEntries(entries) };
  }
  const objectionTo = (value: unknown): string | undefined => limitMessage(schema, value);
  if (schema instanceof z.ZodTuple) return { kind: 'tuple', items: schema.def.items.map(ruleOf), objectionTo };
  if (schema instanceof z.ZodLazy) return ruleOf(schema.unwrap());
  if (schema instanceof z.ZodArray) {
    return {
      kind: 'list',
      // It is found only when needed, because a list may hold things of the kind that it is in.
      get entry() {
        return ruleOf(schema.element);
      },
      objectionTo,
    };
  }
  if (schema instanceof z.ZodNumber) return { kind: 'number', isWhole: schema.isInt, objectionTo };
  const { type } = schema._zod.def;
  if (type === 'string' || type === 'boolean') return { kind: type, objectionTo };
  throw new Error(`There is no rule for a schema of type "${type}".`);
}

const rules = new WeakMap<Schema, Rule>();

function ruleOf(schema: Schema): Rule {
  if (!rules.has(schema)) rules.set(schema, translate(schema));
  return rules.get(schema) as Rule;
}

/** The clean form of `value`, with defaults filled in. Throws an `InputError` that has the path of the first fault. */
export const validate = <S extends Schema>(schema: S, value: unknown): z.output<S> =>
  check(ruleOf(schema), value) as z.output<S>;
