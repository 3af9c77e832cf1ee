/** GGX reflection with multiple scattering, from the coat over paint and from metal, which tints it. */
import { complement, type Field, largest, select } from '../../field/algebra.js';
import type { Vector } from '../../field/vector.js';
import { coatReflectance, glassShare, multiplyScattered, paintShare, viewCosine } from './layering.js';
import type { Bsdf, Lobe } from './lobe.js';
import { ggxDistribution, reflected, sampleVisibleNormal, smithMasking, smithMaskingShadowing } from './microfacets.js';

function reflectance(bsdf: Bsdf, cosine: Field): Vector {
  const ofCoat = coatReflectance(bsdf, cosine).times(paintShare(bsdf));
  return bsdf.color.map((tint) => multiplyScattered(bsdf, tint, cosine).times(bsdf.metallic).plus(ofCoat));
}

export const gloss: Lobe = {
  causes: ['specular', 'metallic'],
  // The root picks a faint gloss more often than its energy deserves, because it carries the brightest highlights.
  samplingWeight: (bsdf) =>
    largest(reflectance(bsdf, viewCosine(bsdf)).parts)
      .sqrt()
      .times(complement(glassShare(bsdf))),

  evaluate(bsdf, direction) {
    const { normal, toViewer } = bsdf;
    const alpha = bsdf.roughness.squared();
    const cosine = normal.dot(direction);
    const halfway = direction.plus(toViewer).normalize();
    const facets = select(cosine.greaterThan(0), ggxDistribution(normal, halfway, alpha).over(4), 0);
    const visibility = smithMaskingShadowing(cosine.max(0), viewCosine(bsdf), alpha).times(cosine.max(0));
    return {
      value: reflectance(bsdf, halfway.dot(toViewer)).times(facets.times(visibility)),
      pdf: facets.times(smithMasking(viewCosine(bsdf), alpha)),
    };
  },

  sample({ normal, toViewer, roughness }, point) {
    const direction = reflected(toViewer, sampleVisibleNormal(normal, toViewer, roughness.squared(), point));
    return { direction, roughness, isBlocked: direction.dot(normal).atMost(0) };
  },
};
