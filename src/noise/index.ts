/** The `surflet/noise` entry. It imports nothing from Node, so it also runs in a browser. */
export { type BaseNoise, createNoise, type Noise, type NoiseStatistics } from './create-noise.js';
export type { GridOptions } from './grid.js';
export type { FractalOptions } from './octave-sum.js';
export type { PresetName } from './presets.js';
export type { Recipe } from './recipe.js';
export type { NoiseTable } from './tables/table.js';
