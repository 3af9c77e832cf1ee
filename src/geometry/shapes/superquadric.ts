import * as z from 'zod';
import { type Field, float, TINY } from '../../field/algebra.js';
import { norm, normalize } from '../../field/compounds/norm.js';
import { signedPower } from '../../field/compounds/signed-power.js';
import { Vector } from '../../field/vector.js';
import { centeredBox } from '../box.js';
import { ballMeanNormal, deviationOf } from '../mean-normals/closed-forms.js';
import { defineShape } from './shape.js';

const exponent = z.number().min(0.1).max(3);
/** From here on the surface has edges where it meets the coordinate planes. */
const FIRST_CREASED_EXPONENT = 2;

/** The gradient of a norm, up to a positive factor that is 1 when `total` is the norm of `values`. */
const normGradient = (values: readonly Field[], total: Field, power: number): Field[] =>
  values.map((value) => signedPower(value.over(total.max(TINY)), power - 1));

/** An edge is made about this many cells wide, by lowering the power of the norm. */
const EDGE_WIDTH = 1.5;
/** Only near the centre is the gradient so short. */
const LEAST_GRADIENT = 1e-6;

/** `base` is positive. Unlike a general power, this has a bound on its curvature. */
function raised(base: Field, power: number): Field {
  if (Number.isInteger(power)) return base.pow(power);
  return power > 0 ? signedPower(base, power) : signedPower(base, -power).reciprocal();
}

/** The normal of a rounder superquadric, with its creases smoothed over, and as long as a ball's mean normal. */
function meanNormal(position: Vector, powers: readonly number[], cell: number): Vector {
  const [vertical, around] = powers.map((power) =>
    Math.min(power, Math.max(2, Math.round(1 + 1 / (EDGE_WIDTH * cell)))),
  );
  const squares = position.map((part) => part.squared().plus(deviationOf(float(cell)).squared()));
  const slopes = position.map((part, axis) => {
    const power = axis === 1 ? vertical : around;
    return power >= 2 ? signedPower(part, power - 1) : part.times(raised(squares.parts[axis], power / 2 - 1));
  });
  const outward = raised(norm([squares.x, squares.z], around / 2), (vertical - around) / 2);
  const direction = normalize([slopes.x.times(outward), slopes.y, slopes.z.times(outward), float(LEAST_GRADIENT)]);
  return Vector.of(direction).times(ballMeanNormal(Vector.of([1, 0, 0]), float(1), float(cell)).x);
}

/** From "Superquadrics and Angle-Preserving Transformations", Alan Barr. Its equation is a norm of a norm. */
export const superquadric = defineShape({
  summary: "Barr's family from rounded cube through sphere to star",
  keys: {
    exponents: z
      .tuple([exponent, exponent])
      .default([1, 1])
      .describe(
        'The e1 and e2 of (|x|^(2/e2) + |z|^(2/e2))^(e2/e1) + |y|^(2/e1) = 1, each from 0.1 to 3. Near 0.1 is square, 1 round, 2 pointed and 3 pinched.',
      ),
  },
  create({ exponents }, { position: { x, y, z: depth } }) {
    const [vertical, around] = exponents.map((value) => 2 / value);
    const ring = norm([x, depth], around);
    const total = vertical === around ? norm([x, y, depth], vertical) : norm([ring, y], vertical);
    const isCreased = Math.max(...exponents) >= FIRST_CREASED_EXPONENT;
    const smoothNormal = (): Vector => {
      if (vertical === around) return Vector.of([x, y, depth].map((part) => signedPower(part, vertical - 1)));
      const [outward, upward] = normGradient([ring, y], total, vertical);
      const [alongX, alongZ] = normGradient([x, depth], ring, around);
      return Vector.of([alongX.times(outward), upward, alongZ.times(outward)]);
    };
    return {
      kind: 'solid',
      field: total.minus(1),
      normal: isCreased ? undefined : smoothNormal().normalize(),
      meanNormal: (cell) => meanNormal(Vector.of([x, y, depth]), [vertical, around], cell),
      bounds: centeredBox([1, 1, 1]),
      creaseDepth: isCreased ? 0 : undefined,
    };
  },
});
