/** The one way to load a scene: draft its data, read the files that it names, and build its model. */

import { dirname, resolve } from 'node:path';
import type { Names } from '../io/files.js';
import { DiskFiles, type Files, type OnRead } from '../io/files.js';
import { namesMesh } from '../io/mesh/extensions.js';
import { pathOf } from '../io/paths.js';
import { Document } from '../io/text/document.js';
import type { FullRecipe, Recipe } from '../noise/recipe.js';
import type { ReadBytes } from '../noise/resolve.js';
import { lazy } from '../support/lazy.js';
import { takeOptions } from '../support/options.js';
import { animate } from './animate.js';
import type { Wants } from './assets.js';
import { type AssetCache, type Assets, assetNamesOf, loadAssets, wantsOf } from './assets.js';
import { bundleOf, type Manifest, partsOf } from './bundle.js';
import { copyData } from './copy-data.js';
import type { SceneDescription } from './description.js';
import type { OptionAt } from './draft.js';
import { type Draft, draftOf, type SceneChanges, sourceOf } from './draft.js';
import { fileMaterialsOf } from './images/model-textures.js';
import { decodeTextures } from './images/used.js';
import { library } from './materials/library.js';
import { OWN } from './materials/own.js';
import { type Clock, STILL } from './motion.js';
import type { Definitions } from './names/definitions.js';
import { gatherDefinitions } from './names/includes.js';
import { Scope } from './names/scope.js';
import { type Changes, openRecipe } from './recipes/recipes.js';
import { tablesAmong } from './recipes/table-file.js';
import { revisionsOf } from './revisions.js';
import { DATA_NAME, namesFile, type Scene } from './scene.js';
import type { MaterialReference, ObjectData } from './schema.js';
import { showcaseOf } from './showcase.js';

export interface LoadOptions extends SceneChanges {
  /** Replaces the scene's `noise`: a preset's name, the path of a recipe file, or a recipe. */
  readonly noise?: string | URL | Recipe;
  /** The folder that the scene's meshes, sky and tables are named from. Default: the file's, or the working folder. */
  readonly folder?: string | URL;
}

/** @internal What the rest of Surflet may also ask of a load. */
export interface Loading extends LoadOptions {
  readonly onRead?: OnRead;
  /** Replaces keys of `noise`. */
  readonly noiseChanges?: Changes;
  /** `noise`, already loaded. */
  readonly recipe?: FullRecipe;
  /** In place of the disk. */
  readonly files?: Files;
  /** Shares meshes and skies between loads. */
  readonly cache?: AssetCache;
  /** Reads the meshes' texture coordinates too. */
  readonly keepsUvs?: boolean;
  /** Set if a bare model is to be marble, whatever materials it has. */
  readonly isCarved?: boolean;
  readonly optionAt?: OptionAt;
  /** Gives some objects another material, once the data has been checked. */
  repaint?(object: ObjectData, index: number, all: readonly ObjectData[]): MaterialReference | undefined;
}

/** @internal A file, data in memory, or a file that has already been read. */
export type SceneSource = string | URL | SceneDescription | Document;

/** @internal A scene that has been checked, with all that its names can be resolved from. */
export interface Opened {
  readonly draft: Draft;
  readonly recipe?: FullRecipe;
  readonly files: Files;
  /** The files that were read apart from `files`. */
  readonly paths?: readonly string[];
}

/** @internal A mesh file stands for a scene that shows it off. */
export const readScene = async (file: string): Promise<Document> =>
  namesMesh(file) ? showcaseOf(file) : Document.read(file);

/** @internal */
export async function openScene(source: SceneSource, options: Loading): Promise<Opened> {
  const paths: string[] = [];
  const onRead: OnRead = (path) => {
    paths.push(resolve(path));
    options.onRead?.(path);
  };
  const given = namesFile(source) ? pathOf(source) : source instanceof Document ? source : undefined;
  const origin = given ?? sourceOf(DATA_NAME, copyData(source ?? false));
  if (given) onRead(typeof given === 'string' ? given : given.file);
  const recipeSource = options.noise === undefined ? undefined : await openRecipe(options.noise, onRead);
  const document = typeof origin === 'string' ? await readScene(origin) : origin;
  const draft = draftOf(document, options);
  const folder = options.folder === undefined ? dirname(document.file) : pathOf(options.folder);
  const files = options.files ?? new DiskFiles(folder, options.onRead);
  return { draft, recipe: options.recipe ?? recipeSource?.(options.noiseChanges), files, paths };
}

/** @internal */
export const definitionsOf = ({ draft: { data, origins, blame }, files }: Opened): Definitions =>
  blame(() => gatherDefinitions(data, files, origins));

