/** What integrators ask of a source of light. Its methods run once, while the scene compiles, and record kernel code. */
import { type Field, type Mask, select, TINY } from '../../field/algebra.js';
import type { Uniform } from '../../field/kernel/lanes.js';
import type { Vector } from '../../field/vector.js';
import type { ObjectRecord } from '../../geometry/object-record.js';
import type { World } from '../../geometry/world.js';
import type { Ray } from '../camera.js';
import type { SamplePoint } from '../sampler.js';
import type { PathState } from '../wave.js';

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

/** A direction towards an emissive object, whose radiance is known only once a ray has hit it. */
export interface ObjectSample extends Pick<LightSample, 'direction' | 'pdf'> {
  /** The object's number. */
  readonly object: Uniform;
  /** The lanes that picked this object. */
  readonly lanes: Mask;
}

/** Four hits that are being lit. It traces each sample's ray, and applies the BSDF and the MIS weight. */
export interface Receiver {
  readonly world: World;
  readonly position: Vector;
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
  radianceAlong?(ray: PathState, reach: Field): Vector;
  /** Set if `radianceAlong` can find light in front of a surface. */
  readonly isNear?: boolean;
  /** If this light samples `object`, it runs `body` with the pdf of sampling the direction of `ray`. */
  ifSampling?(object: ObjectRecord, ray: Ray, body: (pdf: Field) => void): void;
}

/** What a ray that hits nothing sees. */
export interface Sky {
  radiance(ray: Ray): Vector;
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
