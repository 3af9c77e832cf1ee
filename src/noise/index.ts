/** The `surflet/noise` entry. It imports nothing from Node, so it also runs in a browser. */
export { createNoise, type Noise } from './create-noise.js';
export type { Recipe } from './recipe.js';
