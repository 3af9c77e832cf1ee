/** One lobe of the BSDF. Directions are unit vectors that point away from the surface. */
import { type Field, type Mask, select } from '../../field/algebra.js';
import type { Values } from '../../field/kernel/signature.js';
import type { Vector } from '../../field/vector.js';
import { clamped, kindsAt, type Properties } from '../properties.js';
import type { SamplePoint } from '../sample-point.js';

/** A material's properties at one hit, each clamped to its range. `normal` is on the viewer's side. */
export const BSDF_KINDS = {
  normal: 'vector',
  toViewer: 'vector',
  ...kindsAt('scattering'),
  /** The index of refraction beyond the surface, over that on the viewer's side. */
  eta: 'float',
} as const;
export type Bsdf = Values<typeof BSDF_KINDS>;

/** Sharper facets than this cannot be told apart in float32. */
const LEAST_ROUGHNESS = 0.01;
/** At an index of 1, a refracted ray would say nothing of its facet. */
export const LEAST_INDEX = 1.0005;

export function bsdfOf(
  given: Properties<'scattering' | 'hit'>,
  normal: Vector,
  toViewer: Vector,
  isInside: Mask,
): Bsdf {
  const { emission: _, ior, ...properties } = clamped(given);
  const index = ior.max(LEAST_INDEX);
  const roughness = given.roughness.clamp(LEAST_ROUGHNESS, 1);
  return { ...properties, normal, toViewer, roughness, eta: select(isInside, index.reciprocal(), index) };
}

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
  readonly causes: readonly (keyof Properties<'scattering'>)[];
  /** The chance that this lobe is sampled, before the chances of all lobes are scaled to add to 1. */
  samplingWeight(bsdf: Bsdf): Field;
  evaluate(bsdf: Bsdf, direction: Vector): Scattering;
  /** `choice` is one more random number from 0 to 1. */
  sample(bsdf: Bsdf, point: SamplePoint, choice: Field): LobeSample;
  /** A costly lobe gives the lanes that have it, and is skipped when none does. */
  isPresent?(bsdf: Bsdf): Mask;
}
