/**
 * The figures of `surface`, which would take a third of a second to find before each picture. They hold for any seed.
 *
 * The `magnitude` is the worst case, from a search a thousand times as long as the usual one, with a margin of 3%. That needs
 * two dozen random numbers all at their ends. So the other limits are Chernoff bounds: even at the worst place in a cell, under
 * one choice of gradients in a thousand million exceeds them.
 */
import type { Polynomial } from '../../field/compounds/curve.js';
import type { Limits } from '../../field/function.js';
import { PRESETS } from '../presets.js';
import type { FullRecipe } from '../recipe.js';

export interface FilterStatistics {
  /** The mean of |noise|, as a share of its root mean square. */
  readonly meanMagnitude: number;
  /** The root-mean-square frequency on a surface, in cycles per cell. */
  readonly frequency: number;
}

/** Figures of the raw noise, before any scaling to a deviation. */
interface Figures {
  readonly deviation: number;
  readonly gain: Polynomial;
  readonly limits: Limits;
  readonly filterStatistics: FilterStatistics;
}

const SURFACE: Figures = {
  deviation: 0.171,
  gain: [1, 0.265, -0.106],
  limits: { magnitude: 1.31, likelyMagnitude: 1.06, lipschitzBounds: [3.65, 3.43], curvature: () => 16 },
  filterStatistics: { meanMagnitude: 0.792, frequency: 0.591 },
};

export function storedFigures(recipe: FullRecipe): Figures | undefined {
  const { deviation: _, stagger: __, ...parts } = PRESETS.surface.parts;
  const hasItsParts = Object.entries(parts).every(([key, part]) => recipe[key as keyof typeof parts] === part);
  const isPlain = recipe.dimensions === 3 && recipe.jitter === 0 && !recipe.period && !recipe.tables;
  return hasItsParts && isPlain ? SURFACE : undefined;
}
