/**
 * The normal of any field's surface. The gradient at the hit itself will not do. On the surface, `min` and `max` may be
 * tied and a root has no slope, and a field may also change sign by a jump, which makes a wall. So the gradient is taken
 * just before and just after the hit, and is trusted if it explains how the field changed between them. Otherwise the
 * normal comes from the field's sign alone, which is what defines the surface.
 */
import { complement, type Field, float, type Mask, select } from '../../field/algebra.js';
import { uniform } from '../../field/kernel/lanes.js';
import type { OutputsOf } from '../../field/kernel/signature.js';
import { exitUnless, forRange, loop, variable, vectorVariable, when } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import { perpendiculars } from '../basis.js';
import type { GRADIENT } from './record.js';

/** The field around a hit. */
export interface Neighborhood {
  readonly center: Vector;
  /** Far enough from `center` for rounding not to matter, and near enough for the surface to be flat. */
  readonly radius: Field;
  sample(position: Vector): OutputsOf<typeof GRADIENT>;
}

/** A change that is off by more than the gradient times this many radii is a jump. Less may be rounding, or a crease. */
const LEAST_JUMP = 4;
/** The gradients on the two sides are averaged if the cosine between them is above this. */
const LEAST_AGREEMENT = 0.9;
/** This many halvings reach the spacing of float32. */
const HALVINGS = 11;
/** Below this cosine between the axis and the normal, the three points are too nearly in line, and are found again. */
const LEAST_AXIS_COSINE = 0.5;
const MOST_SEARCHES = 2;
const MERIDIANS = [0, 1, 2].map((third) => (2 * Math.PI * third) / 3);

/** The unit vector along `gradient`, whose square may be too small or large for float32. It is NaN if there is none. */
export const directionOf = (gradient: Vector): Vector =>
  gradient.times(gradient.largestMagnitude().reciprocal()).normalize();

/** The offset at which the sign changes, on a path from the `pole` by way of the `equator` to the opposite pole. */
function crossingOnMeridian(isPast: (offset: Vector) => Mask, pole: Vector, equator: Vector): Vector {
  const offsetAt = (height: Field): Vector => pole.times(height).plus(equator.times(complement(height.abs())));
  const height = variable(float(0));
  const step = variable(float(0.5));
  forRange(uniform(HALVINGS), 1, () => {
    const change = step.get();
    height.set(height.get().plus(select(isPast(offsetAt(height.get())), change, change.negate())));
    step.set(change.over(2));
  });
  return offsetAt(height.get());
}

/**
 * The normal of the plane through three points where the sign changes, on the side of `toViewer`. In `lanes`, the sign
 * must differ between one radius towards the viewer and one radius away.
 */
function normalBySign(around: Neighborhood, toViewer: Vector, startsInside: Mask, lanes: Mask): Vector {
  const isPast = (offset: Vector): Mask => {
    const isInside = around.sample(around.center.plus(offset.times(around.radius))).value.lessThan(0);
    return startsInside.choose(isInside.not(), isInside);
  };
  const normal = vectorVariable(toViewer);
  const searching = variable(lanes);
  const searches = variable(uniform(0));
  loop(() => {
    const isSearching = searching.get();
    exitUnless(isSearching);
    exitUnless(searches.get().lessThan(MOST_SEARCHES));
    const pole = normal.get();
    const [first, second] = perpendiculars(pole);
    const [a, b, c] = MERIDIANS.map((angle) =>
      crossingOnMeridian(isPast, pole, first.times(Math.cos(angle)).plus(second.times(Math.sin(angle)))),
    );
    const found = b.minus(a).cross(c.minus(a)).normalize();
    const cosine = found.dot(pole);
    normal.setWhere(isSearching, found.times(select(cosine.lessThan(0), -1, 1)));
    searching.set(isSearching.and(cosine.abs().lessThan(LEAST_AXIS_COSINE)));
    searches.set(searches.get().plus(1));
  });
  return normal.get();
}

/** The outward unit normal where a ray along the unit vector `heading` crossed the surface. */
export function normalAtCrossing(around: Neighborhood, heading: Vector, leaves: Mask): Vector {
  const { center, radius, sample } = around;
  const before = sample(center.minus(heading.times(radius)));
  const after = sample(center.plus(heading.times(radius)));
  const [first, second] = [before, after].map(({ gradient }) => directionOf(gradient));
  const smooth = Vector.select(first.dot(second).greaterThan(LEAST_AGREEMENT), first.plus(second).normalize(), first);
  const normal = vectorVariable(Vector.select(smooth.isFinite(), smooth, heading));

  const expected = before.gradient.dot(heading).times(radius).times(2);
  const tolerance = before.gradient.largestMagnitude().times(radius).times(LEAST_JUMP);
  const isExplained = after.value.minus(before.value).minus(expected).abs().lessThan(tolerance);
  const startsInside = before.value.lessThan(0);
  const endsInside = after.value.lessThan(0);
  const isWall = startsInside.choose(endsInside.not(), endsInside).and(isExplained.not());
  when(isWall, () => normal.setWhere(isWall, normalBySign(around, heading.negate(), startsInside, isWall)));

  // Only the marcher knows for sure which side the ray came from. Beside a pole, even the gradient points inward.
  const unsigned = normal.get();
  return unsigned.times(select(unsigned.dot(heading).greaterThan(0), 1, -1).times(select(leaves, 1, -1)));
}
