import type { Recipe } from '../noise/recipe.js';

/** One control of the page: a choice, a slider or a text field. */
export type Control<Name = keyof Recipe> = { readonly key: Name; readonly description: string } & (
  | { readonly kind: 'choice'; readonly options: readonly string[] }
  | {
      readonly kind: 'range';
      readonly least: number;
      readonly most: number;
      readonly step: number;
      readonly unit?: string;
    }
  | { readonly kind: 'text' }
);
