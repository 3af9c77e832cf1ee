/** Any recipe as GLSL: a noise with its gradient, or an expression. */
import type { FullRecipe } from '../../noise/recipe.js';
import { modelFrom } from '../../scene/in-memory.js';
import { expressionShader } from './material-shader.js';
import { type Shader, type ShaderNames, shaderFor } from './noise-shader.js';

export function recipeShader(recipe: FullRecipe, names: ShaderNames): Shader {
  if (recipe.expression === undefined) return shaderFor(recipe, names);
  const { objects } = modelFrom({ objects: [{ shape: 'plane', material: { emission: 'noise(p)' } }] }, recipe);
  return expressionShader(objects[0].material, recipe.expression, names);
}
