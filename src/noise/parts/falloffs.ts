/** How a surflet fades with distance from its lattice point. */
import { complement, type Field, float } from '../../field/algebra.js';
import { curve, type Polynomial, SMOOTHSTEP } from '../../field/compounds/curve.js';
import type { FullRecipe } from '../recipe.js';

export interface Falloff {
  /** The distance at which it reaches 0. */
  readonly reach: number;
  /** Set if the weights of two neighbours add to 1: the share that the second has, by the distance from the first. */
  readonly blend?: Polynomial;
  /** The weight by a signed offset along one axis. */
  along(offset: Field): Field;
  /** The weight by the square of a distance, and the nearness: 1 at the lattice point and 0 from `reach` on. */
  around(squaredDistance: Field): { weight: Field; nearness: Field };
}

function byDistance(reach: number, weightAt: (distance: Field) => Field): Falloff {
  return {
    reach,
    along: (offset) => weightAt(offset.abs()),
    around(squaredDistance) {
      const distance = squaredDistance.max(0).sqrt();
      return { weight: weightAt(distance), nearness: complement(distance.over(reach)).max(0) };
    },
  };
}

const narrow = (blend: Polynomial): Falloff => ({
  ...byDistance(1, (distance) => curve(complement(distance).max(0), blend)),
  blend,
});

/** Its negative ring cancels the lowest frequencies: "Better Gradient Noise", section 3. */
function wide(squaredDistance: Field): { weight: Field; nearness: Field } {
  const nearness = complement(squaredDistance.over(4)).max(0);
  return { weight: curve(nearness, [0, 0, 0, 0, -3, 4]), nearness };
}

/** Quadratic, because the filters that band-limit a table are made for that degree. */
function spline(distance: Field): Field {
  const parabola = (reach: number): Field => float(reach).minus(distance).max(0).squared();
  return parabola(1.5).minus(parabola(0.5).times(3)).over(2);
}

export const FALLOFFS: Record<FullRecipe['falloff'], Falloff> = {
  linear: narrow([0, 1]),
  cubic: narrow(SMOOTHSTEP),
  quintic: narrow([0, 0, 0, 10, -15, 6]),
  wide: { reach: 2, along: (offset) => wide(offset.squared()).weight, around: wide },
  bspline: byDistance(1.5, spline),
};
