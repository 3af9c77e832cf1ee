/** A noise's figures take up to half a second to find. They are kept by recipe, because scenes mostly share their recipes. */
import { lazy } from '../../support/lazy.js';
import { recent } from '../../support/recent.js';
import type { FullRecipe } from '../recipe.js';
import { PRESET_FIGURES } from './presets.js';

const MOST_KEPT_FIGURES = 256;

/** The figures that `PRESET_FIGURES` lacks. A key is a figure's name, a space, and its recipe as JSON. */
export const measuredFigures = { find: recent<unknown>(MOST_KEPT_FIGURES) };

/** A recipe with a table or a function of its own has no short key, so its figures last only as long as the noise. */
export const keptFigure = <T>(owner: { readonly recipe: FullRecipe }, name: string, measure: () => T): (() => T) =>
  lazy(() => {
    const { recipe } = owner;
    if (typeof recipe.table === 'object' || recipe.construct) return measure();
    // No figure depends on whether the noise is filtered.
    const key = JSON.stringify({ ...recipe, antialias: true });
    const known = PRESET_FIGURES[key] ?? {};
    return (name in known ? known[name] : measuredFigures.find(`${name} ${key}`, measure)) as T;
  });
