import { float } from '../../../field/algebra.js';
import { HORIZON } from '../../../geometry/world.js';
import { Cone } from '../cone.js';
import { type AnalyticKind, boxOfBall, viewOfCone } from './kind.js';

/** A distant disc. Its place is the unit vector towards it, and its radius is the sine of its angular radius. */
export const sun: AnalyticKind = {
  isNear: false,
  boxOf: boxOfBall,
  seenFrom: (_, { place, radius }) => viewOfCone(new Cone(place, radius), float(1), () => float(HORIZON)),
};
