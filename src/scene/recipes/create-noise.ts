import type { BaseNoise } from '../../noise/create-noise.js';
import { anyNoiseFrom, resolveAnyRecipe } from '../../noise/language/expression-noise.js';
import type { PresetName } from '../../noise/presets.js';
import type { Recipe } from '../../noise/recipe.js';
import { advising } from '../../support/advice.js';
import type { NameAmong } from '../../support/names.js';
import { recipeAdvice } from './misplaced.js';
import { tablesIn } from './table-file.js';

/**
 * Makes a noise from a preset's name or a recipe, whose `table` may be a path. The default is `surface`.
 * @throws InputError for a recipe or table that is malformed, or whose parts make no sense together.
 */
export const createNoise = <Name extends string = PresetName>(
  noise?: NameAmong<PresetName, Name> | Recipe,
): BaseNoise => anyNoiseFrom(advising(recipeAdvice, () => resolveAnyRecipe(noise, tablesIn('.'))));
