/** Advice for a real word that stands where a preset, or a recipe's key or value, is needed. */
import { BUILTINS } from '../../field/language/builtins.js';
import { SHAPES } from '../../geometry/shapes/index.js';
import { PROFILES } from '../../noise/fractals.js';
import { PRESETS } from '../../noise/presets.js';
import { RECIPE_PARTS } from '../../noise/recipe-schema.js';
import { type Adviser, among } from '../../support/advice.js';
import { choicesOf } from '../../support/objections.js';

const FRACTAL_ARGUMENTS = ['octaves', 'lacunarity', 'gain'];
const SCALINGS = ['frequency', 'scale'];

export const presetNamed = (word: string): string | undefined => among(word, Object.keys(PRESETS));

export const shapeNamed = (word: string): string | undefined => among(word, Object.keys(SHAPES));

/** How to call the function that `word` names, if it names one. */
export function callOf(word: string): string | undefined {
  const fractal = among(word, Object.keys(PROFILES));
  if (fractal) return `${fractal}(p, 4)`;
  return among(word, ['noise']) ? 'noise(p)' : BUILTINS.get(word.toLowerCase())?.usage;
}

/** The recipe's key, other than `preset`, that has `word` among its values. */
function partNamed(word: string): string | undefined {
  for (const [key, schema] of Object.entries(RECIPE_PARTS)) {
    const value = key !== 'preset' && among(word, choicesOf(schema));
    if (value) return `It is a value of a recipe's ${key}, as in "${key}: ${value}".`;
  }
  return undefined;
}

export const recipeAdvice: Adviser = ({ kind, word }) => {
  if (kind === 'key' && among(word, FRACTAL_ARGUMENTS))
    return 'It is an argument of fbm(q, octaves, lacunarity, gain) in an expression, and no part of a recipe.';
  if (kind === 'key' && among(word, SCALINGS))
    return 'A recipe has no scale. An expression gives it one, as in noise(8 * p).';
  if (kind !== 'key' && !Object.hasOwn(RECIPE_PARTS, kind)) return undefined;
  const preset = presetNamed(word);
  if (preset) return `It is a preset, as in "preset: ${preset}".`;
  const call = callOf(word);
  if (call) return `It is a function and not a noise. An expression calls it, as in ${call}.`;
  if (kind === 'preset' && word.includes('(')) return 'This is an expression, where the name of a noise is needed.';
  if (kind === 'preset' && shapeNamed(word)) return 'It is a shape and not a noise.';
  return partNamed(word);
};
