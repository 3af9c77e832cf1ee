import type { Field } from '../../../field/algebra.js';
import type { Vector } from '../../../field/vector.js';
import type { Cone } from '../cone.js';

/** How a light looks from a point: a cone of uniform radiance, which may be a single direction. */
export type Appearance = {
  readonly axis: Vector;
  /** The sine of the cone's half angle. */
  readonly edgeSine: Field;
  /** The distance to the light's centre. */
  readonly distance: Field;
  /** What the light's irradiance is multiplied by at that distance. */
  readonly falloff: Field;
};

/** One type of entry in a scene's `lights`. Each type gives `place` and `radius` its own meaning. */
export interface AnalyticKind {
  /** Set if the light can lie in front of a surface. */
  readonly isNear: boolean;
  seenFrom(position: Vector, place: Vector, radius: Field): Appearance;
  /** The distance to the light along a `direction` within its cone. */
  distanceAlong(direction: Vector, cone: Cone, toCenter: Field): Field;
}
