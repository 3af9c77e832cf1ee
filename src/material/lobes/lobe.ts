/** One lobe of the BSDF. Directions are unit vectors that point away from the surface. */

import { type Field, type Mask, select } from '../../field/algebra.js';
import type { Values } from '../../field/kernel/signature.js';
import { Vector } from '../../field/vector.js';
import { perpendiculars } from '../../geometry/basis.js';
import { clamped, kindsAt, type Properties } from '../properties.js';
import type { SamplePoint } from '../sample-point.js';

/** A material's properties at one hit, each clamped to its range. `normal` is on the viewer's side, and `tangent` is a unit vector across it. */
export const BSDF_KINDS = {
  normal: 'vector',
  toViewer: 'vector',
  /** The coat fills any bumps, so its normal is the smooth surface's. */
  coatNormal: 'vector',
  ...kindsAt('scattering', 'finish'),
  /** The index of refraction beyond the surface, over that on the viewer's side. */
  eta: 'float',
} as const;
export type Bsdf = Values<typeof BSDF_KINDS>;

/** Sharper facets than this cannot be told apart in float32. */
const LEAST_ROUGHNESS = 0.01;
const STRAY_TANGENT = 1e-4;
/** At an index of 1, a refracted ray would say nothing of its facet. */
export const LEAST_INDEX = 1.0005;

/** The directions at a hit, in the space that it is shaded in. */
interface Directions {
  readonly normal: Vector;
  readonly toViewer: Vector;
  coatNormal(): Vector;
  fromObject(direction: Vector): Vector;
}

/** Where `direction` is along the normal, any tangent will do. */
const tangentAlong = (direction: Vector, normal: Vector): Vector =>
  direction.normalize().flatten(normal).plus(perpendiculars(normal)[0].times(STRAY_TANGENT)).normalize();

export function bsdfOf(
  given: Properties<'scattering' | 'finish' | 'hit'>,
  { normal, toViewer, coatNormal, fromObject }: Directions,
  isInside: Mask,
): Bsdf {
  const { emission: _, ior, ...properties } = clamped(given);
  const index = ior.max(LEAST_INDEX);
  return {
    ...properties,
    normal,
    toViewer,
    coatNormal: given.coat.is(0) ? Vector.all(0) : coatNormal(),
    tangent: given.anisotropy.is(0) ? Vector.all(0) : tangentAlong(fromObject(given.tangent), normal),
    fibreDirection: given.fibres.is(0) ? Vector.all(0) : fromObject(given.fibreDirection).normalize(),
    roughness: given.roughness.clamp(LEAST_ROUGHNESS, 1),
    coatRoughness: given.coatRoughness.clamp(LEAST_ROUGHNESS, 1),
    eta: select(isInside, index.reciprocal(), index),
  };
}

/** The BSDF with no gloss smoother than `least`. */
export const roughened = (bsdf: Bsdf, least: Field): Bsdf => ({
  ...bsdf,
  roughness: bsdf.roughness.max(least),
  coatRoughness: bsdf.coat.is(0) ? bsdf.coatRoughness : bsdf.coatRoughness.max(least),
});

export interface Scattering {
  /** The BSDF times the cosine of the light's direction. */
  readonly value: Vector;
  /** The pdf of sampling that direction, over solid angle. */
  readonly pdf: Field;
}

export interface LobeSample {
  readonly direction: Vector;
  /** How widely the lobe scatters. A diffuse lobe gives 1. */
  readonly roughness: Field;
  /** Set where the direction goes into an opaque surface, which ends the path. */
  readonly isBlocked: Mask;
}

export interface Lobe {
  /** The properties that give a surface this lobe. Where they are all 0, it scatters nothing. */
  readonly causes: readonly (keyof Properties<'scattering' | 'finish'>)[];
  /** The chance that this lobe is sampled, before the chances of all lobes are scaled to add to 1. */
  samplingWeight(bsdf: Bsdf): Field;
  evaluate(bsdf: Bsdf, direction: Vector): Scattering;
  /** `choice` is one more random number from 0 to 1. */
  sample(bsdf: Bsdf, point: SamplePoint, choice: Field): LobeSample;
  /** A layer gives the share of light that it leaves for the lobes under it. */
  transmittance?(bsdf: Bsdf): Vector;
  /** A costly lobe gives the lanes that have it, and is skipped when none does. */
  isPresent?(bsdf: Bsdf): Mask;
}
