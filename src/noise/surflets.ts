/**
 * A lattice noise is a sum of surflets: each nearby lattice point adds the ramp of its gradient, faded with distance.
 * Everything here is written for one lattice point. The compiler shares what points have in common and lifts it out
 * of the loops, which is why sums run over x, then y, then z.
 */
import { complement, type Field, float, type Integer, type Mask, mix, product, sum } from '../field/algebra.js';
import { curve, SMOOTHSTEP, smoothstep } from '../field/compounds/curve.js';
import { sumOver, zeroUnless } from '../field/sum.js';
import { transformByTranspose, Vector } from '../field/vector.js';
import { FALLOFFS, weightAt } from './falloffs.js';
import type { Coordinate, GradientAt } from './hashes.js';
import type { FullRecipe } from './recipe.js';

/** A lattice point adds `weight` × (its gradient · `ramp`). */
export interface Surflet {
  readonly point: readonly Coordinate[];
  readonly ramp: Vector;
  readonly weight: Field;
  /** In proportion to the variance that it adds on a plane through the sample. */
  readonly power: Field;
  /** Where this holds it adds nothing. It is false for NaN, which must reach the result. */
  readonly isOutside?: Mask;
}

type Step = Integer | number;

/** How sharply the half lattice's surflets are trimmed at the cell's far faces, to keep the noise continuous. */
const TRIM_STEEPNESS = 4;

/** Points per axis, and the distance between them. A projected surflet of any falloff reaches past the nearest cell. */
export function stencilOf({ projection, falloff }: FullRecipe): { width: number; spacing: number } {
  if (projection === 'none') return { width: 2 * FALLOFFS[falloff].reach, spacing: 1 };
  return projection === 'half' ? { width: 2, spacing: 2 } : { width: 4, spacing: 1 };
}

function locate(recipe: FullRecipe, position: Vector, steps: readonly Step[]): { point: Coordinate[]; offset: Vector } {
  const { width, spacing } = stencilOf(recipe);
  const behind = width / 2 - 1;
  const cell = position.map((part) => part.over(spacing).floor());
  const within = position.minus(cell.times(spacing));
  const shift = Vector.of(steps.map((step) => (typeof step === 'number' ? float(step) : step.toFloat())));
  return {
    point: steps.map((step, axis) => ({ first: cell.parts[axis].toInteger().plus(-behind), step })),
    offset: within.minus(shift.minus(behind).times(spacing)),
  };
}

function solidSurflet({ falloff, kernel }: FullRecipe, offset: Vector): Omit<Surflet, 'point'> {
  const shape = FALLOFFS[falloff];
  if (kernel === 'separable') {
    const weight = product(offset.parts.map((part) => weightAt(shape, part.squared())));
    return { ramp: offset, weight, power: float(0) };
  }
  const squaredDistance = offset.dot(offset);
  const isOutside = shape.nearness(squaredDistance).atMost(0);
  return { ramp: offset, weight: weightAt(shape, squaredDistance), power: float(0), isOutside };
}

/** The lattice point is moved along the normal onto the tangent plane, and counts for less the further it moved. */
function projectedSurflet(recipe: FullRecipe, offset: Vector, normal: Vector): Omit<Surflet, 'point'> {
  const shape = FALLOFFS[recipe.falloff];
  const { spacing } = stencilOf(recipe);
  const height = offset.dot(normal);
  const nearness = shape.nearness(offset.dot(offset).minus(height.squared()));
  const flatness = complement(height.abs().over(spacing)).max(0);
  const trim = (part: Field): Field => smoothstep(float(spacing).minus(part.abs()).times(TRIM_STEEPNESS));
  const trims = recipe.projection === 'half' ? offset.parts.map(trim) : [];
  const presence = product([...trims, curve(flatness, SMOOTHSTEP)]);
  const [x, y, z] = [0, 1, 2].map((axis) => Vector.each((other) => Number(other === axis)).flatten(normal));
  return {
    ramp: transformByTranspose([x, y, z], offset),
    weight: curve(nearness, shape.polynomial).times(presence),
    power: presence.times(nearness.squared()).squared(),
    isOutside: nearness.min(flatness).atMost(0),
  };
}

/** Sums `terms` over the surflets around `position`. They must vanish with a surflet's weight and power. */
export function sumSurflets(
  recipe: FullRecipe,
  position: Vector,
  normal: Vector,
  terms: (surflet: Surflet) => Field[],
): Field[] {
  const { width } = stencilOf(recipe);
  const isSmall = width === 2;
  const termsAt = (steps: readonly Step[]): Field[] => {
    const { point, offset } = locate(recipe, position, steps);
    const shape =
      recipe.projection === 'none' ? solidSurflet(recipe, offset) : projectedSurflet(recipe, offset, normal);
    const values = terms({ point, ...shape });
    return shape.isOutside && !isSmall ? zeroUnless(shape.isOutside.not(), values) : values;
  };
  const unrolled = (count: number, body: (step: Step) => Field[]): Field[] => {
    const parts = Array.from({ length: count }, (_, step) => body(step));
    return parts[0].map((_, term) => sum(parts.map((part) => part[term])));
  };
  const outer = isSmall ? unrolled : sumOver;
  return outer(width, (x) => outer(width, (y) => unrolled(width, (z) => termsAt([x, y, z]))));
}

/** With a separable falloff of reach 1, opposite weights add to 1, so the sum is Perlin's seven interpolations. */
function interpolate(recipe: FullRecipe, position: Vector, gradientAt: GradientAt): Field {
  const within = locate(recipe, position, [0, 0, 0]).offset;
  const blend = (steps: readonly number[]): Field => {
    if (steps.length === 3) {
      const { point, offset } = locate(recipe, position, steps);
      return gradientAt(point).dot(offset);
    }
    const amount = curve(within.parts[2 - steps.length], FALLOFFS[recipe.falloff].polynomial);
    return mix(blend([0, ...steps]), blend([1, ...steps]), amount);
  };
  return blend([]);
}

/** What the sum is divided by, given the total power of its surflets. */
export const evenness = (recipe: FullRecipe, power: Field): Field => (recipe.even ? power.sqrt() : float(1));

/** The noise before any scaling to a deviation. Solid recipes ignore `normal`. */
export function rawNoise(recipe: FullRecipe, gradientAt: GradientAt, position: Vector, normal: Vector): Field {
  if (recipe.kernel === 'separable' && stencilOf(recipe).width === 2) return interpolate(recipe, position, gradientAt);
  const [total, power] = sumSurflets(recipe, position, normal, (surflet) => [
    gradientAt(surflet.point).dot(surflet.ramp).times(surflet.weight),
    surflet.power,
  ]);
  return total.over(evenness(recipe, power));
}
