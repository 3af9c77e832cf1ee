/** How a material's properties divide its surface between metal, glass, and paint under a gloss. */
import { complement, type Field, largest } from '../../field/algebra.js';
import { ggxAlbedo } from './albedo.js';
import { fresnelSchlick } from './fresnel.js';
import type { Bsdf } from './lobe.js';

/** A GGX surface as the viewer sees it. */
export type Facets = Pick<Bsdf, 'normal' | 'toViewer' | 'roughness'>;

export const glassShare = ({ transmission, metallic }: Bsdf): Field => transmission.times(complement(metallic));

export const paintShare = ({ transmission, metallic }: Bsdf): Field =>
  complement(transmission).times(complement(metallic));

export const viewCosine = ({ normal, toViewer }: Facets): Field => normal.dot(toViewer).max(0);

/**
 * The Fresnel term of facets that reflect `headOn` at normal incidence, with the light of their further bounces added. Each
 * bounce tints that light again.
 */
export function multiplyScattered(facets: Facets, headOn: Field, cosine: Field): Field {
  const { single } = ggxAlbedo(viewCosine(facets), facets.roughness);
  return fresnelSchlick(headOn, cosine).times(headOn.times(single.reciprocal().minus(1)).plus(1));
}

/** The share of even light that such facets send to the viewer. */
export function facetAlbedo(facets: Facets, headOn: Field): Field {
  const { single, meanCosine } = ggxAlbedo(viewCosine(facets), facets.roughness);
  return multiplyScattered(facets, headOn, meanCosine).times(single);
}

/** What the gloss over the paint reflects at normal incidence, in a channel that has this `tint`. */
export function headOnReflectance({ eta }: Bsdf, tint: Field): Field {
  const plain = eta.minus(1).over(eta.plus(1)).squared();
  return tint.is(1) ? plain : plain.times(tint).min(1);
}

/** The share of even light that the gloss over the paint sends to the viewer, in its brightest channel. The paint gets the rest. */
export const glossAlbedo = (bsdf: Bsdf): Field =>
  facetAlbedo(bsdf, headOnReflectance(bsdf, largest(bsdf.specularColor.parts))).times(bsdf.specular);
