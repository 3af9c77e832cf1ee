/** The built-in materials. Each is a file in the package's folder `materials`, in the scene language. */

import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { looksLikeColor } from '../../field/language/color.js';
import { installedFile } from '../../io/installation.js';
import { Document } from '../../io/text/document.js';
import { lazy } from '../../support/lazy.js';
import type { Sections } from '../names/definitions.js';
import { sectionsOf } from '../names/includes.js';
import type { MaterialData } from '../schema.js';

const FOLDER = 'materials/';

export interface LibraryFile {
  readonly document: Document;
  readonly sections: Sections;
  /** The file's first line, which is a comment. */
  readonly summary: string;
  /** The names under `let` that are colours, with the main one first. */
  readonly colors: readonly string[];
  /** The plain numbers there, but for `scale` and `seed`. */
  readonly figures: Readonly<Record<string, number>>;
  /** The millimetres in one unit of its pattern. */
  readonly unit?: number;
}

function read(name: string): LibraryFile {
  const file = fileURLToPath(installedFile(`${FOLDER}${name}.yaml`));
  const text = readFileSync(file, 'utf8');
  const document = new Document(file, text);
  const sections = sectionsOf(document);
  const colors = Object.entries(sections.let).flatMap(([key, formula]) =>
    typeof formula === 'string' && looksLikeColor(formula) ? [key] : [],
  );
  const numbers = Object.entries(sections.let).filter(
    ([key, formula]) => typeof formula === 'number' && key !== 'scale' && key !== 'seed',
  );
  // A species has the names of the model that it starts from.
  const { preset, figures, unit } = (sections.materials?.[name] ?? {}) as MaterialData;
  const model = preset === undefined ? undefined : library().get(preset)?.();
  return {
    document,
    sections,
    summary: /^# *(.*?)\.?\r?$/m.exec(text)?.[1] ?? '',
    colors: model?.colors ?? colors,
    figures: { ...model?.figures, ...Object.fromEntries(numbers), ...figures } as LibraryFile['figures'],
    unit: model?.unit ?? unit,
  };
}

/** By name. A file is read only when it is asked for. */
export type Library = () => ReadonlyMap<string, () => LibraryFile>;

export const library: Library = lazy(() => {
  const names = readdirSync(installedFile(FOLDER)).flatMap((file) =>
    file.endsWith('.yaml') ? [file.slice(0, -'.yaml'.length)] : [],
  );
  return new Map(names.sort().map((name) => [name, lazy(() => read(name))]));
});
