/** The working memory of one thread: a wave of rays, with a column for each thing that is known about them. */
import { type Field, float, integer } from '../field/algebra.js';
import { ColumnLayout } from '../field/kernel/layout.js';
import { Vector } from '../field/vector.js';
import type { Ray } from './camera.js';
import { STACK_KINDS, type Stack } from './media/interiors.js';
import { PASSAGE_KINDS, type Passage } from './passage-record.js';

/** The rays in a wave. They are few enough to stay in the cache, and for V8 to switch to optimised code between waves. */
export const WAVE_SIZE = 1024;
/** Columns a power of two apart would all compete for the same cache sets. */
const PADDING_ROWS = 16;
export const WAVE_ROWS = WAVE_SIZE + PADDING_ROWS;

export const RAY_KINDS = {
  origin: 'vector',
  direction: 'vector',
  width: 'float',
  spread: 'float',
  throughput: 'vector',
  pdf: 'float',
  leastRoughness: 'float',
  facing: 'vector',
  isFromMedium: 'float',
  isImmersed: 'float',
  enclosure: 'float',
  fogStart: 'float',
  isFromWalk: 'float',
  ...PASSAGE_KINDS,
  ...STACK_KINDS,
  pixelKey: 'integer',
  sample: 'integer',
  distance: 'float',
  primitiveId: 'integer',
  faults: 'integer',
  /** The address of the next ray that hit the same object, or 0. */
  next: 'integer',
  radiance: 'vector',
  unresolvedRays: 'integer',
  /** Not 0 if one of the sample's rays crossed space where an implicit field is NaN. */
  metUndefined: 'integer',
  coverage: 'float',
  albedo: 'vector',
  normal: 'vector',
  depth: 'float',
  isGuiding: 'float',
  glow: 'vector',
  guideAlbedo: 'vector',
  guideNormal: 'vector',
  guideDepth: 'float',
  haze: 'float',
  id: 'float',
  /** The share of light that the media let through on the way to the hit behind them, and that hit. */
  clearness: 'float',
  behindObject: 'integer',
  behindDistance: 'float',
  behindPrimitiveId: 'integer',
  /** Under adaptive sampling, row i has the wave's pixel i, and not anything of a ray. */
  listedPixel: 'integer',
  /** The numbers of the object that was hit and of the volume that was collided with. Only a pixel's trace writes them. */
  object: 'integer',
  volume: 'integer',
} as const;

/** A sample keeps its row for its whole path. */
export const RAYS = new ColumnLayout(RAY_KINDS, WAVE_ROWS);

export interface PathState extends Ray {
  /** The share of the radiance along this ray that reaches the camera. */
  readonly throughput: Vector;
  /** The pdf with which the BSDF sampled this ray's direction, for MIS. */
  readonly pdf: Field;
  /** Path regularisation: no later surface on the path is taken to be smoother than this. */
  readonly leastRoughness: Field;
  /** The way that the surface at its origin faces. It is kept only if a light's pdf depends on it. */
  readonly facing?: Vector;
  /** 1 if the ray comes from a collision, and 0 if from a surface. It is kept only in a scene with either medium. */
  readonly isFromMedium?: Field;
  /** 1 if the path has come into no glass since its first rough bounce, so that any glass it leaves was around that. */
  readonly isImmersed?: Field;
  /** Whether even fog has closed the path to light from outside. It is kept only if that fog has lamps in it. */
  readonly enclosure?: Field;
  /** The distance from which the ray is in the fog. It is kept only in a scene with fog and solid glass. */
  readonly fogStart?: Field;
  /** 1 if the ray starts where a walk under a surface came out. It is kept only if walks may be handed over. */
  readonly isFromWalk?: Field;
  /** It is kept only in a scene with clear glass. */
  readonly passage?: Passage;
  /** The objects that the ray is in. It is kept only if glass absorbs light or may be nested. */
  readonly stack?: Stack;
}

/** The history of a camera ray, before its first hit. */
export const freshPath = () => ({
  throughput: Vector.all(1),
  pdf: float(0),
  leastRoughness: float(0),
  radiance: Vector.all(0),
  unresolvedRays: integer(0),
  metUndefined: integer(0),
});
