/** Recipes that may name files: a table, or the recipe's own file. */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import type { OnRead } from '../../io/files.js';
import { namesMesh } from '../../io/mesh/extensions.js';
import { pathOf } from '../../io/paths.js';
import { Document } from '../../io/text/document.js';
import { resolveAnyRecipe } from '../../noise/language/expression-noise.js';
import { PRESETS } from '../../noise/presets.js';
import type { FullRecipe, Recipe } from '../../noise/recipe.js';
import { advising } from '../../support/advice.js';
import { type Blame, InputError, type Path, reblame, under } from '../../support/input-error.js';
import { matchName } from '../../support/names.js';
import { isMapping } from '../../support/validate.js';
import { recipeAdvice } from './misplaced.js';
import { looksLikeExpression, namesExpression, namesModule } from './sources.js';
import { tablesIn } from './table-file.js';

/** Keys that replace those of a recipe. */
export type Changes = Readonly<Record<string, unknown>>;

function changed(noise: unknown, changes: Changes): unknown {
  const recipe = typeof noise === 'string' ? { preset: noise } : noise;
  if (!isMapping(recipe)) return recipe;
  const replaced = new Set(Object.keys(changes));
  return { ...Object.fromEntries(Object.entries(recipe).filter(([key]) => !matchName(key, replaced))), ...changes };
}

/** @internal Resolves a recipe, with `changes` in place of its own keys. */
export type RecipeSource = (changes?: Changes) => FullRecipe;

/** @internal The recipe in `data`, which is all or part of `document`. */
export const recipeIn =
  (document: Document, data: unknown, path: Path = [], onRead?: OnRead): RecipeSource =>
  (changes = {}) => {
    const resolve = (): FullRecipe =>
      advising(recipeAdvice, () => resolveAnyRecipe(changed(data, changes), tablesIn(dirname(document.file), onRead)));
    // A fault in a changed key is not on any line of the file.
    const blameChange = (blame: Blame): Blame => {
      const key = matchName(String(blame.path?.[0]), new Set(Object.keys(changes)));
      return key ? { ...blame, file: `${document.file} with ${key} set` } : blame;
    };
    return document.blame(() => under(path, () => reblame(blameChange, resolve)));
  };

export const isPresetName = (name: string): boolean => matchName(name, new Set(Object.keys(PRESETS))) !== undefined;

/** @internal */
export const holdsScene = (data: unknown): boolean =>
  isMapping(data) && matchName('objects', new Set(Object.keys(data))) !== undefined;

/**
 * @internal `source` is a preset's name, an expression, the path of a recipe file, or a recipe. `forScene` is more advice
 * for a scene that is given in its place.
 */
export async function openRecipe(source: string | URL | Recipe, onRead?: OnRead, forScene = ''): Promise<RecipeSource> {
  const noise = source instanceof URL ? pathOf(source) : namesExpression(source) ? { expression: source } : source;
  if (namesModule(noise))
    throw new InputError(
      'this is a JavaScript module, which can only be compared, or analysed by itself. Give a preset or a recipe.',
      {
        file: noise,
      },
    );
  if (typeof noise !== 'string' || isPresetName(noise) || !(/[./\\]/.test(noise) || existsSync(noise))) {
    return (changes = {}) =>
      advising(recipeAdvice, () => resolveAnyRecipe(changed(noise, changes), tablesIn('.', onRead)));
  }
  const misplaced = (kind: string, advice = ''): InputError =>
    new InputError(`this is a ${kind}, where a noise is needed. Give a preset or a recipe file. ${advice}`.trim(), {
      file: noise,
    });
  if (namesMesh(noise)) throw misplaced('mesh');
  onRead?.(noise);
  const document = await Document.read(noise);
  if (holdsScene(document.data)) throw misplaced('scene', forScene);
  const { data } = document;
  return recipeIn(document, looksLikeExpression(data) ? { expression: data } : data, [], onRead);
}

/** @internal */
export const loadRecipe = async (
  noise: string | URL | Recipe,
  changes?: Changes,
  onRead?: OnRead,
): Promise<FullRecipe> => (await openRecipe(noise, onRead))(changes);
