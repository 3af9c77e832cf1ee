import { type Field, select, TINY } from '../../field/algebra.js';
import { isModulo } from '../../field/compounds/modulo.js';
import { gradient } from '../../field/derivative.js';
import { type Node, reachable } from '../../field/graph.js';
import { Vector } from '../../field/vector.js';

/** Each wall adds a gradient to the work at every hit. Walls past this many are shaded as the surface beside them. */
const MOST_WALLS = 64;

const fromNearestWhole = (value: Field): Field => value.minus(value.plus(0.5).floor());

/** A field that is 0 at the discontinuities of `node`, in a list that is empty if `node` is continuous. */
function wallOf(node: Node): Field[] {
  const [first, second] = node.operands as readonly Field[];
  if (node.operation === 'floor') return [fromNearestWhole(first)];
  if (isModulo(node)) return [fromNearestWhole(first.over(second))];
  return node.operation === 'less' || node.operation === 'lessOrEqual' ? [first.minus(second)] : [];
}

/**
 * The unit normal where a ray along `direction` met the surface of `field`. A field with `floor` or `?:` in it can also
 * change sign by jumping, which makes a wall. The hit is on whichever is nearest: the field's own zero, or a jump.
 */
export function normalAtHit(field: Field, position: Vector, direction: Vector): Vector {
  const candidate = (value: Field): { normal: Vector; distance: Field } => {
    const slope = gradient(value, position);
    const steepness = slope.largestMagnitude();
    return { normal: slope.times(steepness.reciprocal()), distance: value.abs().plus(TINY).over(steepness) };
  };
  const walls = [...reachable([field])].flatMap(wallOf).slice(0, MOST_WALLS).map(candidate);
  const { normal } = walls.reduce((best, wall) => {
    const isNearer = wall.distance.lessThan(best.distance);
    const facing = wall.normal.times(select(wall.normal.dot(direction).greaterThan(0), -1, 1));
    return {
      normal: Vector.select(isNearer, facing, best.normal),
      distance: select(isNearer, wall.distance, best.distance),
    };
  }, candidate(field));
  return Vector.select(normal.isFinite(), normal, direction.negate()).normalize();
}
