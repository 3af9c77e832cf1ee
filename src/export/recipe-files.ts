import { resolve } from 'node:path';
import type { Recipe } from '../noise/recipe.js';
import { type Changes, openRecipe } from '../scene/recipes/recipes.js';

/** The absolute paths of the files that a noise is read from: its recipe's and its table's. */
export async function filesOfRecipe(noise: string | URL | Recipe | undefined, changes?: Changes): Promise<string[]> {
  const files: string[] = [];
  if (noise !== undefined) (await openRecipe(noise, (path) => files.push(resolve(path))))(changes);
  return files;
}
