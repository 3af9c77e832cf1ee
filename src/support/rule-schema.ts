/** A rule as a zod schema, so that it can be part of a larger schema and be written as JSON Schema. */
import * as z from 'zod';
import type { Rule } from './rules.js';

/** The description of each key, by its path from the outermost object, such as `tables.gradients`. */
type Descriptions = Readonly<Record<string, string | undefined>>;

/** Ranges carry over. A rule that holds functions, such as a default, has no schema here. */
export function schemaOf(rule: Rule, descriptions: Descriptions = {}, prefix = ''): z.ZodType {
  const inner = (part: Rule): z.ZodType => schemaOf(part, descriptions, prefix);
  switch (rule.kind) {
    case 'string':
      return z.string();
    case 'boolean':
      return z.boolean();
    case 'choice':
      return z.enum(rule.names);
    case 'union':
      return z.union(rule.options.map(inner));
    case 'optional':
      return inner(rule.inner).optional();
    case 'number': {
      const number = rule.isWhole ? z.number().int() : z.number();
      return rule.range ? number.min(rule.range[0]).max(rule.range[1]) : number;
    }
    case 'list': {
      const list = z.array(inner(rule.entry));
      return rule.range ? list.min(rule.range[0]).max(rule.range[1]) : list;
    }
    case 'object': {
      const entries = Object.entries(rule.keys).map(([key, part]) => {
        const schema = schemaOf(part, descriptions, `${prefix}${key}.`);
        const description = descriptions[prefix + key];
        return [key, description ? schema.describe(description) : schema];
      });
      return z.strictObject(Object.fromEntries(entries));
    }
    default:
      throw new Error(`There is no schema for a rule of kind "${rule.kind}".`);
  }
}
