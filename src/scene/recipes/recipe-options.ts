import type { Seed } from '../../noise/random.js';

/** Changes to a preset or a recipe file. */
export interface RecipeOptions {
  readonly seed?: Seed;
  /** Cells per repeat: one whole number, or one for each axis. */
  readonly period?: number | readonly number[];
  /** Any other keys of the recipe, as in `{ falloff: 'wide' }`. */
  readonly set?: Readonly<Record<string, unknown>>;
}

/** @internal */
export const RECIPE_OPTIONS = ['seed', 'period', 'set'] as const;

/** @internal As in a scene, a key may be written `noise.falloff`. */
export function changesOf({ seed, period, set = {} }: RecipeOptions): Record<string, unknown> {
  const entries = [
    ['seed', seed],
    ['period', typeof period === 'object' && period.length === 1 ? period[0] : period],
    ...Object.entries(set).map(([path, value]) => [path.trim().replace(/^noise\./i, ''), value]),
  ];
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
