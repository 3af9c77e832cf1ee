/** A sample's footprint in the space of a noise's argument. */
import { dot, type Field, type Scalar, select } from '../../field/algebra.js';
import { length } from '../../field/compounds/norm.js';
import { gradient } from '../../field/derivative.js';
import { Vector } from '../../field/vector.js';

/** The axis along which a sample's footprint is thinnest. */
export interface ThinnestAxis {
  /** The footprint's extent along it, in cells. */
  readonly thickness: Field;
  /** Picks this axis's value from a list with one for each axis. */
  pick(values: readonly Scalar[]): Field;
}

export function thinnestAxis(argument: readonly Field[], position: Vector, footprint: readonly Vector[]): ThinnestAxis {
  const [first, second] = footprint.map((tangent) =>
    Vector.each((axis) => gradient(argument[axis], position).dot(tangent)).abs(),
  );
  const extents = first.plus(second);
  const { x, y, z } = extents;
  const pick = ([alongX, alongY, alongZ]: readonly Scalar[]): Field =>
    select(x.lessThan(y.min(z)), alongX, select(y.lessThan(z), alongY, alongZ)).detach();
  return { thickness: pick(extents.parts), pick };
}

/** The spacing of samples in cells, along the direction in which they are furthest apart. */
export function spacingInNoiseSpace(argument: readonly Field[], position: Vector, footprint: readonly Vector[]): Field {
  const [first, second] = footprint.map((tangent) => argument.map((part) => gradient(part, position).dot(tangent)));
  const a = dot(first, first);
  const b = dot(second, second);
  // The long axis of the ellipse that the tangents span, which is the same whichever pair spans it.
  const squaredAxis = a
    .plus(b)
    .over(2)
    .plus(length([a.minus(b).over(2), dot(first, second)]));
  return squaredAxis.sqrt().detach();
}
