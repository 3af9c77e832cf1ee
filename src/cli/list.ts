import { DEFAULT_PRESET } from '../noise/presets.js';
import { catalog } from '../scene/catalog.js';
import { type OutputFlags, printResult, tabulated } from './output.js';

const section = (title: string, rows: readonly (readonly string[])[]): string => `${title}\n${tabulated(rows)}`;

export function listCommand(flags: OutputFlags): void {
  const { presets, shapes, materials, functions } = catalog();
  const sections = [
    section(
      'Noise presets',
      presets.map(({ name, summary }) => [name, `${summary}${name === DEFAULT_PRESET ? ' (the default)' : ''}`]),
    ),
    section(
      'Shapes',
      shapes.map(({ name, summary, keys }) => [name, keys.length > 0 ? `${summary}: ${keys.join(', ')}` : summary]),
    ),
    section(
      'Materials',
      materials.map(({ name, summary, colors }) => [name, `${summary}: ${colors.join(', ')}`]),
    ),
    section(
      'Expression functions',
      functions.map(({ usage, summary }) => [usage, summary]),
    ),
  ];
  printResult(flags, { presets, shapes, materials, functions }, sections.join('\n\n'));
}
