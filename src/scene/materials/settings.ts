/** The values that a scene gives to the names under a built-in material's `let`. */
import { float } from '../../field/algebra.js';
import type { Definition, Formula } from '../../field/language/definition.js';
import type { Value } from '../../field/language/value.js';
import { InputError, type Path } from '../../support/input-error.js';
import { matchName, unknownName } from '../../support/names.js';
import type { Reader } from '../names/reader.js';
import { CUTS, type MaterialData } from '../schema.js';
import type { LibraryFile } from './library.js';

/** The keys that only a built-in material has. */
export const ADJUSTMENTS = ['scale', 'seed', 'colors', 'figures', 'cut'] as const;

export type Settings = ReadonlyMap<string, Definition>;

export function settingsFor(file: LibraryFile, data: MaterialData, path: Path, reader: Reader): Settings {
  const settings = new Map<string, Definition>();
  const set = (name: string, value: Value): unknown => settings.set(name, { formula: 0, value, path });
  const setEach = (
    key: 'colors' | 'figures',
    kind: string,
    names: string[],
    read: (formula: Formula, path: Path) => Value,
  ): void => {
    for (const [typed, formula] of Object.entries(data[key] ?? {})) {
      const place = [...path, key, typed];
      const name = matchName(typed, new Set(names));
      if (name === undefined) throw unknownName(`${kind} of this material`, typed, names, { path: place, isKey: true });
      set(name, read(formula, place));
    }
  };
  for (const key of ['scale', 'seed'] as const)
    if (data[key] !== undefined) set(key, [reader.scalar(data[key], [...path, key])]);
  if (data.color !== undefined) set(file.colors[0], reader.color(data.color, [...path, 'color']).parts);
  if (data.cut !== undefined) {
    if (!('cut' in file.figures))
      throw new InputError('only a wood is sawn. Use "rotate" to turn this material.', {
        path: [...path, 'cut'],
        isKey: true,
      });
    set('cut', [float(CUTS[data.cut])]);
  }
  setEach('colors', 'colour', [...file.colors], (formula, place) => reader.color(formula, place).parts);
  setEach('figures', 'figure', Object.keys(file.figures), (formula, place) => [reader.scalar(formula, place)]);
  return settings;
}
