/** How a material's properties divide its surface between metal, glass, and paint under a clear coat. */
import { complement, type Field } from '../../field/algebra.js';
import { fresnelSchlick } from './fresnel.js';
import type { Bsdf } from './lobe.js';

export const glassShare = ({ transmission, metallic }: Bsdf): Field => transmission.times(complement(metallic));

export const paintShare = ({ transmission, metallic }: Bsdf): Field =>
  complement(transmission).times(complement(metallic));

export const viewCosine = ({ normal, toViewer }: Bsdf): Field => normal.dot(toViewer).max(0);

/** The share of light that the coat over the paint reflects. */
export function coatReflectance({ eta, specular }: Bsdf, cosine: Field): Field {
  const headOn = eta.minus(1).over(eta.plus(1)).squared();
  return fresnelSchlick(headOn, cosine).times(specular);
}
