/** How a surflet fades with distance from its lattice point. */
import { complement, type Field, float, sum } from '../../field/algebra.js';
import { curve, type Polynomial, polynomial, SMOOTHSTEP } from '../../field/compounds/curve.js';
import { named } from '../../field/graph.js';
import type { FullRecipe } from '../recipe.js';

export interface Falloff {
  /** The distance at which it reaches 0. */
  readonly reach: number;
  /** Set if the weights of two neighbours add to 1: the share that the second has, by the distance from the first. */
  readonly blend?: Polynomial;
  /** The weight by a signed offset along one axis. */
  along(offset: Field): Field;
  /**
   * The weight by a distance whose square is the sum of `squares`, and the nearness: greatest at the lattice point, and
   * 0 from `reach` on. Both lack a constant factor, which is cheaper to apply to a whole sum. Both follow from
   * `step` alone.
   */
  around(squares: readonly Field[]): { weight: Field; nearness: Field; step: Field };
  readonly factors: { readonly weight: number; readonly nearness: number };
}

function byDistance(reach: number, weightAt: (distance: Field) => Field): Falloff {
  return {
    reach,
    along: (offset) => weightAt(offset.abs()),
    around(squares) {
      const distance = named('radius', sum(squares).max(0).sqrt());
      return { weight: weightAt(distance), nearness: complement(distance.over(reach)).max(0), step: distance };
    },
    factors: { weight: 1, nearness: 1 },
  };
}

const narrow = (blend: Polynomial): Falloff => ({
  ...byDistance(1, (distance) => curve(named('nearness', complement(distance).max(0)), blend)),
  blend,
});

/** 4t⁵ − 3t⁴ with t = 1 − r²/4. Its negative ring cancels the lowest frequencies: "Better Gradient Noise", section 3. */
const WIDE: Falloff = {
  reach: 2,
  along: (offset) => WIDE.around([offset.squared()]).weight.times(WIDE.factors.weight),
  around(squares) {
    const step = named(
      'room',
      squares.reduce((rest, square) => rest.minus(square), float(4)),
    );
    const nearness = named('nearness', step.max(0));
    return { weight: polynomial(nearness, [0, 0, 0, 0, -3, 1]), nearness, step };
  },
  factors: { weight: 1 / 256, nearness: 1 / 4 },
};

/** Quadratic, because the filters that band-limit a table are made for that degree. */
function spline(distance: Field): Field {
  const parabola = (reach: number): Field => named('nearness', float(reach).minus(distance).max(0)).squared();
  return parabola(1.5).minus(parabola(0.5).times(3)).over(2);
}

export const FALLOFFS: Record<FullRecipe['falloff'], Falloff> = {
  linear: narrow([0, 1]),
  cubic: narrow(SMOOTHSTEP),
  quintic: narrow([0, 0, 0, 10, -15, 6]),
  wide: WIDE,
  bspline: byDistance(1.5, spline),
};
