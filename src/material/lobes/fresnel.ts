import { complement, type Field, mix, TINY } from '../../field/algebra.js';

/** Snell's law: the cosine of the refracted ray. It is 0 under total internal reflection. */
export const refractedCosine = (cosine: Field, eta: Field): Field =>
  complement(complement(cosine.squared()).over(eta.squared())).max(0).sqrt();

/** The Fresnel reflectance of a dielectric, for unpolarised light. */
export function fresnelDielectric(cosine: Field, eta: Field): Field {
  const transmittedCosine = refractedCosine(cosine, eta);
  const reflectance = (a: Field, b: Field): Field => a.minus(b).over(a.plus(b).max(TINY)).squared();
  const perpendicular = reflectance(cosine, eta.times(transmittedCosine));
  const parallel = reflectance(eta.times(cosine), transmittedCosine);
  return perpendicular.plus(parallel).over(2);
}

const schlickWeight = (cosine: Field): Field => complement(cosine.clamp()).pow(5);

/** Schlick's approximation of the Fresnel reflectance, from that at normal incidence. */
export const fresnelSchlick = (headOn: Field, cosine: Field): Field => mix(headOn, 1, schlickWeight(cosine));
