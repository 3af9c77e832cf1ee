/**
 * Constants of a recipe, worked out from its surflets so that every combination of parts has them. The sample points
 * are fixed, so the results are too.
 */
import { type Field, input } from '../field/algebra.js';
import { compileFloat64 } from '../field/backend/float64.js';
import { derivative } from '../field/derivative.js';
import type { Limits } from '../field/function.js';
import { Vector } from '../field/vector.js';
import type { Gradients } from './gradients.js';
import { onSphere, randomStream } from './random.js';
import type { FullRecipe } from './recipe.js';
import { evenness, stencilOf, sumSurflets } from './surflets.js';

/** Square roots of primes: their multiples fill a cube of any dimension evenly. */
const STRIDES = [2, 3, 5, 7, 11, 13, 17].map(Math.sqrt);
const evenPoint = (index: number): number[] => STRIDES.map((stride) => (0.5 + index * stride) % 1);

/** A position in a cube of side `size` and a unit normal, from a point's first five coordinates. */
const placement = (point: readonly number[], size: number): number[] => [
  ...point.slice(0, 3).map((part) => part * size),
  ...onSphere(point[3], point[4]),
];

function average(count: number, value: (point: number[]) => number): number {
  let total = 0;
  for (let index = 0; index < count; index++) total += value(evenPoint(index));
  return total / count;
}

/** Sums `measure` of the vector that each lattice point's gradient is dotted with. */
function sumInfluence(recipe: FullRecipe, position: Vector, normal: Vector, measure: (vector: Vector) => Field): Field {
  const [power] = sumSurflets(recipe, position, normal, (surflet) => [surflet.power]);
  const scale = evenness(recipe, power).reciprocal();
  return sumSurflets(recipe, position, normal, ({ ramp, weight }) => [measure(ramp.times(weight.times(scale)))])[0];
}

const DEVIATION_POINTS = 512;
const DEVIATION_DIGITS = 3;

/** The standard deviation of the raw sum, over all positions and normals, taking its gradients as independent. */
export function rawDeviation(recipe: FullRecipe, gradients: Gradients): number {
  const [position, normal] = [Vector.input(), Vector.input()];
  const squares = sumInfluence(recipe, position, normal, (vector) => vector.dot(vector));
  const { evaluate } = compileFloat64([...position.parts, ...normal.parts], [squares]);
  const { spacing } = stencilOf(recipe);
  const meanSquares = average(DEVIATION_POINTS, (point) => evaluate(...placement(point, spacing)));
  // Rounded, so that users' values do not hang on the last digits of this estimate.
  return Number(Math.sqrt((meanSquares * gradients.meanSquare) / 3).toPrecision(DEVIATION_DIGITS));
}

const SEARCH_POINTS = 200;
const CLIMB_STEPS = 300;
const CLIMB_SHRINKAGE = 0.988;
/** Covers what the search falls short of the true maximum. */
const SEARCH_MARGIN = 1.04;
/** The slope as the normal turns has narrow peaks, which the search can miss by more. */
const TURNING_MARGIN = 1.3;

/** The maximum of a smooth function on the unit cube: the best of an even sample, improved by climbing. */
function searchMaximum(value: (point: number[]) => number): number {
  const random = randomStream(0, 'search');
  let best = { point: evenPoint(0), value: 0 };
  for (let index = 0; index < SEARCH_POINTS + CLIMB_STEPS; index++) {
    const spread = 0.5 * CLIMB_SHRINKAGE ** (index - SEARCH_POINTS);
    const point =
      index < SEARCH_POINTS ? evenPoint(index) : best.point.map((part) => (part + (random() - 0.5) * spread + 1) % 1);
    const candidate = { point, value: value(point) };
    if (candidate.value > best.value) best = candidate;
  }
  return best.value * SEARCH_MARGIN;
}

/** The raw sum's worst case: every lattice point has the gradient that adds the most. */
export function rawLimits(recipe: FullRecipe, gradients: Gradients): Limits {
  const [position, normal, direction] = [Vector.input(), Vector.input(), Vector.input()];
  const distance = input();
  const { spacing } = stencilOf(recipe);
  const maximum = (field: Field): number => {
    const { evaluate } = compileFloat64([...position.parts, ...normal.parts, ...direction.parts, distance], [field]);
    return searchMaximum((point) => evaluate(...placement(point, spacing), ...onSphere(point[5], point[6]), 0));
  };
  const steepest = (movedPosition: Vector, movedNormal: Vector): number =>
    maximum(
      sumInfluence(recipe, movedPosition, movedNormal, (vector) =>
        gradients.reach(vector.map((part) => derivative(part, distance))),
      ),
    );
  const slopes = [steepest(position.plus(direction.times(distance)), normal)];
  if (recipe.projection !== 'none') {
    const turned = normal.plus(direction.flatten(normal).normalize().times(distance));
    slopes.push(steepest(position, turned) * TURNING_MARGIN);
  }
  return { magnitude: maximum(sumInfluence(recipe, position, normal, gradients.reach)), slopes };
}

/** What anti-aliasing needs to know about a noise. */
export interface Character {
  /** The mean of |noise|, in standard deviations. */
  readonly meanMagnitude: number;
  /** The root-mean-square frequency on a surface, in cycles per cell. */
  readonly frequency: number;
}

const CHARACTER_POINTS = 2048;
const CHARACTER_EXTENT = 251;
const NUDGE = 1e-3;

const PLANE_POINTS = 6000;

/** The mean of |noise| on the planes across `axis` that are `offset` from the lattice's own, which are `spacing` apart. */
export function magnitudeOnPlanes(
  noise: (...values: number[]) => number,
  { axis, spacing, offset }: { axis: number; spacing: number; offset: number },
): number {
  const normal = [0, 1, 2].map((other) => Number(other === axis));
  return average(PLANE_POINTS, (point) => {
    const position = point.slice(0, 3).map((part) => part * CHARACTER_EXTENT);
    position[axis] = Math.floor(position[axis]) * spacing + offset;
    return Math.abs(noise(position[0], position[1], position[2], normal[0], normal[1], normal[2]));
  });
}

/** Measures a noise, given as a function of position and normal. */
export function measureCharacter(noise: (...values: number[]) => number): Character {
  let [magnitudes, squares, slopeSquares] = [0, 0, 0];
  for (let index = 0; index < CHARACTER_POINTS; index++) {
    const [x, y, z, normalX, normalY, normalZ] = placement(evenPoint(index + 1), CHARACTER_EXTENT);
    const value = noise(x, y, z, normalX, normalY, normalZ);
    const step = NUDGE / Math.hypot(normalX, normalY);
    const nudged = noise(x - normalY * step, y + normalX * step, z, normalX, normalY, normalZ);
    magnitudes += Math.abs(value);
    squares += value ** 2;
    slopeSquares += ((nudged - value) / NUDGE) ** 2;
  }
  if (squares === 0) return { meanMagnitude: 0, frequency: 0 };
  return {
    meanMagnitude: magnitudes / Math.sqrt(squares * CHARACTER_POINTS),
    // The slope along one tangent has half the mean square of the slope within the surface.
    frequency: Math.sqrt((2 * slopeSquares) / squares) / (2 * Math.PI),
  };
}
