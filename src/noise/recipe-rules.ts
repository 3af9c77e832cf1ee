/** The values that each key of a recipe may have. `recipe.ts` derives the zod schema from these rules. */
import { check, type Rule } from '../support/rules.js';
import { PRESET_PARTS } from './preset-parts.js';
import type { FullRecipe, Recipe } from './recipe.js';

export const TABLE_SIZE = 256;
export const MAXIMUM_DIMENSIONS = 4;
/** Float32 still counts cells exactly some way past this period. */
const LONGEST_PERIOD = 2 ** 20;

const number = (least: number, most: number, isWhole = false): Rule => ({
  kind: 'number',
  range: [least, most],
  isWhole,
});
const whole = (least: number, most: number): Rule => number(least, most, true);
const choice = <Name extends string>(...names: Name[]): Rule => ({ kind: 'choice', names });
const union = (...options: Rule[]): Rule => ({ kind: 'union', options });
const optional = (inner: Rule): Rule => ({ kind: 'optional', inner });
const perAxis = (entry: Rule): Rule => ({ kind: 'list', entry, range: [1, MAXIMUM_DIMENSIONS] });
const tableOf = (entry: Rule): Rule => ({ kind: 'list', entry, range: [TABLE_SIZE, TABLE_SIZE] });

const text: Rule = { kind: 'string' };
const flag: Rule = { kind: 'boolean' };
const share = number(0, 1);
const component = number(-1e9, 1e9);
const period = whole(1, LONGEST_PERIOD);

export const KEY_RULES: Readonly<Record<Exclude<keyof Recipe, 'expression'>, Rule>> = {
  preset: choice(...Object.keys(PRESET_PARTS)),
  seed: union({ kind: 'number' }, text),
  dimensions: whole(1, MAXIMUM_DIMENSIONS),
  lattice: choice<FullRecipe['lattice']>('square', 'simplex', 'centered'),
  hash: choice<FullRecipe['hash']>('nested', 'xor', 'tea', 'mix', 'grid'),
  gradients: choice<FullRecipe['gradients']>('random', 'cube', 'even', 'relaxed', 'edges', 'bits', 'value'),
  falloff: choice<FullRecipe['falloff']>('linear', 'cubic', 'quintic', 'wide', 'quartic', 'bspline'),
  kernel: choice<FullRecipe['kernel']>('separable', 'radial'),
  jitter: share,
  projection: choice<FullRecipe['projection']>('none', 'full', 'half', 'mean'),
  even: flag,
  period: union(period, perAxis(period)),
  deviation: number(1e-9, 1e9),
  antialias: flag,
  stagger: flag,
  table: text,
  tables: {
    kind: 'object',
    keys: {
      permutations: optional(perAxis(tableOf(whole(0, TABLE_SIZE - 1)))),
      gradients: optional(tableOf(union(component, perAxis(component)))),
    },
  },
  orientation: union(choice('isotropic'), {
    kind: 'object',
    keys: { direction: perAxis(component), spread: optional(number(0, 90)) },
  }),
  distance: choice<FullRecipe['distance']>('nearest', 'second', 'difference'),
  smoothness: share,
};

export const RECIPE_RULE: Rule = {
  kind: 'object',
  keys: Object.fromEntries(Object.entries(KEY_RULES).map(([key, rule]) => [key, optional(rule)])),
};

/** @throws InputError for a key or a value that no recipe can have. */
export const checkRecipe = (data: unknown): Recipe => check(RECIPE_RULE, data) as Recipe;

/** How many numbers each lattice point stores. */
export const componentsOf = ({ gradients, dimensions }: FullRecipe): number => (gradients === 'value' ? 1 : dimensions);
