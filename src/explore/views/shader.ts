/** The GLSL that `export` writes for the same recipe. */
import { recipeShader } from '../../export/shader/recipe-shader.js';
import type { View } from './view.js';

export const shader: View = ({ recipe }) => ({
  shader: recipeShader(recipe, { tableFile: `${recipe.preset}.table.bin` }),
});
