/** Works out one view at a time, away from the page's thread. Each task gets exactly one answer. */
import './without-eval.js';
import { resolveAnyRecipe } from '../../noise/language/expression-noise.js';
import type { Recipe } from '../../noise/recipe.js';
import { InputError } from '../../support/input-error.js';
import { capitalized } from '../../support/names.js';
import { perform } from '../../support/work.js';
import type { Stage } from '../settings.js';
import { VIEWS, type ViewName } from '../views/index.js';
import { type Sight, Specimen } from '../views/view.js';

export interface Task extends Stage {
  readonly view: ViewName;
  readonly recipe: Recipe;
}

let latest: { readonly key: string; readonly specimen: Specimen } | undefined;
let running = new AbortController();

async function sightOf({ view, recipe, ...stage }: Task, signal: AbortSignal): Promise<Sight | undefined> {
  try {
    const key = JSON.stringify(recipe);
    if (latest?.key !== key) latest = { key, specimen: new Specimen(resolveAnyRecipe(recipe)) };
    const work = VIEWS[view](latest.specimen, stage);
    return 'next' in work ? await perform(work, signal) : work;
  } catch (error) {
    if (signal.aborted) return undefined;
    return { excuse: error instanceof InputError ? capitalized(error.reason) : `It failed: ${error}` };
  }
}

addEventListener('message', async ({ data }: MessageEvent<Task | 'drop'>) => {
  if (data === 'drop') return running.abort();
  running = new AbortController();
  postMessage((await sightOf(data, running.signal)) ?? false);
});
