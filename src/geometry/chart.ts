/** Texture coordinates: a mesh's own, and the usual ones of other shapes. They have v up. */
import { type Field, select } from '../field/algebra.js';
import { length } from '../field/compounds/norm.js';
import { Vector } from '../field/vector.js';
import { type Box, halfSizeOf } from './box.js';

/** The coordinates at a hit on a triangle, and their gradients. */
export type Chart = readonly [u: Field, v: Field, uSlope: Vector, vSlope: Vector];

export const chartOfInputs = (input: () => Field): Chart => [input(), input(), Vector.each(input), Vector.each(input)];

/** The coordinates as fields of `position`, so that they can be differentiated. */
export function coordinatesOf([u, v, uSlope, vSlope]: Chart, position: Vector): Field[] {
  const step = position.map((part) => part.minus(part.detach()));
  return [u.plus(uSlope.dot(step)), v.plus(vSlope.dot(step))];
}

/** From 0 at the back, through ½ at +z. */
const aroundY = ({ x, z }: Vector): Field =>
  x
    .atan2(z)
    .over(2 * Math.PI)
    .plus(0.5);

/** Each face of the cube from −1 to 1 is a unit square, upright as it is seen from outside. */
function onCube(point: Vector): Field[] {
  const { x, y, z } = point;
  const size = point.abs();
  const isCap = size.y.greaterThan(size.x.max(size.z));
  const u = select(isCap, x, select(size.x.greaterThan(size.z), z.times(x.sign()).negate(), x.times(z.sign())));
  return [u, select(isCap, z.times(y.sign()).negate(), y)].map((part) => part.plus(1).over(2));
}

/** The coordinates of a shape with this name and these bounds. Any shape that has none of its own takes its box's. */
export function usualCoordinates(shape: string, bounds: Box, position: Vector): Field[] {
  const half = halfSizeOf(bounds);
  const { x, y, z } = position;
  const outward = length([x, z]);
  if (shape === 'plane') return [x, z.negate()];
  if (shape === 'sphere' || shape === 'icosphere') return [aroundY(position), y.atan2(outward).over(Math.PI).plus(0.5)];
  if (shape === 'torus')
    return [
      aroundY(position),
      y
        .atan2(outward.minus(half[0] - half[1]))
        .over(2 * Math.PI)
        .plus(0.5),
    ];
  const inBox = position.map((part, axis) => part.minus(bounds.low[axis] + half[axis]).over(half[axis] || 1));
  if (shape !== 'cylinder') return onCube(inBox);
  const isSide = outward.over(half[0]).greaterThan(inBox.y.abs());
  return onCube(inBox).map((onCap, i) => select(isSide, i === 0 ? aroundY(position) : inBox.y.plus(1).over(2), onCap));
}
