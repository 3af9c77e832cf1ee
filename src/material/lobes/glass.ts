/**
 * Rough glass, after "Microfacet Models for Refraction through Rough Surfaces" by Walter, Marschner, Li and Torrance.
 * There, light that a facet sends to the wrong side of the surface is lost, as is light that other facets shadow. Here
 * the first is mirrored back and the second is kept, which stands in for further bounces between facets. So the glass
 * loses no energy, and its value is exactly its pdf, times its tint.
 */
import { complement, type Field, select, TINY, truth } from '../../field/algebra.js';
import { Vector } from '../../field/vector.js';
import { fresnelDielectric, refractedCosine } from './fresnel.js';
import { glassShare } from './layering.js';
import type { Bsdf, Lobe } from './lobe.js';
import { ggxDistribution, reflected, sampleVisibleNormal, smithMasking } from './microfacets.js';

/** `direction` in the mirror whose plane has this `normal`. */
export const mirrored = (direction: Vector, normal: Vector): Vector =>
  direction.minus(normal.times(direction.dot(normal).times(2)));

function glassPdf({ normal, toViewer, roughness, eta }: Bsdf, direction: Vector): Field {
  const alpha = roughness.squared();
  const isTransmitted = normal.dot(direction).lessThan(0);
  const byOneFacet = (leaving: Vector): Field => {
    const halfway = toViewer.plus(leaving.times(select(isTransmitted, eta, 1)));
    const facet = halfway.normalize().times(select(halfway.dot(normal).lessThan(0), -1, 1));
    const arrivingCosine = facet.dot(toViewer);
    const reflectance = fresnelDielectric(arrivingCosine.max(0), eta);
    const refracting = complement(reflectance)
      .times(arrivingCosine)
      .times(facet.dot(leaving).negate().max(0))
      .times(eta.squared())
      .over(halfway.dot(halfway).max(TINY));
    return select(
      arrivingCosine.greaterThan(0),
      ggxDistribution(normal, facet, alpha).times(select(isTransmitted, refracting, reflectance.over(4))),
      0,
    );
  };
  return byOneFacet(direction)
    .plus(byOneFacet(mirrored(direction, normal)))
    .times(smithMasking(normal.dot(toViewer), alpha));
}

export const glass: Lobe = {
  causes: ['transmission'],
  isPresent: (bsdf) => glassShare(bsdf).greaterThan(0),

  samplingWeight: glassShare,

  evaluate(bsdf, direction) {
    const pdf = glassPdf(bsdf, direction);
    const isReflected = bsdf.normal.dot(direction).greaterThan(0);
    // Light that goes right through an object crosses two surfaces, so each gives it the root of the colour.
    const tint = bsdf.color.map((part) => select(isReflected, 1, part.sqrt()));
    return { value: tint.times(pdf.times(glassShare(bsdf))), pdf };
  },

  sample({ normal, toViewer, roughness, eta }, point, choice) {
    const facet = sampleVisibleNormal(normal, toViewer, roughness.squared(), point);
    const cosine = facet.dot(toViewer).max(0);
    const isTransmitted = choice.atLeast(fresnelDielectric(cosine, eta));
    const refracted = facet
      .times(cosine.over(eta).minus(refractedCosine(cosine, eta)))
      .minus(toViewer.times(eta.reciprocal()));
    const direction = Vector.select(isTransmitted, refracted, reflected(toViewer, facet));
    const isAstray = normal
      .dot(direction)
      .times(select(isTransmitted, -1, 1))
      .lessThan(0);
    return {
      direction: Vector.select(isAstray, mirrored(direction, normal), direction),
      roughness,
      isBlocked: truth(false),
    };
  },
};
