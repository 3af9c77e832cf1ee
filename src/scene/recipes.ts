/** Recipes that may name files: a table, or the recipe's own file. */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { Document } from '../formats/document.js';
import { tablesIn } from '../formats/table-file.js';
import { type Noise, type NoiseSource, noiseFrom } from '../noise/create-noise.js';
import { PRESETS } from '../noise/presets.js';
import type { FullRecipe, Recipe } from '../noise/recipe.js';
import { resolveRecipe } from '../noise/resolve.js';
import { matchName } from '../support/names.js';
import { isMapping } from '../support/validate.js';

/** Keys that replace those of a recipe. */
export type Changes = Readonly<Record<string, unknown>>;

function changed(noise: unknown, changes: Changes): unknown {
  const recipe = typeof noise === 'string' ? { preset: noise } : noise;
  if (!isMapping(recipe)) return recipe;
  const replaced = new Set(Object.keys(changes));
  return { ...Object.fromEntries(Object.entries(recipe).filter(([key]) => !matchName(key, replaced))), ...changes };
}

/** `noise` is a preset's name, the path of a recipe file, or a recipe. */
export async function loadRecipe(noise: string | Recipe, changes: Changes = {}): Promise<FullRecipe> {
  const isPreset = typeof noise !== 'string' || matchName(noise, new Set(Object.keys(PRESETS))) !== undefined;
  if (isPreset || !(/[./\\]/.test(noise) || existsSync(noise)))
    return resolveRecipe(changed(noise, changes), tablesIn('.'));
  const document = await Document.read(noise);
  return document.blame(() => resolveRecipe(changed(document.data, changes), tablesIn(dirname(noise))));
}

/**
 * Makes a noise from a preset's name or a recipe, whose `table` may be a path. The default is `projected-even`.
 * @throws InputError for a recipe or table that is malformed, or whose parts make no sense together.
 */
export const createNoise = (noise?: NoiseSource): Noise => noiseFrom(resolveRecipe(noise, tablesIn('.')));
