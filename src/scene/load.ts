import { dirname, resolve } from 'node:path';
import { checkUp, type UpAxis } from '../geometry/mesh/up.js';
import { DiskFiles, type Files, type OnRead } from '../io/files.js';
import { namesMesh } from '../io/mesh/extensions.js';
import { pathOf } from '../io/paths.js';
import { Document } from '../io/text/document.js';
import type { FullRecipe, Recipe } from '../noise/recipe.js';
import { advising } from '../support/advice.js';
import { at, type Blame, InputError, reblame } from '../support/input-error.js';
import { lazy } from '../support/lazy.js';
import { matchName } from '../support/names.js';
import { optionName } from '../support/option-names.js';
import { takeOptions } from '../support/options.js';
import { isMapping, validate } from '../support/validate.js';
import { sceneAdvice } from './advice/words.js';
import { animate } from './animate.js';
import { type AssetCache, type Assets, loadAssets } from './assets.js';
import { bundleOf, type Manifest, partsOf, type SceneBundle } from './bundle.js';
import { copyData } from './copy-data.js';
import type { MaterialDescription, SceneDescription } from './description.js';
import { frameFor } from './frame.js';
import { library } from './materials/library.js';
import type { Model } from './model.js';
import { type Clock, STILL } from './motion.js';
import { gatherDefinitions } from './names/includes.js';
import { Origins } from './names/origins.js';
import { Scope } from './names/scope.js';
import { overlaps, parsePath, withUp, withValue } from './overrides.js';
import { openRecipe } from './recipes/recipes.js';
import { tablesAmong } from './recipes/table-file.js';
import { revisionsOf } from './revisions.js';
import { FORMAT_VERSION, type SceneData, sceneSchema } from './schema.js';
import { asCutOut, showcaseOf } from './showcase.js';

/** A valid scene, ready to render any number of times. */
export interface Scene {
  /** The scene's file, or `scene` for one that was given as data. */
  readonly file: string;
  /** Things about the scene that its author may not expect. */
  readonly notices: readonly string[];
  /** @internal The absolute paths of the files on disk that it was read from. */
  readonly inputs: readonly string[];
  /** @internal */
  readonly loadSeconds: number;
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
  readonly noise?: string | URL | Recipe;
  /** Values that replace the file's, by path, as in `{ 'camera.fov': 20, 'objects.0.radius': 2 }`. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** The axis that is up in the mesh file, or in every mesh of a scene. A bare STL's default is `z`, and any other `y`. */
  readonly up?: UpAxis;
  /** The material of a mesh file that is rendered by itself: the name of a built-in one, or a material. Default `marble`. */
  readonly material?: string | MaterialDescription;
  /** The folder that the scene's meshes, sky and tables are named from. Default: the file's, or the working folder. */
  readonly folder?: string | URL;
  /** @internal */
  readonly onRead?: OnRead;
  /** @internal Reads the meshes' texture coordinates too. */
  readonly keepsUvs?: boolean;
  /** @internal `noise`, already loaded. */
  readonly recipe?: FullRecipe;
  /** @internal Changes the data once it has been checked. */
  readonly edit?: (data: SceneData) => SceneData;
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
  readonly file: string;
  /** When loading began, by `performance.now()`. */
  readonly start: number;
  /** The data with its changes, and before any check. */
  readonly written: unknown;
  readonly data: SceneData;
  readonly notices: readonly string[];
  readonly origins: Origins;
  readonly inputs: readonly string[];
  blame<T>(action: () => T): T;
}

type Source = Pick<Document, 'file' | 'data' | 'blame' | 'locate'>;

function draftOf(
  document: Source,
  { set: given, up, material, edit = (data) => data }: LoadOptions = {},
  start = performance.now(),
  inputs: readonly string[] = [],
): Draft {
  const isBare = namesMesh(document.file);
  if (material !== undefined && !isBare)
    throw new InputError(
      `${optionName('material')} is for a mesh file by itself. In a scene, give an object a "material".`,
      { file: document.file },
    );
  const set = {
    ...(material !== undefined && {
      'objects.0.material': typeof material === 'string' ? { preset: material } : material,
    }),
    ...given,
  };
  const axis = up === undefined ? undefined : checkUp(up);
  const changes = Object.entries(set).map(([name, value]) => ({ name, path: parsePath(name), value }));
  // A fault in a changed value is not on any line of the file.
  const blameChange = (blame: Blame): Blame => {
    const change = blame.path?.length ? changes.findLast(({ path }) => overlaps(path, blame.path ?? [])) : undefined;
    return change ? { ...blame, file: `${document.file} with ${change.name} set` } : blame;
  };
  const origins = new Origins(document);
  const blame = <T>(action: () => T): T =>
    document.blame(() => reblame(blameChange, () => origins.blame(() => advising(sceneAdvice(document.data), action))));
  return blame(() => {
    checkVersion(document.data);
    const merged = changes.reduce((data, { path, value }) => withValue(data, path, value), document.data);
    const changed = isBare ? asCutOut(merged) : merged;
    const checked = validate(sceneSchema, changed);
    const written = axis ? withUp(changed, checked, axis) : changed;
    const data = edit(axis ? validate(sceneSchema, written) : checked);
    at(['image'], () => frameFor(data.image));
    const isUpUnused = axis && !data.objects.some(({ shape }) => shape === 'mesh');
    const notices = isUpUnused ? [`${optionName('up')} turns only meshes, and the scene has none.`] : [];
    return { file: document.file, start, written, data, notices, origins, blame, inputs };
  });
}

