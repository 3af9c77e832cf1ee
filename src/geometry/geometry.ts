/** What every kind of geometry gives the renderer: two procedures in object space, and their data. */
import { type Field, integer, select } from '../field/algebra.js';
import { type OutputsOf, Signature } from '../field/kernel/signature.js';
import type { Vector } from '../field/vector.js';
import type { Box, Span } from './box.js';

/** Flags for what went wrong along a ray. */
export const FAULT = { unresolved: 1, undefinedField: 2 } as const;

/**
 * The first hit of four rays, at an infinite distance for a miss. Directions need not be unit vectors. A lane with a
 * negative `far` is idle. `far` may only cut the search short: a hit's distance must not depend on it, because it
 * depends on which rays share the vector. With `anyHit`, any hit within `far` will do.
 */
export const INTERSECT = new Signature(
  { data: 'uniform', origin: 'vector', direction: 'vector', far: 'float', anyHit: 'uniform' },
  { distance: 'float', primitiveId: 'integer', faults: 'integer' },
);

/**
 * The surface at a hit that is known to within `error`. Normals point outwards and `normal` is the smooth one.
 * A ray that leaves must start `clearance` from the surface, and on the side that `direction` came from, `lift` too.
 */
export const COMPUTE_INTERACTION = new Signature(
  { data: 'uniform', position: 'vector', direction: 'vector', primitiveId: 'integer', error: 'float' },
  { position: 'vector', faceNormal: 'vector', normal: 'vector', clearance: 'float', lift: 'vector' },
);

export interface Geometry {
  /** Slots in the program's table. */
  readonly intersect: number;
  readonly computeInteraction: number;
  readonly data: number;
  /** Absent for an endless shape. */
  readonly bounds?: Box;
  /** The same as `intersect`, for a shape so simple that a call would double its cost. */
  inline?(origin: Vector, direction: Vector): OutputsOf<typeof INTERSECT>;
  /** Set unless its `lift` is always 0. */
  readonly hasLift?: boolean;
  /** Set unless its `faults` are always 0. */
  readonly mayFault?: boolean;
}

export const hitAt = (distance: Field): OutputsOf<typeof INTERSECT> => ({
  distance: select(distance.greaterThan(0), distance, Infinity),
  primitiveId: integer(0),
  faults: integer(0),
});

/** The hit on a convex solid that a ray's line is inside for `span`. */
export const hitOnSpan = ({ enter, leave }: Span): OutputsOf<typeof INTERSECT> =>
  hitAt(select(enter.atMost(leave), select(enter.greaterThan(0), enter, leave), Infinity));
