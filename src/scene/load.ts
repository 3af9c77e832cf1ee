import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DiskFiles, type Files, type OnRead } from '../files/files.js';
import { namesMesh } from '../formats/mesh/extensions.js';
import { Document } from '../formats/text/document.js';
import type { FullRecipe, Recipe } from '../noise/recipe.js';
import { openRecipe } from '../recipes/recipes.js';
import { tablesAmong } from '../recipes/table-file.js';
import { at, type Blame, InputError, reblame } from '../support/input-error.js';
import { lazy } from '../support/lazy.js';
import { isMapping, validate } from '../support/validate.js';
import { animate } from './animate.js';
import { type AssetCache, type Assets, loadAssets } from './assets.js';
import { bundleOf, type Manifest, partsOf, type SceneBundle } from './bundle.js';
import { frameFor } from './frame.js';
import type { Model } from './model.js';
import { type Clock, STILL } from './motion.js';
import { overlaps, parsePath, withValue } from './overrides.js';
import { type SceneData, sceneSchema } from './schema.js';
import { Scope } from './scope.js';
import { showcaseOf } from './showcase.js';
import { defaultsOf, FIRST_VERSION, LATEST_VERSION, statedVersion } from './versions.js';

/** A valid scene, ready to render any number of times. */
export interface Scene {
  readonly file: string;
  /** Things about the scene that its author may not expect. */
  readonly notices: readonly string[];
  /** @internal Absent if the scene states none. */
  readonly version?: number;
  /** @internal */
  readonly model: Model;
  /** @internal */
  readonly clock: Clock;
  /** @internal The same scene at another frame. */
  at(clock: Clock): Scene;
  /** @internal */
  bundle(): SceneBundle;
}

export interface LoadOptions {
  /** Replaces the scene's `noise`: a preset's name, the path of a recipe file, or a recipe. */
  readonly noise?: string | Recipe;
  /** Values that replace the file's, by path, as in `{ 'camera.fov': 20, 'objects.0.radius': 2 }`. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** @internal */
  readonly onRead?: OnRead;
}

/** A newer scene is likely to have keys that this release lacks, so its version is the fault to report. */
function checkVersion(data: unknown): void {
  if (!isMapping(data)) {
    throw new InputError(
      `${data === null ? 'the file is empty' : 'this is not a scene'}. A scene is a mapping with at least "objects", as "surflet init" shows.`,
    );
  }
  const version = statedVersion(data) ?? FIRST_VERSION;
  if (version > LATEST_VERSION) {
    const reason = `the scene has format version ${version}, which is newer than this release reads (${LATEST_VERSION}). Update Surflet.`;
    throw new InputError(reason, { path: ['version'] });
  }
}

/** A scene's checked data, with a way to blame its file for faults that are found later. */
interface Draft {
  readonly file: string;
  /** With its changes, and before any check. */
  readonly written: unknown;
  readonly data: SceneData;
  blame<T>(action: () => T): T;
}

function draftOf(document: Pick<Document, 'file' | 'data' | 'blame'>, set: LoadOptions['set'] = {}): Draft {
  const changes = Object.entries(set).map(([name, value]) => ({ name, path: parsePath(name), value }));
  // A fault in a changed value is not on any line of the file.
  const blameChange = (blame: Blame): Blame => {
    const change = blame.path?.length ? changes.findLast(({ path }) => overlaps(path, blame.path ?? [])) : undefined;
    return change ? { ...blame, file: `${document.file} with ${change.name} set` } : blame;
  };
  const blame = <T>(action: () => T): T => document.blame(() => reblame(blameChange, action));
  return blame(() => {
    checkVersion(document.data);
    const written = changes.reduce((changed, { path, value }) => withValue(changed, path, value), document.data);
    const data = validate(sceneSchema, written);
    at(['image'], () => frameFor(data.image));
    return { file: document.file, written, data, blame };
  });
}

function complete(
  { file, written, data, blame }: Draft,
  noise: FullRecipe | undefined,
  assets: Assets,
  files: Files,
): Scene {
  const scope = blame(() => new Scope(data, noise, tablesAmong(files)));
  const modelAt = blame(() => animate(data, scope, assets));
  const bundle = lazy(() => bundleOf(written, noise, files.used));
  const sceneAt = (clock: Clock): Scene => {
    const model = blame(() => modelAt(clock));
    return { file, version: statedVersion(written), notices: model.notices, model, clock, at: sceneAt, bundle };
  };
  return sceneAt(STILL);
}

async function withAssets(
  draft: Draft,
  noise: FullRecipe | undefined,
  files: Files,
  cache: AssetCache,
): Promise<Scene> {
  const assets = await loadAssets(draft.data, files, cache).catch((error: unknown) =>
    draft.blame(() => {
      throw error;
    }),
  );
  return complete(draft, noise, assets, files);
}

/** @internal For a scene that names no mesh and no sky. */
export const sceneFrom = (document: Document, noise?: FullRecipe, set?: LoadOptions['set']): Scene =>
  complete(draftOf(document, set), noise, { meshes: new Map() }, new DiskFiles(dirname(document.file)));

/** @internal */
export const openScene = async (
  document: Document,
  noise?: FullRecipe,
  { set, onRead }: LoadOptions = {},
  cache: AssetCache = new Map(),
): Promise<Scene> => withAssets(draftOf(document, set), noise, new DiskFiles(dirname(document.file), onRead), cache);

/** @internal It is checked as a file would be. `contents` has its files by their hashes, and nothing else is read. */
export async function sceneFromManifest(
  plan: Manifest,
  contents: ReadonlyMap<string, Buffer>,
  cache: AssetCache,
): Promise<Scene> {
  const { noise, files } = partsOf(plan, contents);
  return withAssets(draftOf({ file: 'the scene', data: plan.data, blame: (action) => action() }), noise, files, cache);
}

/** @internal A mesh file stands for a scene that shows it off. */
export const readScene = async (file: string): Promise<Document> =>
  namesMesh(file) ? showcaseOf(file) : Document.read(file);

/**
 * Reads a YAML or JSON scene with the files that it names, and checks all of it: keys, names, types and limits. Given a
 * mesh file, it makes a scene of that.
 * @throws InputError with the file, the line and a remedy.
 */
export async function loadScene(file: string | URL, options: LoadOptions = {}): Promise<Scene> {
  const path = file instanceof URL ? fileURLToPath(file) : file;
  options.onRead?.(path);
  const { noise, set, onRead } = options;
  const source = noise === undefined ? undefined : await openRecipe(noise, onRead);
  const document = await readScene(path);
  const draft = draftOf(document, set);
  // A recipe file means the same with every scene. A recipe given here stands in the scene, and takes its default.
  const recipe = source?.({}, typeof noise === 'object' ? defaultsOf(draft.data.version).preset : undefined);
  return withAssets(draft, recipe, new DiskFiles(dirname(document.file), onRead), new Map());
}
