/** What is being designed, and the part of an address that holds it. */
import { keysOf } from '../noise/conflicts.js';
import { DEFAULT_PRESET } from '../noise/presets.js';
import type { FullRecipe, Recipe } from '../noise/recipe.js';
import { checkRecipe } from '../noise/recipe-schema.js';
import { resolveRecipe } from '../noise/resolve.js';
import { InputError } from '../support/input-error.js';
import { PLAIN, patternIn } from './pattern.js';
import { FIRST_SETTINGS, SETTINGS, type Settings, settingFrom } from './settings.js';

export interface Design extends Settings {
  readonly recipe: Recipe;
  readonly pinned?: Recipe;
}

export const FIRST_DESIGN: Design = { recipe: { preset: 'surface' }, ...FIRST_SETTINGS };

const PINNED = 'pinned.';

/** A key that is equal for recipes that give the same noise. An invalid recipe has none. */
function identityOf(recipe: Recipe): string | undefined {
  try {
    const { seed, ...parts } = resolveRecipe(recipe);
    return JSON.stringify([`${seed}`, Object.entries(parts).sort()]);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

/** The same noise, with only the keys that its preset does not imply. */
export function shortened(recipe: Recipe): Recipe {
  const identity = identityOf(recipe);
  let kept: Recipe = { preset: DEFAULT_PRESET, ...recipe };
  for (const key of Object.keys(recipe).toReversed() as (keyof Recipe)[]) {
    const { [key]: value, ...rest } = kept;
    if (key !== 'preset' && (value === undefined || identityOf(rest) === identity)) kept = rest;
  }
  return kept;
}

export function designOf(recipe: FullRecipe): Design {
  if (typeof recipe.table === 'object')
    throw new InputError('the page reads no table from a file. Set "table" to stabilized, or leave it out.');
  const pattern = recipe.expression === undefined ? PLAIN : patternIn(recipe.expression);
  if (!pattern) throw new InputError('the page opens only the expressions that it saves. Leave out "expression".');
  const entries = keysOf(recipe.family).map((key) => [key, recipe[key]]);
  return { ...FIRST_DESIGN, ...pattern, recipe: shortened(Object.fromEntries(entries)) };
}

export const textOf = (value: unknown): string =>
  typeof value === 'object' && !Array.isArray(value) ? JSON.stringify(value) : `${value}`;

/** Undoes `textOf`. Validation turns numbers and booleans back from text. */
export function partFrom(key: string, text: string): unknown {
  if (key === 'seed') return Number.isFinite(Number(text)) && `${Number(text)}` === text ? Number(text) : text;
  const entries = text.trim().split(key === 'period' ? /[\s,x×]+/i : ',');
  if (!text.startsWith('{')) return entries.length > 1 ? entries : text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** @throws InputError for parts that are unknown or make no sense together. */
export function checkedRecipe(data: object): Recipe {
  const recipe = checkRecipe(data);
  resolveRecipe(recipe);
  return shortened(recipe);
}

export function fragmentOf({ recipe, pinned = {}, ...settings }: Design): string {
  const entriesOf = (parts: object, prefix = ''): string[][] =>
    Object.entries(parts).map(([key, value]) => [prefix + key, textOf(value)]);
  return `#${new URLSearchParams([...entriesOf({ ...recipe, ...settings }), ...entriesOf(pinned, PINNED)])}`;
}

/** @throws InputError */
export function designIn(fragment: string): Design {
  const parameters = new URLSearchParams(fragment.slice(1));
  const settings = { ...FIRST_SETTINGS };
  for (const setting of SETTINGS) {
    Object.assign(settings, settingFrom(setting, parameters.get(setting.key) ?? `${settings[setting.key]}`));
    parameters.delete(setting.key);
  }
  const recipeOf = (entries: readonly (readonly string[])[]): Recipe =>
    checkedRecipe(Object.fromEntries(entries.map(([key, text]) => [key, partFrom(key, text)])));
  const own = [...parameters].filter(([key]) => !key.startsWith(PINNED));
  const pinned = [...parameters].flatMap(([key, text]) =>
    key.startsWith(PINNED) ? [[key.slice(PINNED.length), text]] : [],
  );
  const recipe = own.length > 0 ? recipeOf(own) : FIRST_DESIGN.recipe;
  return { recipe, pinned: pinned.length > 0 ? recipeOf(pinned) : undefined, ...settings };
}
