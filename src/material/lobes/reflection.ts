/** Reflection from GGX facets, before any Fresnel term. */
import { type Field, select } from '../../field/algebra.js';
import type { Vector } from '../../field/vector.js';
import type { SamplePoint } from '../sample-point.js';
import { type Facets, viewCosine } from './layering.js';
import { ggxDistribution, reflected, sampleVisibleNormal, smithMasking, smithMaskingShadowing } from './microfacets.js';

/** `value` has the light's cosine, and `cosine` is the viewer's on the facet that reflects it. */
export function reflectionOf(facets: Facets, direction: Vector): { value: Field; pdf: Field; cosine: Field } {
  const { normal, toViewer } = facets;
  const alpha = facets.roughness.squared();
  const cosine = normal.dot(direction);
  const halfway = direction.plus(toViewer).normalize();
  const density = select(cosine.greaterThan(0), ggxDistribution(normal, halfway, alpha).over(4), 0);
  const visibility = smithMaskingShadowing(cosine.max(0), viewCosine(facets), alpha).times(cosine.max(0));
  return {
    value: density.times(visibility),
    pdf: density.times(smithMasking(viewCosine(facets), alpha)),
    cosine: halfway.dot(toViewer),
  };
}

export const sampleReflection = ({ normal, toViewer, roughness }: Facets, point: SamplePoint): Vector =>
  reflected(toViewer, sampleVisibleNormal(normal, toViewer, roughness.squared(), point));
