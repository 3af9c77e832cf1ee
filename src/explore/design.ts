/** What is being designed, and the part of an address that holds it. */
import { keysOf } from '../noise/conflicts.js';
import { DEFAULT_PRESET } from '../noise/presets.js';
import type { FullRecipe, Recipe } from '../noise/recipe.js';
import { checkRecipe } from '../noise/recipe-rules.js';
import { resolveRecipe } from '../noise/resolve.js';
import { InputError } from '../support/input-error.js';

export interface Attitude {
  /** How far the plane's normal leans from z, in degrees. */
  readonly tilt: number;
  /** Which way the normal leans, in degrees from x. */
  readonly turn: number;
}

export interface Design extends Attitude {
  readonly recipe: Recipe;
  readonly pinned?: Recipe;
}

export const ATTITUDE_LIMITS: Attitude = { tilt: 90, turn: 180 };
/** The plane nearly faces (1, 1, 1), as `analyze`'s does. */
export const FIRST_DESIGN: Design = { recipe: { preset: 'surface' }, tilt: 55, turn: 45 };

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
  if (recipe.expression !== undefined)
    throw new InputError('the page designs a noise from its parts. Leave out "expression".');
  const entries = keysOf(recipe.family).map((key) => [key, recipe[key]]);
  return { ...FIRST_DESIGN, recipe: shortened(Object.fromEntries(entries)) };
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

export function fragmentOf({ recipe, pinned = {}, tilt, turn }: Design): string {
  const entriesOf = (parts: object, prefix = ''): string[][] =>
    Object.entries(parts).map(([key, value]) => [prefix + key, textOf(value)]);
  return `#${new URLSearchParams([...entriesOf({ ...recipe, tilt, turn }), ...entriesOf(pinned, PINNED)])}`;
}

/** @throws InputError */
export function designIn(fragment: string): Design {
  const parameters = new URLSearchParams(fragment.slice(1));
  const [tilt, turn] = (['tilt', 'turn'] as const).map((key) => {
    const degrees = Number(parameters.get(key) ?? FIRST_DESIGN[key]);
    parameters.delete(key);
    if (degrees >= 0 && degrees <= ATTITUDE_LIMITS[key]) return degrees;
    throw new InputError(`${key} must be from 0 to ${ATTITUDE_LIMITS[key]} degrees.`);
  });
  const recipeOf = (entries: readonly (readonly string[])[]): Recipe =>
    checkedRecipe(Object.fromEntries(entries.map(([key, text]) => [key, partFrom(key, text)])));
  const own = [...parameters].filter(([key]) => !key.startsWith(PINNED));
  const pinned = [...parameters].flatMap(([key, text]) =>
    key.startsWith(PINNED) ? [[key.slice(PINNED.length), text]] : [],
  );
  const recipe = own.length > 0 ? recipeOf(own) : FIRST_DESIGN.recipe;
  return { recipe, pinned: pinned.length > 0 ? recipeOf(pinned) : undefined, tilt, turn };
}