/** @internal */
export function scopeOf(
  opened: Opened,
  definitions: Definitions = definitionsOf(opened),
  images?: Assets['images'],
): Scope {
  const { draft, recipe, files } = opened;
  const tablesFrom = (chain: Names): ReadBytes => tablesAmong(files, chain);
  return draft.blame(
    () => new Scope(draft.data, recipe, { definitions, images, origins: draft.origins, library, tablesFrom }),
  );
}

/** @internal Reads the files that the scene names and may use. */
export const assetsOf = ({ draft, files }: Opened, wants: Wants, cache: AssetCache = new Map()): Promise<Assets> =>
  loadAssets(draft.data, files, cache, wants).catch((error: unknown) =>
    draft.blame(() => {
      throw error;
    }),
  );

/** @internal The absolute paths of all that has been read from disk so far. */
export const inputsRead = ({ paths = [], files }: Opened): string[] => [
  ...new Set([...paths, ...[...files.used.values()].flatMap(({ path }) => path ?? [])]),
];

/** @internal The files that loading would read, found without reading any mesh or sky. A fault ends the search. */
export async function inputsNamed(source: SceneSource, options: Loading): Promise<string[]> {
  const paths: string[] = [];
  try {
    const opened = await openScene(source, { ...options, onRead: (path) => paths.push(path) });
    paths.push(...assetNamesOf(opened.draft.data).map((name) => opened.files.placeOf(name)));
    scopeOf(opened);
  } catch {
    // The scene's own job reports it.
  }
  return paths;
}

/** @internal `start` is when loading began, by `performance.now()`. */
export function sceneOf(
  opened: Opened,
  assets: Assets,
  start: number,
  definitions: Definitions = definitionsOf(opened),
): Scene {
  const { draft, recipe, files } = opened;
  const { file, written, data, notices, blame } = draft;
  const scope = scopeOf(opened, definitions, assets.images);
  const modelAt = blame(() => animate(data, scope, assets));
  const bundle = lazy(() => {
    const subject = { written, data, definitions, model: modelAt(STILL), isNoiseReplaced: recipe !== undefined };
    return bundleOf(written, recipe, files.used, revisionsOf(subject));
  });
  const shared = {
    file,
    warnings: [],
    inputs: inputsRead(opened),
    loadSeconds: (performance.now() - start) / 1000,
    bundle,
  };
  const at = (clock: Clock): Scene => {
    const model = blame(() => modelAt(clock));
    return { ...shared, notices: [...notices, ...model.notices], model, clock, at };
  };
  return at(STILL);
}

/** @internal */
export async function load(source: SceneSource, options: Loading = {}): Promise<Scene> {
  const start = performance.now();
  const given = new Set<unknown>();
  const optionAt: OptionAt = ([list, index, key]) =>
    list === 'objects' && key === 'material' && given.has(index) ? { option: 'material', depth: 3 } : undefined;
  const opened = await openScene(source, { ...options, optionAt });
  const { repaint, cache = new Map(), keepsUvs } = options;
  const { draft } = opened;
  const objects = draft.data.objects.map((object, ...place) => {
    const material = repaint?.(object, ...place);
    if (material === undefined) return object;
    given.add(place[0]);
    return { ...object, material };
  });
  const repainted = { ...opened, draft: { ...draft, data: { ...draft.data, objects } } };
  const definitions = definitionsOf(opened);
  const wants = wantsOf(repainted.draft.data, definitions, keepsUvs);
  const mayDress = !options.isCarved && draft.hasStandIn;
  const mentions = (word: string): boolean => (mayDress && word === OWN) || wants.mentions(word);
  const assets = await assetsOf(repainted, { ...wants, mentions }, cache);
  if (mayDress && [...assets.meshes.values()].some((source) => fileMaterialsOf(source).length > 0))
    return load(source, { ...options, material: OWN, cache });
  const still = sceneOf(repainted, assets, start, definitions);
  const warnings = await decodeTextures(still.model, assets, draft.file);
  const loadSeconds = (performance.now() - start) / 1000;
  const decoded = (scene: Scene): Scene => ({
    ...scene,
    warnings,
    loadSeconds,
    at: (clock) => decoded(scene.at(clock)),
  });
  return decoded(still);
}

/** @internal Loads a farm's scene, with a file's checks. `contents` has its files by hash, and nothing else is read. */
export function sceneFromManifest(
  plan: Manifest,
  contents: ReadonlyMap<string, Buffer>,
  cache: AssetCache,
): Promise<Scene> {
  const { noise: recipe, files } = partsOf(plan, contents);
  return load(plan.data as SceneDescription, { recipe, files, cache });
}

/**
 * Loads a scene from a YAML or JSON file, or from the same data in memory, with the files that it names. It checks all
 * of it: keys, names, types and limits. Given a mesh file, it makes a scene of that.
 * @throws InputError with the file, the line and a remedy.
 */
export async function loadScene(source: string | URL | SceneDescription, options: LoadOptions = {}): Promise<Scene> {
  return load(source, takeOptions('loadScene', options, ['noise', 'set', 'up', 'material', 'folder']));
}
