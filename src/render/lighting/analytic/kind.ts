import { type Field, float, type Mask } from '../../../field/algebra.js';
import type { Values } from '../../../field/kernel/signature.js';
import type { Triple, Vector } from '../../../field/vector.js';
import { type Box, grown } from '../../../geometry/box.js';
import type { SamplePoint } from '../../../material/sample-point.js';
import type { Cone } from '../cone.js';

/** Where a light is, and how large. Each kind gives these its own meaning. */
export const EXTENT_KINDS = { place: 'vector', radius: 'float', across: 'vector', up: 'vector' } as const;

export interface Extent {
  readonly place: Triple;
  readonly radius: number;
  readonly across?: Triple;
  readonly up?: Triple;
}

/** One direction towards a light. */
export type Sighting = {
  readonly direction: Vector;
  readonly distance: Field;
  /** The radiance along it, divided by `pdf`, for a light of intensity 1. */
  readonly falloff: Field;
  /** The pdf over solid angle. It is infinite for a light of no size. */
  readonly pdf: Field;
};

/** How a light looks from a point. */
export interface View {
  /** A light of no size is given no point. */
  sample(point?: SamplePoint): Sighting;
  along(direction: Vector): Sighting & { readonly isMet: Mask };
}

/** One type of entry in a scene's `lights`. */
export interface AnalyticKind {
  /** Set if the light can lie in front of a surface. Otherwise its place is a direction. */
  readonly isNear: boolean;
  boxOf(extent: Extent): Box;
  seenFrom(position: Vector, extent: Values<typeof EXTENT_KINDS>): View;
}

export const boxOfBall = ({ place, radius }: Extent): Box => grown({ low: place, high: place }, radius);

/** A cone of uniform radiance. `irradiance` is what it gives to a facing surface. */
export function viewOfCone(cone: Cone, irradiance: Field, distanceAlong: (direction: Vector) => Field): View {
  const falloff = irradiance.times(cone.isWhole.choose(float(4), float(2).over(cone.edgeCosine.plus(1))));
  const towards = (direction: Vector): Sighting => ({
    direction,
    distance: distanceAlong(direction),
    falloff,
    pdf: cone.pdf,
  });
  return {
    sample: (point) => towards(point ? cone.sample(point) : cone.axis),
    along: (direction) => ({ ...towards(direction), isMet: cone.isWhole.or(cone.margin(direction).greaterThan(0)) }),
  };
}
