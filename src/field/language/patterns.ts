/** Built-in functions that shape space and values: blends, rotations, repetition and distances. */
import { complement, dot, type Field, float, mix, smallest, sum, TINY } from '../algebra.js';
import { boxDistance } from '../compounds/box-distance.js';
import { modulo } from '../compounds/modulo.js';
import { length } from '../compounds/norm.js';
import { smoothMinimum } from '../compounds/smooth-minimum.js';
import { Vector } from '../vector.js';
import { define, each } from './define.js';
import { type Builtin, componentwise, floatOf, numbersOf, sized, type Value } from './value.js';

const pointOf = (value: Value, role = 'the position'): Vector => Vector.of(sized(value, 3, role));

function turned([x, y]: readonly Field[], degrees: Field): Field[] {
  const angle = degrees.times(Math.PI / 180);
  return [x.times(angle.cos()).minus(y.times(angle.sin())), x.times(angle.sin()).plus(y.times(angle.cos()))];
}

function aboutAxis(point: Vector, axis: number, degrees: Field): Vector {
  const [first, second] = [(axis + 1) % 3, (axis + 2) % 3];
  const [along, across] = turned([point.parts[first], point.parts[second]], degrees);
  return point.map((part, i) => (i === first ? along : i === second ? across : part));
}

/** `point` turned about x, then y, then z. */
export const rotated = (point: Vector, degrees: readonly Field[]): Vector =>
  degrees.reduce((each, angle, axis) => aboutAxis(each, axis, angle), point);

function rotate([position, degrees, axis]: readonly Value[]): Value {
  if (numbersOf(position).length === 2 && !axis) return turned(numbersOf(position), floatOf(degrees, 'the angle'));
  const point = pointOf(position);
  if (!axis) return rotated(point, sized(degrees, 3, 'without an axis, the angles')).parts;
  // Rodrigues's formula.
  const unit = pointOf(axis, 'the axis').normalize();
  const angle = floatOf(degrees, 'the angle').times(Math.PI / 180);
  return point
    .times(angle.cos())
    .plus(unit.cross(point).times(angle.sin()))
    .plus(unit.times(unit.dot(point).times(complement(angle.cos())))).parts;
}

const repeated = (x: Field, period: Field): Field => modulo(x.plus(period.over(2)), period).minus(period.over(2));

function repeatAround([position, count]: readonly Value[]): Value {
  const { x, y, z } = pointOf(position);
  const angle = repeated(z.atan2(x), float(2 * Math.PI).over(floatOf(count, 'the count')));
  return [length([x, z]).times(angle.cos()), y, length([x, z]).times(angle.sin())];
}

/** A position in units of bricks. Every other course along y is shifted by half a brick. */
export function inBricks([position, size]: readonly Value[]): { places: Field[]; sizes: Field[] } {
  const parts = numbersOf(position).length === 2 ? numbersOf(position) : pointOf(position).parts;
  const sizes = componentwise([parts, size], (_, side) => side);
  const shift = modulo(parts[1].over(sizes[1]).floor(), 2).over(2);
  return { places: parts.map((part, axis) => part.over(sizes[axis]).plus(axis === 1 ? 0 : shift)), sizes };
}

function brick(values: readonly Value[]): Value {
  const { places, sizes } = inBricks(values);
  return [smallest(places.map((place, axis) => repeated(place, float(1)).abs().times(sizes[axis])))];
}

function capsuleDistance([position, from, to, radius]: readonly Value[]): Value {
  const offset = pointOf(position).minus(pointOf(from, 'each end'));
  const axis = pointOf(to, 'each end').minus(pointOf(from, 'each end'));
  const share = offset.dot(axis).over(axis.dot(axis).max(TINY)).clamp();
  return [offset.minus(axis.times(share)).length().minus(floatOf(radius, 'the radius'))];
}

function coneDistance([position, radius, height]: readonly Value[]): Value {
  const { x, y, z } = pointOf(position);
  const [base, tall] = [floatOf(radius, 'the radius'), floatOf(height, 'the height')];
  const side = dot([length([x, z]).minus(base), y], [tall, base]).over(length([tall, base]));
  return [side.max(y.negate())];
}

export const PATTERNS: readonly Builtin[] = [
  each(
    'remap(x, from_low, from_high, to_low, to_high)',
    'x, carried from one range to another, and not clamped',
    (x, a, b, c, d) => mix(c, d, x.minus(a).over(b.minus(a))),
  ),
  each('saturate(x)', 'x, kept between 0 and 1', (x) => x.clamp()),
  each('smin(a, b, width)', 'the lesser, blended where the two are within the width of each other', smoothMinimum),
  each('smax(a, b, width)', 'the greater, blended likewise', (a, b, width) =>
    smoothMinimum(a.negate(), b.negate(), width).negate(),
  ),
  define(
    'rotate(q, degrees, axis)',
    'q turned about an axis. With none, a vec2 turns in its plane, and a vec3 about x, y and z by three angles',
    rotate,
    [2, 3],
  ),
  ...[...'xyz'].map((name, axis) =>
    define(
      `rotate_${name}(q, degrees)`,
      `q turned about ${name}`,
      ([position, degrees]) => aboutAxis(pointOf(position), axis, floatOf(degrees, 'the angle')).parts,
    ),
  ),
  each('repeat(q, period)', 'q from the middle of its tile, so that what is at the origin repeats', repeated),
  define(
    'repeat_around(q, count)',
    'q turned about y into the sector around +x, so that what is there repeats',
    repeatAround,
  ),
  define('checker(q)', '0 and 1 by turns, in unit cubes', ([position]) => [
    modulo(sum(numbersOf(position).map((part) => part.floor())), 2),
  ]),
  define(
    'brick(q, size)',
    'the distance to the nearest joint between bricks, whose courses are stacked along y',
    brick,
  ),
  define('sphere_distance(q, radius)', 'the signed distance to a ball', ([position, radius]) => [
    length(numbersOf(position)).minus(floatOf(radius, 'the radius')),
  ]),
  define('box_distance(q, size)', 'the same for a box of this full size', (values) => [
    boxDistance(componentwise(values, (part, side) => part.abs().minus(side.over(2)))),
  ]),
  define('cylinder_distance(q, radius, height)', 'the same for a cylinder about y', ([position, radius, height]) => {
    const { x, y, z } = pointOf(position);
    return [
      boxDistance([
        length([x, z]).minus(floatOf(radius, 'the radius')),
        y.abs().minus(floatOf(height, 'the height').over(2)),
      ]),
    ];
  }),
  define('torus_distance(q, radius, tube)', 'the same for a ring about y', ([position, radius, tube]) => {
    const { x, y, z } = pointOf(position);
    return [length([length([x, z]).minus(floatOf(radius, 'the radius')), y]).minus(floatOf(tube, 'the tube'))];
  }),
  define('capsule_distance(q, a, b, radius)', 'the same for a rod with round ends, from a to b', capsuleDistance),
  define(
    'cone_distance(q, radius, height)',
    'the same for a cone that stands on y = 0. It is too small beyond the tip and the rim',
    coneDistance,
  ),
];
