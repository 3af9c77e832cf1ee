/** How a surflet fades with distance from its lattice point. */
import { complement, type Field, float, sum } from '../../field/algebra.js';
import { curve, type Polynomial, polynomial, SMOOTHSTEP } from '../../field/compounds/curve.js';
import { named } from '../../field/graph.js';
import type { FullRecipe } from '../recipe.js';

export interface Falloff {
  /** The distance at which the weight reaches 0. */
  readonly reach: number;
  /** Set if two neighbours' weights add to 1. It is the second's weight, by the distance from the first. */
  readonly blend?: Polynomial;
  /** The weight by a signed offset along one axis. */
  along(offset: Field): Field;
  /**
   * The weight and the nearness at a distance whose square is the sum of `squares`. The nearness is greatest at the
   * lattice point, and 0 from `reach` on. Each lacks its constant in `factors`, which is cheaper to apply to a whole
   * sum. Both are functions of the intermediate value `step` alone.
   */
  around(squares: readonly Field[]): { weight: Field; nearness: Field; step: Field };
  readonly factors: { readonly weight: number; readonly nearness: number };
  /** Set if the weight is tᵖᵒʷᵉʳ × (t − root), with t = 1 − r²/4: it has a negative ring, from t = root outwards. */
  readonly ring?: Ring;
}

export interface Ring {
  readonly power: number;
  readonly root: number;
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

const RING_REACH = 2;
/** The nearness of a falloff with a ring is its t, from `Falloff.ring`, times this. */
export const RING_ROOM = RING_REACH ** 2;

/** A negative ring cancels the lowest frequencies: "Better Gradient Noise", section 3. The weight at the centre is 1. */
function ringed(ring: Ring): Falloff {
  const coefficients = [...Array<number>(ring.power).fill(0), -ring.root * RING_ROOM, 1];
  const factors = { weight: 1 / (RING_ROOM ** (ring.power + 1) * (1 - ring.root)), nearness: 1 / RING_ROOM };
  const around: Falloff['around'] = (squares) => {
    const step = named(
      'room',
      squares.reduce((rest, square) => rest.minus(square), float(RING_ROOM)),
    );
    const nearness = named('nearness', step.max(0));
    return { weight: polynomial(nearness, coefficients), nearness, step };
  };
  const along = (offset: Field): Field => around([offset.squared()]).weight.times(factors.weight);
  return { reach: RING_REACH, along, around, factors, ring };
}

/** The B-spline is quadratic, because the filters that band-limit a table are made for that degree. */
function spline(distance: Field): Field {
  const parabola = (reach: number): Field => named('nearness', float(reach).minus(distance).max(0)).squared();
  return parabola(1.5).minus(parabola(0.5).times(3)).over(2);
}

export const FALLOFFS: Record<FullRecipe['falloff'], Falloff> = {
  linear: narrow([0, 1]),
  cubic: narrow(SMOOTHSTEP),
  quintic: narrow([0, 0, 0, 10, -15, 6]),
  wide: ringed({ power: 4, root: 3 / 4 }),
  // This root leaves the least low frequency on a plane. Moving it by 0.01 either way leaks a third more.
  quartic: ringed({ power: 3, root: 0.697 }),
  bspline: byDistance(1.5, spline),
};
