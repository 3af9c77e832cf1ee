import { type Field, float, TINY } from '../../field/algebra.js';
import type { Vector } from '../../field/vector.js';
import { extent, perAxis } from '../../support/schemas.js';
import { centeredBox, type Span } from '../box.js';
import { hitOnSpan } from '../geometry.js';
import { ballMeanNormal } from '../mean-normals/closed-forms.js';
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

const form: ClosedForm = {
  name: 'sphere',
  intersect: (origin, direction, size) => hitOnSpan(spanInBall(origin, direction, size.x)),
  computeInteraction: (position, size) => ({
    position: position.normalize().times(size.x),
    normal: position.normalize(),
  }),
  meanNormal: (position, size, cell) => ballMeanNormal(position, size.x, cell),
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
    exact: { form, size: perAxis(radius) },
  }),
});
