/** What a scene can name. */
import { BUILTINS } from '../field/language/builtins.js';
import { Vector } from '../field/vector.js';
import { SHAPES } from '../geometry/shapes/index.js';
import { noiseFunctions } from '../noise/functions.js';
import { NoiseField } from '../noise/noise-field.js';
import { PRESETS } from '../noise/presets.js';
import { resolveRecipe } from '../noise/resolve.js';

interface Entry {
  readonly name: string;
  readonly summary: string;
}

interface Catalog {
  readonly presets: readonly Entry[];
  readonly shapes: readonly (Entry & { readonly keys: readonly string[] })[];
  readonly functions: readonly (Entry & { readonly usage: string })[];
}

export function catalog(): Catalog {
  const noises = noiseFunctions(new NoiseField(resolveRecipe()), { position: Vector.input() });
  return {
    presets: Object.entries(PRESETS).map(([name, { summary }]) => ({ name, summary })),
    shapes: Object.entries(SHAPES).map(([name, { summary, keys }]) => ({ name, summary, keys: Object.keys(keys) })),
    functions: [...noises, ...BUILTINS].map(([name, { usage, summary }]) => ({ name, usage, summary })),
  };
}
