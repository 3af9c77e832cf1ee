/** Loads one material by itself: a built-in one, or one that a scene's file names. */
import { existsSync } from 'node:fs';
import { PRESETS } from '../../noise/presets.js';
import type { FullRecipe, Recipe } from '../../noise/recipe.js';
import { absorbsLight, hasSubsurface, type Material, type SurfaceInputs } from '../../render/material.js';
import { InputError } from '../../support/input-error.js';
import { matchName, nearestName, quote } from '../../support/names.js';
import { optionName } from '../../support/option-names.js';
import type { MaterialDescription, SceneDescription } from '../description.js';
import { loadScene } from '../load.js';
import type { RecipeOptions } from '../recipes/recipe-options.js';
import { type Changes, isPresetName, openRecipe } from '../recipes/recipes.js';
import { library } from './library.js';

export interface LoneMaterial {
  readonly material: Material;
  readonly inputs: SurfaceInputs;
  /** What a flat surface cannot show of it. */
  readonly losses: readonly string[];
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
export async function loadNoiseSubject(noise: string | URL | Recipe, changes: Changes): Promise<FullRecipe> {
  const nearest = typeof noise === 'string' && nearestName(noise, [...Object.keys(PRESETS), ...library().keys()]);
  if (nearest && namesMaterial(nearest) && !existsSync(noise))
    throw new InputError(`there is no noise or material ${quote(noise)}. Did you mean ${quote(nearest)}?`);
  const forScene = `For one of the scene's materials, name it with ${optionName('material')}.`;
  return (await openRecipe(noise, undefined, forScene))(changes);
}

/** `set` changes the scene if there is one, and otherwise the keys of a built-in material, as `seed` does. */
export async function loadMaterial(
  scene: string | URL | SceneDescription | undefined,
  reference: string | MaterialDescription,
  { seed, period, set }: RecipeOptions,
  noise?: FullRecipe,
): Promise<LoneMaterial> {
  if (period !== undefined) throw new InputError(`${optionName('period')} is for a noise by itself. Leave it out.`);
  if (seed !== undefined && (scene !== undefined || typeof reference !== 'string'))
    throw new InputError(
      `${optionName('seed')} is for a noise or a built-in material. Change a scene with ${optionName('set')}.`,
    );
  const isBuiltIn = scene === undefined && typeof reference === 'string';
  const material = isBuiltIn ? { preset: reference, ...(seed !== undefined && { seed }), ...set } : reference;
  const { model, inputs: files } = await loadScene(scene ?? { objects: [] }, {
    recipe: noise,
    set: { objects: [{ shape: 'plane', material }], ...(!isBuiltIn && set) },
  });
  const own = model.objects[0].material;
  const losses = [hasSubsurface(own) && 'subsurface scattering', absorbsLight(own) && 'absorption'].filter(
    (loss) => loss !== false,
  );
  return { material: own, inputs: model.inputs, losses, files };
}
