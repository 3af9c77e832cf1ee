/** What every kind of geometry gives the renderer: two procedures in object space, and their data. */
import { type Field, integer, select } from '../field/algebra.js';
import { type OutputsOf, Signature } from '../field/kernel/signature.js';
import type { Vector } from '../field/vector.js';
import type { Box, Span } from './box.js';

/** Flags for what went wrong along a ray. */
export const FAULT = { unresolved: 1, undefinedField: 2 } as const;

/**
 * Finds the closest hit of four rays. A miss has an infinite distance. Directions need not be unit vectors. A lane with
 * a negative `far` is inactive. `far` may only cut the search short: a hit's distance must not depend on it, because
 * `far` depends on which rays share the vector. With `anyHit`, as for shadow rays, any hit within `far` will do.
 */
export const INTERSECT = new Signature(
  { data: 'uniform', origin: 'vector', direction: 'vector', far: 'float', anyHit: 'uniform' },
  { distance: 'float', primitiveId: 'integer', faults: 'integer' },
);

/**
 * Computes the surface interaction at a hit whose position is known to within `error`. `faceNormal` is the geometric
 * normal and `normal` the shading normal, and both point outwards. A spawned ray must start `clearance` from the
 * surface. If it leaves on the side that `direction` came from, it is also offset by `lift`, which avoids the shadow
 * terminator artefact.
 */
export const COMPUTE_INTERACTION = new Signature(
  { data: 'uniform', position: 'vector', direction: 'vector', primitiveId: 'integer', error: 'float' },
  { position: 'vector', faceNormal: 'vector', normal: 'vector', clearance: 'float', lift: 'vector' },
);

export interface Geometry {
  /** `intersect` and `computeInteraction` are slots in the program's function table. */
  readonly intersect: number;
  readonly computeInteraction: number;
  /** The address that both procedures receive as their `data`. */
  readonly data: number;
  /** The bounds in object space. An unbounded shape has none. */
  readonly bounds?: Box;
  /** An inline form of `intersect`, for a shape so simple that a call would double its cost. */
  inline?(origin: Vector, direction: Vector): OutputsOf<typeof INTERSECT>;
  /** The part of the `clearance` that is not due to rounding, in object space. */
  readonly spawnHeight?: number;
  /** Whether `computeInteraction` can give a `lift` other than 0. */
  readonly hasLift?: boolean;
  /** Whether `intersect` can give `faults` other than 0. */
  readonly mayFault?: boolean;
}

/** A hit at `distance`, or a miss if that is not ahead of the ray's origin. */
export const hitAt = (distance: Field): OutputsOf<typeof INTERSECT> => ({
  distance: select(distance.greaterThan(0), distance, Infinity),
  primitiveId: integer(0),
  faults: integer(0),
});

/** The first hit on a convex solid, given the interval in which the ray's line is inside it. */
export const hitOnSpan = ({ enter, leave }: Span): OutputsOf<typeof INTERSECT> =>
  hitAt(select(enter.atMost(leave), select(enter.greaterThan(0), enter, leave), Infinity));
