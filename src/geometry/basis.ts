import { type Field, select } from '../field/algebra.js';
import { Vector } from '../field/vector.js';

/** Two unit vectors at right angles to `axis` and each other: "Building an Orthonormal Basis, Revisited", Duff et al. */
export function perpendiculars({ x, y, z }: Vector): [Vector, Vector] {
  const sign = select(z.lessThan(0), -1, 1);
  const scale = sign.plus(z).reciprocal().negate();
  const shared = x.times(y).times(scale);
  return [
    Vector.of([sign.times(x.squared()).times(scale).plus(1), sign.times(shared), sign.times(x).negate()]),
    Vector.of([shared, y.squared().times(scale).plus(sign), y.negate()]),
  ];
}

/** The unit vector at an angle from `axis` with this cosine and sine, and `turn` of the way round it. */
export function aroundAxis(axis: Vector, cosine: Field, sine: Field, turn: Field): Vector {
  const [first, second] = perpendiculars(axis);
  const angle = turn.times(2 * Math.PI);
  return axis.times(cosine).plus(first.times(angle.cos()).plus(second.times(angle.sin())).times(sine));
}
