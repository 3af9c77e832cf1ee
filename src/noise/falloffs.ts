/** How a surflet fades with distance from its lattice point. */
import { complement, type Field } from '../field/algebra.js';
import { curve, type Polynomial, SMOOTHSTEP } from '../field/compounds/curve.js';
import type { FullRecipe } from './recipe.js';

export interface Falloff {
  /** The distance at which it reaches 0. */
  readonly reach: number;
  /** The weight, as a polynomial of the nearness. */
  readonly polynomial: Polynomial;
  /** 1 at the lattice point and 0 at `reach`. */
  nearness(squaredDistance: Field): Field;
}

const narrow = (polynomial: Polynomial): Falloff => ({
  reach: 1,
  polynomial,
  nearness: (squaredDistance) => complement(squaredDistance.max(0).sqrt()).max(0),
});

export const FALLOFFS: Record<FullRecipe['falloff'], Falloff> = {
  linear: narrow([0, 1]),
  cubic: narrow(SMOOTHSTEP),
  quintic: narrow([0, 0, 0, 10, -15, 6]),
  // Its negative ring cancels the lowest frequencies: "Better Gradient Noise", section 3.
  wide: {
    reach: 2,
    polynomial: [0, 0, 0, 0, -3, 4],
    nearness: (squaredDistance) => complement(squaredDistance.over(4)).max(0),
  },
};

export const weightAt = (falloff: Falloff, squaredDistance: Field): Field =>
  curve(falloff.nearness(squaredDistance), falloff.polynomial);
