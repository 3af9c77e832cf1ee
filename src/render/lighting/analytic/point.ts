import { select } from '../../../field/algebra.js';
import { Vector } from '../../../field/vector.js';
import { Cone } from '../cone.js';
import { type AnalyticKind, boxOfBall, viewOfCone } from './kind.js';

const LEAST_DISTANCE = 1e-12;

/** A sphere, or a point if its radius is 0. Its light falls off with the square of the distance. It also shines inwards. */
export const point: AnalyticKind = {
  isNear: true,
  boxOf: boxOfBall,

  seenFrom(position, { place, radius }) {
    const toCenter = place.minus(position);
    const distance = toCenter.length();
    const isInside = distance.lessThan(radius);
    const inverseDistance = distance.max(radius).max(LEAST_DISTANCE).reciprocal();
    const axis = Vector.select(isInside, Vector.of([0, 1, 0]), toCenter.normalize());
    const cone = new Cone(axis, radius.times(inverseDistance).min(1), isInside);
    return viewOfCone(cone, inverseDistance.squared(), (direction) => {
      const across = direction.cross(toCenter);
      const halfChord = radius.squared().minus(across.dot(across)).max(0).sqrt();
      return direction
        .dot(toCenter)
        .plus(select(isInside, halfChord, halfChord.negate()))
        .max(0);
    });
  },
};
