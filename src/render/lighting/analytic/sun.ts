import { float } from '../../../field/algebra.js';
import { HORIZON } from '../../../geometry/world.js';
import type { AnalyticKind } from './kind.js';

/** A distant disc. Its place is the unit vector towards it, and its radius is the sine of its angular radius. */
export const sun: AnalyticKind = {
  isNear: false,
  seenFrom: (_, place, radius) => ({ axis: place, edgeSine: radius, distance: float(HORIZON), falloff: float(1) }),
  distanceAlong: (_direction, _cone, toCenter) => toCenter,
};
