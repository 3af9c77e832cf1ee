/** Loads one material by itself: a built-in one, or one that a scene's file names. */

import { existsSync } from 'node:fs';
import type { OrientedBox } from '../../geometry/pieces/piece.js';
import type { OnRead } from '../../io/files.js';
import type { ShadingContext } from '../../material/context.js';
import { contextOfInputs, looseStock } from '../../material/context.js';
import type { Sizing } from '../../material/cutting.js';
import { isGlass, type Material } from '../../material/material.js';
import { usesOf } from '../../material/surface.js';
import { PRESETS } from '../../noise/presets.js';
import type { FullRecipe, Recipe } from '../../noise/recipe.js';
import { InputError, under } from '../../support/input-error.js';
import { matchName, nearestName, quote } from '../../support/names.js';
import { optionName } from '../../support/option-names.js';
import { validate } from '../../support/validate.js';
import { wantsOf } from '../assets.js';
import type { MaterialDescription, SceneDescription } from '../description.js';
import { assetsOf, definitionsOf, inputsRead, openScene, scopeOf } from '../load.js';
import { momentOf, STILL } from '../motion.js';
import type { RecipeOptions } from '../recipes/recipe-options.js';
import { type Changes, isPresetName, openRecipe } from '../recipes/recipes.js';
import type { SceneData } from '../schema.js';
import { materialReference, UNITS } from '../schema.js';
import { checkedFilter } from '../size.js';
import { library } from './library.js';
import type { Ground } from './read.js';
import { MaterialReader } from './read.js';

/** Where a fault in the material that was asked for is said to be. */
const PATH = ['material'];

export interface LoneMaterial {
  readonly material: Material;
  /** The files that it was read from. */
  readonly files: readonly string[];
}

/** A preset or a file of that name comes first. */
export const namesMaterial = (subject: unknown): subject is string =>
  typeof subject === 'string' &&
  matchName(subject, library()) !== undefined &&
  !isPresetName(subject) &&
  !existsSync(subject);

/** Loads the noise of a command that would also have taken a material, and so can advise on those. */
export async function loadNoiseSubject(
  noise: string | URL | Recipe,
  changes: Changes,
  onRead?: OnRead,
): Promise<FullRecipe> {
  const nearest = typeof noise === 'string' && nearestName(noise, [...Object.keys(PRESETS), ...library().keys()]);
  if (nearest && namesMaterial(nearest) && !existsSync(noise))
    throw new InputError(`there is no noise or material ${quote(noise)}. Did you mean ${quote(nearest)}?`);
  const forScene = `For one of the scene's materials, name it with ${optionName('material')}.`;
  return (await openRecipe(noise, onRead, forScene))(changes);
}

interface Laying extends Pick<Ground, 'variables' | 'expose'> {
  /** Replaces the scene's noise, with these `changes`. */
  readonly noise?: string | URL | Recipe;
  readonly changes?: Changes;
  /** The sizing of an object that will wear it. By default it is laid on the shape `plane`, or on `piece`. */
  readonly worn?: Sizing;
  readonly piece?: OrientedBox;
  /** Replaces parts of its shading context. */
  readonly context?: Partial<ShadingContext>;
  /** The option that a fault in it is blamed on. Default `material`. */
  readonly option?: string;
}

/** `set` changes the scene if there is one, and otherwise the keys of a built-in material, as `seed` does. */
export async function readMaterial(
  scene: string | URL | SceneDescription | undefined,
  reference: string | MaterialDescription,
  { seed, period, set }: RecipeOptions,
  { noise, changes, worn, piece, context, option = 'material', ...ground }: Laying = {},
): Promise<LoneMaterial> {
  if (period !== undefined) throw new InputError(`${optionName('period')} is for a noise by itself. Leave it out.`);
  const isBuiltIn = scene === undefined && typeof reference === 'string';
  if (seed !== undefined && !isBuiltIn)
    throw new InputError(
      `${optionName('seed')} is for a noise or a built-in material. Change a scene with ${optionName('set')}.`,
    );
  const written = isBuiltIn ? { preset: reference, ...(seed !== undefined && { seed }), ...set } : reference;
  // Only the scene's names matter, so a file of definitions alone will do, and no mesh or sky is read.
  const opened = await openScene(scene ?? { objects: [] }, {
    noise,
    noiseChanges: changes,
    optionAt: (path) => (path[0] === PATH[0] ? { option, depth: typeof reference === 'string' ? 1 : 2 } : undefined),
    set: { objects: [], ...(!isBuiltIn && set) },
  });
  const { blame, data } = opened.draft;
  const definitions = definitionsOf(opened);
  const wants = wantsOf({ ...data, materials: { written } } as SceneData, definitions);
  const { images } = await assetsOf(
    { ...opened, draft: { ...opened.draft, data: { ...data, background: undefined } } },
    wants,
  );
  const scope = scopeOf(opened, definitions, images);
  const millimetres = data.units && UNITS[data.units];
  const sizing = worn ?? (millimetres ? 'true' : 'none');
  const material = blame(() =>
    scope.during(momentOf(data.animation, STILL), () => {
      const reader = new MaterialReader(scope, {
        ...contextOfInputs(),
        ...(!worn && looseStock(millimetres, piece)),
        ...context,
      });
      reader.readDefinitions(sizing);
      const own = reader.on(ground).read(
        under(PATH, () => validate(materialReference, written)),
        PATH,
        sizing,
      );
      checkedFilter(usesOf(own.material, isGlass(own.material)), own.path);
      return own.material;
    }),
  );
  return { material, files: inputsRead(opened) };
}
