/** The cells of a comparison: scenes × noises × swept values. */

import { parse } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { UpAxis } from '../../geometry/mesh/up.js';
import type { OnRead } from '../../io/files.js';
import { installedFile } from '../../io/installation.js';
import type { Document } from '../../io/text/document.js';
import type { FullRecipe, Recipe } from '../../noise/recipe.js';
import type { AssetCache } from '../../scene/assets.js';
import { load, readScene } from '../../scene/load.js';
import { parsePath } from '../../scene/overrides.js';
import { type Changes, isPresetName, openRecipe, type RecipeSource, recipeIn } from '../../scene/recipes/recipes.js';
import { namesExpression, namesModule } from '../../scene/recipes/sources.js';
import type { Scene } from '../../scene/scene.js';
import { InputError } from '../../support/input-error.js';
import { fold, matchName } from '../../support/names.js';
import { recent } from '../../support/recent.js';
import { isMapping } from '../../support/validate.js';
import { keysThatMissModules, standInFor } from '../quality/modules/stand-in.js';

/** A path such as `noise.falloff` or `image.samples`, and each value to try with the text that names it. */
export interface Sweep {
  readonly path: string;
  readonly values: readonly { readonly text: string; readonly value: unknown }[];
}

interface Request {
  /** The scene files. With none, the built-in scene is used. */
  readonly scenes: readonly string[];
  /** The noises. Without them, each scene's own is used if something is swept, and otherwise a selection. */
  readonly noises?: readonly (string | Recipe)[];
  readonly sweeps: readonly Sweep[];
  /** Changes to every cell, by path. */
  readonly set: Changes;
  readonly up?: UpAxis;
  readonly equalize: boolean;
  readonly onRead?: OnRead;
}

export interface PlannedCell {
  readonly scene: string;
  readonly noise: string;
  /** The file of a JavaScript module, for which `recipe` is only a stand-in. */
  readonly module?: string;
  /** The keys of a recipe that are changed in this cell, and that its module does not have. */
  readonly ignoredKeys: readonly string[];
  /** The swept values, by path. */
  readonly varied: Changes;
  /** The noise and the swept values, as one name. */
  readonly label: string;
  /** Whether the image's width or height is changed or swept. */
  readonly setsSize: boolean;
  /** `recipe` and `load` throw the cell's own fault, if it has one. Cells that share a recipe get the same object. */
  recipe(): Promise<FullRecipe>;
  load(recipe: FullRecipe): Promise<Scene>;
}

export const EQUAL_DEVIATION = 0.27;
export const MOST_CELLS = 256;
const BUILT_IN_SCENE = 'scenes/comparison.yaml';
const USUAL_NOISES = ['improved', 'simplex', 'wide', 'projected-half', 'projected-even', 'surface'];
const OWN_NOISE = "the scene's noise";

/** `noise.falloff` changes the recipe, and `noise` alone stands for `noise.preset`. Any other path changes the scene. */
function splitChanges(changes: Changes): { ofRecipe: Changes; ofScene: Changes } {
  const ofRecipe: [string, unknown][] = [];
  const ofScene: [string, unknown][] = [];
  for (const [path, value] of Object.entries(changes)) {
    const [first, ...rest] = parsePath(path);
    if (fold(String(first)) === 'noise') ofRecipe.push([fold(rest.join('.')) || 'preset', value]);
    else ofScene.push([path, value]);
  }
  return { ofRecipe: Object.fromEntries(ofRecipe), ofScene: Object.fromEntries(ofScene) };
}

/** Each file's name alone, unless that would make two the same. */
function shortNames(paths: readonly string[]): string[] {
  const nameOf = (path: string): string => (namesExpression(path) ? path : parse(path).name);
  const names = paths.map((path) => (isPresetName(path) ? fold(path) : nameOf(path)));
  return names.map((name, i) => (names.indexOf(name) === names.lastIndexOf(name) ? name : paths[i]));
}

function ownNoiseOf(document: Document, onRead?: OnRead): RecipeSource {
  const data = isMapping(document.data) ? document.data : {};
  return recipeIn(document, data[matchName('noise', new Set(Object.keys(data))) ?? 'noise'] ?? {}, ['noise'], onRead);
}

export function planCells({ sweeps, set, up, equalize, onRead, ...request }: Request): PlannedCell[] {
  const scenes =
    request.scenes.length > 0 ? [...new Set(request.scenes)] : [fileURLToPath(installedFile(BUILT_IN_SCENE))];
  const noises = [...new Set<string | Recipe>(request.noises ?? (sweeps.length > 0 ? [OWN_NOISE] : USUAL_NOISES))];
  const count = sweeps.reduce((total, { values }) => total * values.length, scenes.length * noises.length);
  if (count > MOST_CELLS)
    throw new InputError(`this makes ${count} cells, past the limit of ${MOST_CELLS}. Split the comparison.`);
  const combinations = sweeps.reduce<{ texts: string[]; varied: Changes }[]>(
    (earlier, { path, values }) =>
      earlier.flatMap(({ texts, varied }) =>
        values.map(({ text, value }) => ({
          texts: [...texts, `${path.replace(/^noise\./i, '')}=${text}`],
          varied: { ...varied, [path]: value },
        })),
      ),
    [{ texts: [], varied: {} }],
  );

  for (const file of [...scenes, ...noises.filter(namesModule).map((module) => module.trim())]) onRead?.(file);
  const documents = recent<Promise<Document>>(MOST_CELLS);
  const recipes = recent<Promise<FullRecipe>>(MOST_CELLS);
  const assets: AssetCache = new Map();
  const sceneNames = shortNames(scenes);
  const noiseNames = shortNames(noises.map((noise, i) => (typeof noise === 'string' ? noise : `recipe ${i + 1}`)));
  return scenes.flatMap((file, sceneIndex) =>
    noises.flatMap((noise, noiseIndex) =>
      combinations.map(({ texts, varied }): PlannedCell => {
        const { ofRecipe, ofScene } = splitChanges({ ...set, ...varied });
        const changes = { ...(equalize && { deviation: EQUAL_DEVIATION }), ...ofRecipe };
        const document = (): Promise<Document> => documents(file, () => readScene(file));
        const isOwn = noise === OWN_NOISE;
        const module = namesModule(noise) ? noise.trim() : undefined;
        const resolve = async (): Promise<FullRecipe> => {
          if (module !== undefined) return standInFor(changes);
          return (isOwn ? ownNoiseOf(await document(), onRead) : await openRecipe(noise, onRead))(changes);
        };
        return {
          module,
          ignoredKeys: module === undefined ? [] : keysThatMissModules(changes),
          scene: sceneNames[sceneIndex],
          noise: noiseNames[noiseIndex],
          varied,
          setsSize: Object.keys(ofScene).some((path) => /^image(\.(width|height))?$/i.test(parsePath(path).join('.'))),
          label: [...(isOwn ? [] : [noiseNames[noiseIndex]]), ...texts].join(' '),
          recipe: () =>
            recipes(JSON.stringify([isOwn && file, noise, changes]), async () => ({
              ...(await resolve()),
              isCentered: equalize,
            })),
          load: async (recipe) =>
            load(await document(), { recipe, set: ofScene, up, onRead, cache: assets, isCarved: true }),
        };
      }),
    ),
  );
}
