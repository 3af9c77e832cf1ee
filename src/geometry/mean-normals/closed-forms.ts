/**
 * The mean normals of simple shapes, as formulas. Each is smooth throughout space and never longer than 1, so it also
 * serves a displaced surface, wherever that lies.
 */
import { complement, type Field, float, product } from '../../field/algebra.js';
import { ease } from '../../field/compounds/ease.js';
import { length, normalize } from '../../field/compounds/norm.js';
import { Vector } from '../../field/vector.js';

/** The standard deviation, in cells, of a Gaussian that averages over as much surface as the pyramid does. */
const DEVIATION = 0.55;
/** How far from an edge, in cells, the face beyond it still contributes. */
const EDGE_REACH = 2;

export const deviationOf = (cell: Field): Field => cell.times(DEVIATION);

/**
 * The mean normal of a sphere or, if `offset` has two components, of a tube. On the surface its length is within 7% of
 * that under Gaussian weights, which for a sphere is coth κ − 1/κ, with κ = (radius / deviation)².
 */
export function roundMeanNormal(offset: readonly Field[], radius: Field, cell: Field): Field[] {
  const deviation = deviationOf(cell);
  const curvedAxes = offset.length - 1;
  const whenLarge = deviation;
  const whenSmall = deviation.times(deviation.over(radius)).times(Math.sqrt(3));
  const shortening = length([whenLarge, whenSmall]).times(Math.sqrt(curvedAxes));
  return normalize([...offset, shortening]).slice(0, -1);
}

/**
 * A pair of opposite faces, or a round side. `offset` is the point's offset from their middle, and `half` is their
 * distance from it.
 */
interface Walls {
  readonly offset: readonly Field[];
  readonly half: Field;
}

/**
 * The fraction of the nearby surface that belongs to each of `walls`. It depends only on which is nearest, and by how
 * much, so it is the same at any depth.
 */
export function sharesOf(walls: readonly Walls[], reach: Field): Field[] {
  const excesses = walls.map(({ offset, half }) => length([...offset, reach]).minus(length([half, reach])));
  const leadOf = (own: number, other: number): Field =>
    own < other
      ? ease(excesses[own].minus(excesses[other]).times(reach.reciprocal())).plus(1).over(2)
      : complement(leadOf(other, own));
  return walls.map((_, own) => product(walls.flatMap((_, other) => (other === own ? [] : [leadOf(own, other)]))));
}

export const edgeReachOf = (cell: Field, rounding = 0): Field => length([cell.times(EDGE_REACH), float(rounding)]);

/**
 * Runs from −1 on one of two opposite faces to 1 on the other. It is smaller where the faces are so close that they
 * cancel.
 */
export const sideOf = (offset: Field, reach: Field): Field => ease(offset.times(reach.reciprocal()).times(2));

export function boxMeanNormal(position: Vector, half: Vector, reach: Field): Vector {
  const walls = position.parts.map((part, axis) => ({ offset: [part], half: half.parts[axis] }));
  return Vector.of(sharesOf(walls, reach).map((share, axis) => share.times(sideOf(position.parts[axis], reach))));
}

export const ballMeanNormal = (position: Vector, radius: Field, cell: Field): Vector =>
  Vector.of(roundMeanNormal(position.parts, radius, cell));
