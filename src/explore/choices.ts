/** The page's controls, read from the recipe schema, and what each may be set to. */
import * as z from 'zod';
import { keysOf } from '../noise/conflicts.js';
import type { Recipe } from '../noise/recipe.js';
import { recipeSchema } from '../noise/recipe-schema.js';
import { resolveRecipe } from '../noise/resolve.js';
import { InputError } from '../support/input-error.js';
import type { Control } from './control.js';
import { checkedRecipe, partFrom, textOf } from './design.js';

type Key = keyof Recipe;
type Property = z.core.JSONSchema.JSONSchema;

/** These keys are too large for a control, or change nothing that the page draws. An address may still hold them. */
const WITHOUT_CONTROL: readonly Key[] = [
  'table',
  'tables',
  'orientation',
  'antialias',
  'stagger',
  'deviation',
  'expression',
];

const SLIDER_STEPS = 20;

function controlFor(key: Key, { description = '', type, minimum = 0, maximum = 1, enum: names }: Property): Control {
  const choice = (options: readonly unknown[]): Control => ({
    key,
    description,
    kind: 'choice',
    options: options.map(String),
  });
  if (names) return choice(names);
  if (type === 'boolean') return choice([false, true]);
  if (type === 'integer') return choice(Array.from({ length: maximum - minimum + 1 }, (_, i) => minimum + i));
  return type === 'number'
    ? { key, description, kind: 'range', least: minimum, most: maximum, step: (maximum - minimum) / SLIDER_STEPS }
    : { key, description, kind: 'text' };
}

export const CONTROLS: readonly Control[] = Object.entries(z.toJSONSchema(recipeSchema).properties ?? {})
  .filter(([key]) => !WITHOUT_CONTROL.includes(key as Key))
  .map(([key, property]) => controlFor(key as Key, property as Property));

/**
 * The recipe once a control is set to `text`. A new preset starts afresh, with the same seed.
 * @throws InputError
 */
export function withChoice(recipe: Recipe, key: Key, text: string): Recipe {
  const { [key]: _, ...rest } = key === 'preset' ? ({ seed: recipe.seed } as Recipe) : recipe;
  return checkedRecipe(text.trim() === '' ? rest : { ...rest, [key]: partFrom(key, text) });
}

/** Why `text` cannot be chosen, if it cannot. */
function objectionTo(recipe: Recipe, key: Key, text: string): string | undefined {
  try {
    if (key !== 'preset') resolveRecipe({ ...recipe, [key]: partFrom(key, text) });
  } catch (error) {
    if (error instanceof InputError) return error.reason;
    throw error;
  }
}

export interface Standing {
  /** What the control is set to, whether by the user or by the preset. */
  readonly text: string;
  /** Set if neither this preset nor any lattice noise has the key. */
  readonly isHidden: boolean;
  /** Why the control cannot be changed at all. */
  readonly objection?: string;
  /** The reason for each disabled option. */
  readonly refusals: ReadonlyMap<string, string>;
}

export function standingOf(control: Control, recipe: Recipe): Standing {
  const { key } = control;
  const full = resolveRecipe(recipe);
  if (!keysOf(full.family).includes(key)) {
    const objection = `Not a part of ${full.preset}.`;
    return { text: '', isHidden: !keysOf('surflets').includes(key), objection, refusals: new Map() };
  }
  const refusals = (control.kind === 'choice' ? control.options : []).flatMap((option): [string, string][] => {
    const objection = objectionTo(recipe, key, option);
    return objection ? [[option, objection]] : [];
  });
  return {
    text: textOf(recipe[key] ?? full[key] ?? ''),
    isHidden: false,
    objection: control.kind === 'range' ? objectionTo(recipe, key, `${control.most}`) : undefined,
    refusals: new Map(refusals),
  };
}
