import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Document } from '../formats/document.js';
import { tablesIn } from '../formats/table-file.js';
import type { FullRecipe, Recipe } from '../noise/recipe.js';
import { at, InputError, reblame } from '../support/input-error.js';
import { matchName } from '../support/names.js';
import { isMapping, validate } from '../support/validate.js';
import { frameFor } from './frame.js';
import { buildModel, type Model } from './model.js';
import { overlaps, parsePath, withValue } from './overrides.js';
import { loadRecipe } from './recipes.js';
import { FORMAT_VERSION, sceneSchema } from './schema.js';
import { Scope } from './scope.js';

/** A valid scene, ready to render any number of times. */
export interface Scene {
  readonly file: string;
  /** Things about the scene that its author may not expect. */
  readonly notices: readonly string[];
  /** @internal */
  readonly model: Model;
}

export interface LoadOptions {
  /** Replaces the scene's `noise`: a preset's name, the path of a recipe file, or a recipe. */
  readonly noise?: string | Recipe;
  /** Values that replace the file's, by path, as in `{ 'camera.fov': 20, 'objects.0.radius': 2 }`. */
  readonly set?: Readonly<Record<string, unknown>>;
}

/** A newer scene is likely to have keys that this release lacks, so its version is the fault to report. */
function checkVersion(data: unknown): void {
  if (!isMapping(data)) {
    throw new InputError(
      `${data === null ? 'the file is empty' : 'this is not a scene'}. A scene is a mapping with at least "objects", as "surflet init" shows.`,
    );
  }
  const version = Number(data[matchName('version', new Set(Object.keys(data))) ?? 'version']);
  if (version > FORMAT_VERSION) {
    const reason = `the scene has format version ${version}, which is newer than this release reads (${FORMAT_VERSION}). Update Surflet.`;
    throw new InputError(reason, { path: ['version'] });
  }
}

export function sceneFrom(document: Document, noise?: FullRecipe, set: LoadOptions['set'] = {}): Scene {
  const changes = Object.entries(set).map(([name, value]) => ({ name, path: parsePath(name), value }));
  const build = (): Model => {
    checkVersion(document.data);
    const data = validate(
      sceneSchema,
      changes.reduce((changed, { path, value }) => withValue(changed, path, value), document.data),
    );
    at(['image'], () => frameFor(data.image));
    return buildModel(data, new Scope(data, noise, tablesIn(dirname(document.file))));
  };
  // A fault in a changed value is not on any line of the file.
  const model = document.blame(() =>
    reblame((blame) => {
      const change = blame.path?.length ? changes.findLast(({ path }) => overlaps(path, blame.path ?? [])) : undefined;
      return change ? { ...blame, file: `${document.file} with ${change.name} set` } : blame;
    }, build),
  );
  return { file: document.file, notices: model.notices, model };
}

/**
 * Reads a YAML or JSON scene, and checks all of it: keys, names, types and limits.
 * @throws InputError with the file, the line and a remedy.
 */
export async function loadScene(file: string | URL, options: LoadOptions = {}): Promise<Scene> {
  const noise = options.noise === undefined ? undefined : await loadRecipe(options.noise);
  return sceneFrom(await Document.read(file instanceof URL ? fileURLToPath(file) : file), noise, options.set);
}
