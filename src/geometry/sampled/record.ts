/** One instance of a sampled shape in kernel memory. Its copies share its cells, and each has its own view of the camera. */

import { RecordLayout } from '../../field/kernel/layout.js';
import { FIELD_KINDS } from './field.js';

/** How closely a surface is looked at. */
export const CARE_KINDS = {
  /** Probes are at most this length and this many pixels apart along it, unless the field is too far from 0 to reach it. */
  probeLength: 'float',
  probePixels: 'float',
  /** The steepest that the field strays from a plane, as a multiple of its margin over half a cell. */
  steepness: 'float',
  /** In finding a root, a pixel counts as at most this long. */
  rootLength: 'float',
} as const;

export const SAMPLED = new RecordLayout({
  ...FIELD_KINDS,
  value: 'uniform',
  slope: 'uniform',
  shortProbe: 'uniform',
  /** The address of the shape's record for the marcher, and the slot of the interaction at a hit that is exact. */
  implicit: 'uniform',
  exactInteraction: 'uniform',
  /** The address of its hull, or 0 if only its bounds are used. */
  hull: 'uniform',
  /** The shape's number among those that are sampled, from 1. */
  number: 'integer',
  /** Cells are this wide, times a power of two. */
  unit: 'float',
  ...CARE_KINDS,
  /** For a height field, the field's rate along y, and otherwise 0. */
  rise: 'float',
  /** Whether the bounds clip the solid, as they do endless ground, so that a ray may be inside it as it enters them. */
  isCut: 'float',
  /** Set if it is opaque and the camera is outside it, so that every ray leaves it outwards, unless its field `isSudden`. */
  allowsRoughRoots: 'float',
  /** A pixel is `width` + `spread` × the length of a path from `eye`, but at most `widest`. All are in object space. */
  eye: 'vector',
  width: 'float',
  spread: 'float',
  widest: 'float',
});

/**
 * The `primitiveId` of a hit that is within a small share of a pixel of the surface, and is still to be moved on to it.
 * Above its `CROSSING_BITS` are the idle branches there.
 */
export const NEAR_CROSSING = 3;
export const CROSSING_BITS = 2;
