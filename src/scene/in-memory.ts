/** Models of scenes that the library writes for itself. They name no file, so a browser can build them too. */
import type { FullRecipe } from '../noise/recipe.js';
import { validate } from '../support/validate.js';
import { buildModel, type Model } from './model.js';
import { Scope } from './names/scope.js';
import { sceneSchema } from './schema.js';

export function modelFrom(scene: object, noise?: FullRecipe): Model {
  const data = validate(sceneSchema, scene);
  return buildModel(data, new Scope(data, noise), { meshes: new Map() });
}
