/** The recipe that a scene is loaded with in a module's place. The module's thread then swaps the module in. */
import type { FullRecipe } from '../../../noise/recipe.js';
import { type Changes, loadRecipe } from '../../../scene/recipes/recipes.js';
import { matchName } from '../../../support/names.js';

/** The keys of a recipe that also mean something for a module. */
export const MODULE_KEYS = ['deviation', 'antialias', 'stagger', 'expression'] as const;

const isModuleKey = (key: string): boolean => matchName(key, new Set(MODULE_KEYS)) !== undefined;

export const keysThatMissModules = (changes: Changes): string[] =>
  Object.keys(changes).filter((key) => !isModuleKey(key));

export const standInFor = (changes: Changes): Promise<FullRecipe> =>
  loadRecipe('xor', Object.fromEntries(Object.entries(changes).filter(([key]) => isModuleKey(key))));
