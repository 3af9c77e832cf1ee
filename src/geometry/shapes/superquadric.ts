import * as z from 'zod';
import { type Field, TINY } from '../../field/algebra.js';
import { norm } from '../../field/compounds/norm.js';
import { signedPower } from '../../field/compounds/signed-power.js';
import { Vector } from '../../field/vector.js';
import { centeredBox } from '../box.js';
import { defineShape } from './shape.js';

const exponent = z.number().min(0.1).max(3);
/** From here on the surface has edges where it meets the coordinate planes. */
const FIRST_CREASED_EXPONENT = 2;

/** The gradient of a norm, up to a positive factor that is 1 when `total` is the norm of `values`. */
const normGradient = (values: readonly Field[], total: Field, power: number): Field[] =>
  values.map((value) => signedPower(value.over(total.max(TINY)), power - 1));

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
      bounds: centeredBox([1, 1, 1]),
      creaseDepth: isCreased ? 0 : undefined,
    };
  },
});
