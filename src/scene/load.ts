import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Document } from '../formats/document.js';
import { namesMesh } from '../formats/mesh/extensions.js';
import { tablesIn } from '../formats/table-file.js';
import type { FullRecipe, Recipe } from '../noise/recipe.js';
import { at, type Blame, InputError, reblame } from '../support/input-error.js';
import { matchName } from '../support/names.js';
import { isMapping, validate } from '../support/validate.js';
import { type AssetCache, type Assets, loadAssets } from './assets.js';
import { frameFor } from './frame.js';
import { buildModel, type Model } from './model.js';
import { overlaps, parsePath, withValue } from './overrides.js';
import { loadRecipe } from './recipes.js';
import { FORMAT_VERSION, type SceneData, sceneSchema } from './schema.js';
import { Scope } from './scope.js';
import { showcaseOf } from './showcase.js';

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

/** A scene's checked data, with a way to blame its file for faults that are found later. */
interface Draft {
  readonly data: SceneData;
  blame<T>(action: () => T): T;
}

function draftOf(document: Document, set: LoadOptions['set'] = {}): Draft {
  const changes = Object.entries(set).map(([name, value]) => ({ name, path: parsePath(name), value }));
  // A fault in a changed value is not on any line of the file.
  const blameChange = (blame: Blame): Blame => {
    const change = blame.path?.length ? changes.findLast(({ path }) => overlaps(path, blame.path ?? [])) : undefined;
    return change ? { ...blame, file: `${document.file} with ${change.name} set` } : blame;
  };
  const blame = <T>(action: () => T): T => document.blame(() => reblame(blameChange, action));
  return blame(() => {
    checkVersion(document.data);
    const data = validate(
      sceneSchema,
      changes.reduce((changed, { path, value }) => withValue(changed, path, value), document.data),
    );
    at(['image'], () => frameFor(data.image));
    return { data, blame };
  });
}

function complete({ file }: Document, { data, blame }: Draft, noise: FullRecipe | undefined, assets: Assets): Scene {
  const model = blame(() => buildModel(data, new Scope(data, noise, tablesIn(dirname(file))), assets));
  return { file, notices: model.notices, model };
}

/** For a scene that names no mesh and no sky. */
export const sceneFrom = (document: Document, noise?: FullRecipe, set?: LoadOptions['set']): Scene =>
  complete(document, draftOf(document, set), noise, { meshes: new Map() });

export async function openScene(
  document: Document,
  noise?: FullRecipe,
  set?: LoadOptions['set'],
  cache: AssetCache = new Map(),
): Promise<Scene> {
  const draft = draftOf(document, set);
  const assets = await loadAssets(draft.data, document.file, cache).catch((error: unknown) =>
    draft.blame(() => {
      throw error;
    }),
  );
  return complete(document, draft, noise, assets);
}

/** A mesh file stands for a scene that shows it off. */
export const readScene = async (file: string): Promise<Document> =>
  namesMesh(file) ? showcaseOf(file) : Document.read(file);

/**
 * Reads a YAML or JSON scene with the files that it names, and checks all of it: keys, names, types and limits. Given a
 * mesh file, it makes a scene of that.
 * @throws InputError with the file, the line and a remedy.
 */
export async function loadScene(file: string | URL, options: LoadOptions = {}): Promise<Scene> {
  const noise = options.noise === undefined ? undefined : await loadRecipe(options.noise);
  return openScene(await readScene(file instanceof URL ? fileURLToPath(file) : file), noise, options.set);
}
