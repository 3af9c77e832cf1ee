import type { Family, FullRecipe } from '../recipe.js';
import { cellular } from './cellular.js';
import type { Construction } from './construction.js';
import { gabor } from './gabor.js';
import { surflets } from './surflets.js';
import { twoLevel } from './two-level.js';
import { voronoise } from './voronoise.js';

export const FAMILIES: Record<Family, (recipe: FullRecipe) => Construction> = {
  surflets,
  'two-level': twoLevel,
  gabor,
  cellular,
  voronoise,
};
