import { BUILTINS } from '../field/language/builtins.js';
import { Vector } from '../field/vector.js';
import { SHAPES } from '../geometry/shapes/index.js';
import { noiseFunctions } from '../noise/functions.js';
import { NoiseField } from '../noise/noise-field.js';
import { PRESETS } from '../noise/presets.js';
import { resolveRecipe } from '../noise/resolve.js';
import { defaultsOf, FIRST_VERSION, LATEST_VERSION } from '../scene/versions.js';
import { type OutputFlags, printResult, tabulated } from './output.js';

const DEFAULT_LABELS: Record<string, string> = {
  [defaultsOf(FIRST_VERSION).preset]: ` (the default in version ${FIRST_VERSION})`,
  [defaultsOf(LATEST_VERSION).preset]: ' (the default)',
};

const section = (title: string, rows: readonly (readonly string[])[]): string => `${title}\n${tabulated(rows)}`;

export function listCommand(flags: OutputFlags): void {
  const noises = noiseFunctions(new NoiseField(resolveRecipe()), { position: Vector.input() });
  const presets = Object.entries(PRESETS).map(([name, { summary }]) => ({ name, summary }));
  const shapes = Object.entries(SHAPES).map(([name, { summary, keys }]) => ({
    name,
    summary,
    keys: Object.keys(keys),
  }));
  const functions = [...noises, ...BUILTINS].map(([name, { usage, summary }]) => ({ name, usage, summary }));
  const sections = [
    section(
      'Noise presets',
      presets.map(({ name, summary }) => [name, `${summary}${DEFAULT_LABELS[name] ?? ''}`]),
    ),
    section(
      'Shapes',
      shapes.map(({ name, summary, keys }) => [name, keys.length > 0 ? `${summary}: ${keys.join(', ')}` : summary]),
    ),
    section(
      'Expression functions',
      functions.map(({ usage, summary }) => [usage, summary]),
    ),
  ];
  printResult(flags, { presets, shapes, functions }, sections.join('\n\n'));
}
