/** What a scene can name. */

import { Vector } from '../field/vector.js';
import { COMBINATIONS } from '../geometry/shapes/combine.js';
import { SHAPES } from '../geometry/shapes/index.js';
import { noiseFunctions } from '../noise/language/functions.js';
import { functionsAt, PresetNoises } from '../noise/language/vocabulary.js';
import { NoiseField } from '../noise/noise-field.js';
import { PRESETS } from '../noise/presets.js';
import { resolveRecipe } from '../noise/resolve.js';
import type { LibraryFile } from './materials/library.js';
import { library } from './materials/library.js';
import { surfaceFunctions } from './names/surface-names.js';
import { SHAPE_KEYS } from './schema.js';

interface Entry {
  readonly name: string;
  readonly summary: string;
}

interface Catalog {
  readonly presets: readonly Entry[];
  readonly shapes: readonly (Entry & { readonly keys: readonly string[] })[];
  readonly materials: readonly (Entry & Pick<LibraryFile, 'colors' | 'figures' | 'unit'> & { readonly file: string })[];
  readonly functions: readonly (Entry & { readonly usage: string })[];
}

export function catalog(): Catalog {
  const site = { position: Vector.input() };
  const own = new Map(noiseFunctions(new NoiseField(resolveRecipe()), site));
  const functions = functionsAt(site, { own, presets: new PresetNoises(), others: surfaceFunctions() });
  // The last table repeats the noise's functions for each preset.
  const listed = functions.slice(0, -1).flatMap((table) => [...table()]);
  const shapes = [
    ...Object.entries(SHAPES).map(([name, { summary }]) => [name, summary]),
    ...Object.entries(COMBINATIONS),
  ];
  return {
    presets: Object.entries(PRESETS).map(([name, { summary }]) => ({ name, summary })),
    shapes: shapes.map(([name, summary]) => ({ name, summary, keys: SHAPE_KEYS[name] })),
    materials: [...library()].map(([name, read]) => ({
      name,
      summary: read().summary,
      colors: read().colors,
      figures: read().figures,
      unit: read().unit,
      file: read().document.file,
    })),
    functions: listed.map(([name, { usage, summary }]) => ({ name, usage, summary })),
  };
}
