import type { AnalyticKind } from './kind.js';

const LEAST_DISTANCE = 1e-12;

/** A sphere, or a point if its radius is 0. Its light falls off with the square of the distance. */
export const point: AnalyticKind = {
  isNear: true,

  seenFrom(position, center, radius) {
    const toCenter = center.minus(position);
    const inverseDistance = toCenter.length().max(radius).max(LEAST_DISTANCE).reciprocal();
    return {
      axis: toCenter.normalize(),
      edgeSine: radius.times(inverseDistance).min(1),
      distance: toCenter.length(),
      falloff: inverseDistance.squared(),
    };
  },

  distanceAlong: (direction, cone, toCenter) =>
    toCenter.times(direction.dot(cone.axis).minus(cone.margin(direction).max(0).sqrt()).max(0)),
};
