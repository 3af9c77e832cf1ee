/** The octaves and the warp that the designer lays over a noise. Together they make a recipe's `expression`. */
import type { Recipe } from '../noise/recipe.js';
import { resolveRecipe } from '../noise/resolve.js';

export interface Pattern {
  readonly octaves: number;
  /** How far a noise of value 1 pushes the position, in cells. */
  readonly warp: number;
}

export const PLAIN: Pattern = { octaves: 1, warp: 0 };
const PUSH = 'vec3(noise(p / 2 + 5.2), noise(p / 2 + 9.7), noise(p / 2 + 13.1))';

const expressionOf = ({ octaves, warp }: Pattern): string =>
  `fbm(${warp > 0 ? `p + ${warp} * ${PUSH}` : 'p'}, ${octaves})`;

export const takesPattern = (recipe: Recipe): boolean => resolveRecipe(recipe).dimensions === 3;

export function withPattern(recipe: Recipe, pattern: Pattern): Recipe {
  const isPlain = pattern.octaves === PLAIN.octaves && pattern.warp === PLAIN.warp;
  return isPlain || !takesPattern(recipe) ? recipe : { ...recipe, expression: expressionOf(pattern) };
}

/** Undoes `withPattern`. There is none for an expression that the designer did not write. */
export function patternIn(expression: string): Pattern | undefined {
  const squeezed = (text: string): string => text.replace(/\s/g, '').toLowerCase();
  const [, warp = 0, octaves] = /^fbm\(p(?:\+([\d.]+)\*.*)?,(\d+)\)$/.exec(squeezed(expression)) ?? [];
  const pattern = { octaves: Number(octaves), warp: Number(warp) };
  return squeezed(expressionOf(pattern)) === squeezed(expression) ? pattern : undefined;
}
