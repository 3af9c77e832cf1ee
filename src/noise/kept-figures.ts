/** A noise's figures take up to half a second to find. They are kept by recipe, because scenes mostly share their recipes. */
import { lazy } from '../support/lazy.js';
import { recent } from '../support/recent.js';
import type { FullRecipe } from './recipe.js';

/** For each recipe, as JSON, its figures by name. */
export type FigureTable = Readonly<Record<string, Readonly<Record<string, unknown>>>>;

const MOST_RECIPES = 128;
const measured = recent<Record<string, unknown>>(MOST_RECIPES);

/** `known` has figures that need no measuring. `onMeasured` is told of the others. */
export const figures: { known: FigureTable; onMeasured?(key: string, name: string, value: unknown): void } = {
  known: {},
};

/** A recipe with a table of its own is too long to serve as a key, so its figures last only as long as the noise. */
export function keptFigure<T>(recipe: () => FullRecipe, name: string, measure: () => T): () => T {
  return lazy(() => {
    if (typeof recipe().table === 'object') return measure();
    const key = JSON.stringify(recipe());
    const own = measured(key, () => ({ ...figures.known[key] }));
    if (!(name in own)) {
      own[name] = measure();
      figures.onMeasured?.(key, name, own[name]);
    }
    return own[name] as T;
  });
}
