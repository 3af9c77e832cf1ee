import { type Field, float, select, TINY } from '../../field/algebra.js';
import type { Vector } from '../../field/vector.js';
import { extent, perAxis } from '../../support/schemas.js';
import { centeredBox, type Span } from '../box.js';
import { hitOnSpan } from '../geometry.js';
import { ballMeanNormal } from '../mean-normals/closed-forms.js';
import { arc, lathed } from './lathe.js';
import { type ClosedForm, defineShape } from './shape.js';

/**
 * The interval in which a line is inside a sphere, or NaN for a miss. It works from the line's closest point to the
 * centre, which stays precise for a distant origin.
 */
export function spanInBall(origin: Vector, direction: Vector, radius: Field): Span {
  const inverseSquare = direction
    .dot(direction)
    .max(TINY ** 2)
    .reciprocal();
  const middle = origin.dot(direction).times(inverseSquare).negate();
  const closest = origin.plus(direction.times(middle));
  const half = radius.squared().minus(closest.dot(closest)).sqrt().times(inverseSquare.sqrt());
  return { enter: middle.minus(half), leave: middle.plus(half) };
}

/** The square of a point's distance from the centre, less that of the radius. */
const excessOf = (point: Vector, anchor: Vector): Field => point.dot(point.plus(anchor.times(2)));

const form: ClosedForm = {
  name: 'sphere',
  intersect: (origin, direction, size) => hitOnSpan(spanInBall(origin, direction, size.x)),
  computeInteraction: (position, size) => ({
    position: position.normalize().times(size.x),
    normal: position.normalize(),
  }),
  meanNormal: (position, size, cell) => ballMeanNormal(position, size.x, cell),
};

/** A ball as measured from a point on it, which is at `anchor` from its centre. Near there it is as exact as a plane. */
export const anchoredBall: Omit<ClosedForm, 'meanNormal'> = {
  name: 'anchoredSphere',
  intersect(origin, direction, anchor) {
    const slope = origin.plus(anchor).dot(direction);
    const [excess, square] = [excessOf(origin, anchor), direction.dot(direction)];
    const root = slope.squared().minus(square.times(excess)).sqrt();
    // Each distance is found in the way that does not cancel.
    const larger = slope.plus(select(slope.lessThan(0), root.negate(), root)).negate();
    const [first, second] = [larger.over(square), excess.over(larger)];
    return hitOnSpan({ enter: first.min(second), leave: first.max(second) });
  },
  computeInteraction(position, anchor) {
    const normal = position.plus(anchor).normalize();
    return {
      position: position.minus(normal.times(excessOf(position, anchor).over(anchor.length().times(2)))),
      normal,
    };
  },
};

export const sphere = defineShape({
  summary: 'a ball about the origin',
  keys: { radius: extent.default(1).describe("The ball's radius.") },
  create: ({ radius }, { position }) => ({
    kind: 'solid',
    field: position.length().minus(radius),
    normal: position.normalize(),
    meanNormal: (cell) => ballMeanNormal(position, float(radius), float(cell)),
    bounds: centeredBox(perAxis(radius)),
    isBall: true,
    tessellate: (segments) => lathed(arc([0, 0], radius, [-0.25, 0.25], segments), segments),
    exact: { form, size: perAxis(radius) },
  }),
});