function complete(
  { file, start, written, data, notices, origins, blame, inputs }: Draft,
  noise: FullRecipe | undefined,
  assets: Assets,
  files: Files,
): Scene {
  const definitions = blame(() => gatherDefinitions(data, files, origins));
  const scope = blame(
    () => new Scope(data, noise, { definitions, origins, library, tablesFrom: (chain) => tablesAmong(files, chain) }),
  );
  const modelAt = blame(() => animate(data, scope, assets));
  const bundle = lazy(() =>
    bundleOf(
      written,
      noise,
      files.used,
      revisionsOf({ written, data, definitions, model: modelAt(STILL), isNoiseReplaced: noise !== undefined }),
    ),
  );
  const loadSeconds = (performance.now() - start) / 1000;
  const sceneAt = (clock: Clock): Scene => {
    const model = blame(() => modelAt(clock));
    return {
      file,
      inputs: [...new Set([...inputs, ...[...files.used.values()].flatMap(({ path }) => path ?? [])])],
      notices: [...notices, ...model.notices],
      loadSeconds,
      model,
      clock,
      at: sceneAt,
      bundle,
    };
  };
  return sceneAt(STILL);
}

async function withAssets(
  draft: Draft,
  noise: FullRecipe | undefined,
  files: Files,
  cache: AssetCache,
  keepsUvs = false,
): Promise<Scene> {
  const assets = await loadAssets(draft.data, files, cache, keepsUvs).catch((error: unknown) =>
    draft.blame(() => {
      throw error;
    }),
  );
  return complete(draft, noise, assets, files);
}

/** @internal Loads, at once, a scene that names no mesh and no sky. */
export const sceneFrom = (document: Document, noise?: FullRecipe, set?: LoadOptions['set']): Scene =>
  complete(draftOf(document, { set }), noise, { meshes: new Map() }, new DiskFiles(dirname(document.file)));

/** @internal */
export const openScene = async (
  document: Document,
  noise?: FullRecipe,
  { set, up, onRead }: LoadOptions = {},
  cache: AssetCache = new Map(),
): Promise<Scene> =>
  withAssets(
    draftOf(document, { set, up }, undefined, [resolve(document.file)]),
    noise,
    new DiskFiles(dirname(document.file), onRead),
    cache,
  );

/** @internal Loads a farm's scene, with a file's checks. `contents` has its files by hash, and nothing else is read. */
export async function sceneFromManifest(
  plan: Manifest,
  contents: ReadonlyMap<string, Buffer>,
  cache: AssetCache,
): Promise<Scene> {
  const { noise, files } = partsOf(plan, contents);
  return withAssets(
    draftOf({ file: 'the scene', data: plan.data, blame: (action) => action(), locate: (blame) => blame }),
    noise,
    files,
    cache,
  );
}

/** @internal A mesh file stands for a scene that shows it off. */
export const readScene = async (file: string): Promise<Document> =>
  namesMesh(file) ? showcaseOf(file) : Document.read(file);

/** @internal The name of a scene that was given as data. */
export const DATA_NAME = 'scene';

/** @internal */
export const namesFile = (source: unknown): source is string | URL =>
  typeof source === 'string' || source instanceof URL;

/** @internal */
export const isLoaded = (source: unknown): source is Scene => isMapping(source) && typeof source.bundle === 'function';

/** @internal */
export function checkScene(scene: Scene): Scene {
  if (isLoaded(scene)) return scene;
  throw new InputError('this needs a loaded scene. Pass the path or the data to loadScene, and await the result.');
}

/** @internal A loaded scene, once it is clear that `options` has none of the `names` that only loading could apply. */
export function unchanged<Options>(scene: Scene, options: Options, names: readonly (keyof Options & string)[]): Scene {
  const late = names.find((name) => options[name] !== undefined);
  if (late)
    throw new InputError(`${optionName(late)} cannot change a scene that is loaded. Pass its path or its data.`);
  return scene;
}

const sourceOf = (description: unknown): Source => ({
  file: DATA_NAME,
  data: copyData(description ?? false),
  blame: (action) => action(),
  locate: (blame) => blame,
});

/**
 * Loads a scene from a YAML or JSON file, or from the same data in memory, with the files that it names. It checks all
 * of it: keys, names, types and limits. Given a mesh file, it makes a scene of that.
 * @throws InputError with the file, the line and a remedy.
 */
export async function loadScene(source: string | URL | SceneDescription, given: LoadOptions = {}): Promise<Scene> {
  const options = takeOptions(
    'loadScene',
    given,
    ['noise', 'set', 'up', 'material', 'folder'],
    ['onRead', 'keepsUvs', 'recipe', 'edit'],
  );
  const start = performance.now();
  const { noise } = options;
  const inputs: string[] = [];
  const onRead: OnRead = (path) => {
    inputs.push(resolve(path));
    options.onRead?.(path);
  };
  const origin = namesFile(source) ? pathOf(source) : sourceOf(source);
  if (typeof origin === 'string') onRead(origin);
  const recipeSource = noise === undefined ? undefined : await openRecipe(noise, onRead);
  const document = typeof origin === 'string' ? await readScene(origin) : origin;
  const draft = draftOf(document, options, start, inputs);
  const recipe = recipeSource?.();
  const folder = options.folder === undefined ? dirname(document.file) : pathOf(options.folder);
  return withAssets(draft, options.recipe ?? recipe, new DiskFiles(folder, onRead), new Map(), options.keepsUvs);
}
