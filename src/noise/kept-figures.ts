/** A noise's figures take up to half a second to find. They are kept by recipe, because scenes mostly share their recipes. */
import { lazy } from '../support/lazy.js';
import { recent } from '../support/recent.js';
import type { FullRecipe } from './recipe.js';

const MOST_KEPT_FIGURES = 256;

/** A key is a figure's name, a space, and its recipe as JSON. A higher layer may put figures that it knows in front. */
export const figures = { find: recent<unknown>(MOST_KEPT_FIGURES) };

/** A recipe with a table of its own is too long to serve as a key, so its figures last only as long as the noise. */
export const keptFigure = <T>(owner: { readonly recipe: FullRecipe }, name: string, measure: () => T): (() => T) =>
  lazy(() =>
    typeof owner.recipe.table === 'object'
      ? measure()
      : (figures.find(`${name} ${JSON.stringify(owner.recipe)}`, measure) as T),
  );
