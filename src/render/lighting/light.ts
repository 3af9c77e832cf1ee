/** What integrators ask of a source of light. Its methods run once, while the scene compiles, and record kernel code. */
import { type Field, float, type Mask, select, TINY } from '../../field/algebra.js';
import type { Uniform } from '../../field/kernel/lanes.js';
import type { Vector } from '../../field/vector.js';
import type { SamplePoint } from '../../material/sample-point.js';
import type { Ray } from '../camera.js';
import type { PathState } from '../wave.js';

/** A point that is being lit. Only light on the side of `facing` counts, unless that is the zero vector. */
export type Viewpoint = { readonly position: Vector; readonly facing: Vector };

export interface LightSample {
  readonly direction: Vector;
  /** How far the shadow ray must get. */
  readonly distance: Field;
  /** The radiance from `direction`, divided by `pdf`. */
  readonly irradiance: Vector;
  /** The pdf over solid angle. It is infinite for a light of no size. */
  readonly pdf: Field;
  /** Set if the light casts so sharp a shadow that the terminator on a bumped surface needs softening. */
  readonly softensTerminator?: boolean;
}

/** A direction towards emissive objects, whose radiance is known only once a ray has hit one. */
export interface ObjectSample extends Pick<LightSample, 'direction' | 'distance'> {
  readonly lanes: Mask;
  /** The pdf is costly, so it is asked for only in the lanes that hit an emitter. */
  pdfWhere(lanes: Mask): Field;
}

/** The MIS weight of a light that a scattered ray has met at `distance`, and that is itself sampled with `lightPdf`. */
export type Weigh = (lightPdf: Field, distance: Field) => Field;

/** Four hits that are being lit. It traces each sample's ray, and applies the BSDF and the MIS weight. */
export interface Receiver {
  readonly position: Vector;
  /** Where reflected rays start, which is just off the surface. */
  readonly viewpoint: Viewpoint;
  readonly lanes: Mask;
  /** The random point for one of the `LIGHT_DIMENSION`s. */
  pointFor(dimension: Uniform): SamplePoint;
  addIfUnshadowed(sample: LightSample): void;
  addIfHit(sample: ObjectSample): void;
}

/** All the lights of one kind in a scene. */
export interface Light {
  /** One more than the highest sampler dimension that the light uses. */
  readonly dimensions: number;
  /** Next-event estimation: it gives the receiver its samples. */
  sample(receiver: Receiver): void;
  /** For a light that is neither an object nor the sky: the MIS-weighted radiance that a ray meets within `reach`. */
  radianceAlong?(ray: PathState, reach: Field, weigh: Weigh): Vector;
  /** Set if `radianceAlong` can find light in front of a surface. */
  readonly isNear?: boolean;
  /** For the light that samples emissive objects: the pdf of `direction`, in `lanes`. */
  emitterPdf?(viewpoint: Viewpoint, direction: Vector, lanes: Mask): Field;
  /** Set if a pdf depends on the way that the lit surface faces, which paths must then remember. */
  readonly usesFacing?: boolean;
}

/** What a ray that hits nothing sees. */
export interface Sky {
  radiance(ray: Pick<Ray, 'direction' | 'spread'>): Vector;
  /** For a sky that is also a `Light`: the pdf of sampling `direction`. */
  pdf?(direction: Vector): Field;
}

export interface Lighting {
  /** The lights that next-event estimation samples. */
  readonly lights: readonly Light[];
  readonly sky: Sky;
}

/** The sampler dimensions of each kind of light, within one bounce. Each analytic light takes one, so they come last. */
export const LIGHT_DIMENSION = { environment: 0, emitterChoice: 1, emitterDirection: 2, firstAnalytic: 3 } as const;

/** The MIS weight, by Veach's power heuristic, of a sample drawn with `pdf` that another strategy could have drawn. */
export const powerHeuristic = (pdf: Field, otherPdf: Field): Field =>
  select(otherPdf.greaterThan(0), otherPdf.over(pdf.max(TINY)).squared().plus(1).reciprocal(), 1);

/**
 * The share of a light that stays within `limit`. Under MIS, a sample's gain over the light's irradiance is at most the
 * lesser of the two pdfs. So only a small light in a sharp lobe is dimmed, whatever the scene's brightness.
 */
export const withinGain = (limit: Field, lightPdf: Field, bsdfPdf: Field): Field =>
  limit.is(Infinity) ? float(1) : limit.over(lightPdf.min(bsdfPdf).max(TINY)).min(1);
