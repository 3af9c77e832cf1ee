import { type Field, select, TINY } from '../../../field/algebra.js';
import type { Vector } from '../../../field/vector.js';
import { triple } from '../../../support/schemas.js';
import type { AnalyticKind, Sighting } from './kind.js';

/** A rectangle about its place, whose sides are `across` and `up`. It shines on the side of their cross product. */
export const area: AnalyticKind = {
  isNear: true,

  boxOf({ place, across = [0, 0, 0], up = [0, 0, 0] }) {
    const corner = (sign: number) =>
      triple((axis) => place[axis] + (sign * (Math.abs(across[axis]) + Math.abs(up[axis]))) / 2);
    return { low: corner(-1), high: corner(1) };
  },

  seenFrom(position, { place, across, up }) {
    const normal = across.normalize().cross(up.normalize());
    const toCenter = place.minus(position);
    const height = toCenter.dot(normal).negate();
    const sighting = (direction: Vector, distance: Field): Sighting => {
      const falloff = select(height.greaterThan(0), height.over(distance).over(distance.squared().max(TINY)), 0);
      const pdf = select(falloff.greaterThan(0), falloff.times(across.length()).times(up.length()).reciprocal(), 0);
      return { direction, distance, falloff, pdf };
    };
    return {
      sample(point) {
        const offset = point
          ? toCenter.plus(across.times(point[0].minus(0.5))).plus(up.times(point[1].minus(0.5)))
          : toCenter;
        return sighting(offset.normalize(), offset.length());
      },
      along(direction) {
        const distance = height.over(direction.dot(normal)).negate();
        const offset = direction.times(distance).minus(toCenter);
        const [isAcross, isUp] = [across, up].map((side) => offset.dot(side).abs().atMost(side.dot(side).over(2)));
        return { ...sighting(direction, distance), isMet: height.min(distance).greaterThan(0).and(isAcross).and(isUp) };
      },
    };
  },
};
