/** How a material's properties divide its surface between metal, glass, and paint under a clear coat. */
import { complement, type Field } from '../../field/algebra.js';
import { ggxAlbedo } from './albedo.js';
import { fresnelSchlick } from './fresnel.js';
import type { Bsdf } from './lobe.js';

export const glassShare = ({ transmission, metallic }: Bsdf): Field => transmission.times(complement(metallic));

export const paintShare = ({ transmission, metallic }: Bsdf): Field =>
  complement(transmission).times(complement(metallic));

export const viewCosine = ({ normal, toViewer }: Bsdf): Field => normal.dot(toViewer).max(0);

const headOnReflectance = ({ eta }: Bsdf): Field => eta.minus(1).over(eta.plus(1)).squared();

/**
 * The Fresnel term of facets that reflect `headOn` at normal incidence, with the light of their further bounces added. Each
 * bounce tints that light again.
 */
export function multiplyScattered(bsdf: Bsdf, headOn: Field, cosine: Field): Field {
  const { single } = ggxAlbedo(viewCosine(bsdf), bsdf.roughness);
  return fresnelSchlick(headOn, cosine).times(headOn.times(single.reciprocal().minus(1)).plus(1));
}

/** The same for the coat over the paint. */
export const coatReflectance = (bsdf: Bsdf, cosine: Field): Field =>
  multiplyScattered(bsdf, headOnReflectance(bsdf), cosine).times(bsdf.specular);

/** The share of even light that the coat sends to the viewer. The paint gets the rest. */
export function coatAlbedo(bsdf: Bsdf): Field {
  const { single, meanCosine } = ggxAlbedo(viewCosine(bsdf), bsdf.roughness);
  return coatReflectance(bsdf, meanCosine).times(single);
}
