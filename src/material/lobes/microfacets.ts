/** The GGX microfacet distribution, whose slopes have the spread `alpha`, and Smith's masking terms for it. */
import { complement, type Field, mix, TINY } from '../../field/algebra.js';
import type { Vector } from '../../field/vector.js';
import { aroundAxis } from '../../geometry/basis.js';
import type { SamplePoint } from '../sample-point.js';

/** The normal distribution function D: the area of microfacets that face `facet`, per solid angle and surface area. */
export function ggxDistribution(normal: Vector, facet: Vector, alpha: Field): Field {
  // The sine comes from the cross product, since 1 − cos² has no digits left near the peak.
  const sine = normal.cross(facet);
  const spread = sine.dot(sine).plus(alpha.times(normal.dot(facet)).squared());
  return alpha
    .over(spread.max(TINY))
    .squared()
    .times(1 / Math.PI);
}

/** The root in Smith's Λ, which is (1 + 2Λ) times the cosine. */
const smithRoot = (cosine: Field, alpha: Field): Field => mix(alpha.squared(), 1, cosine.squared()).sqrt();

/** Smith's masking term G₁, divided by the viewer's cosine. */
export const smithMasking = (viewCosine: Field, alpha: Field): Field =>
  viewCosine.plus(smithRoot(viewCosine, alpha)).reciprocal().times(2);

/** Smith's height-correlated masking and shadowing term G₂, divided by both cosines. */
export function smithMaskingShadowing(lightCosine: Field, viewCosine: Field, alpha: Field): Field {
  return lightCosine
    .times(smithRoot(viewCosine, alpha))
    .plus(viewCosine.times(smithRoot(lightCosine, alpha)))
    .max(TINY)
    .reciprocal()
    .times(2);
}

/** Samples the distribution of visible normals: "Sampling Visible GGX Normals with Spherical Caps", Dupuy and Benyoub. */
export function sampleVisibleNormal(
  normal: Vector,
  toViewer: Vector,
  alpha: Field,
  [height, turn]: SamplePoint,
): Vector {
  const stretched = (vector: Vector): Vector =>
    vector
      .flatten(normal)
      .times(alpha)
      .plus(normal.times(vector.dot(normal)))
      .normalize();
  const view = stretched(toViewer);
  const rise = complement(height).times(view.dot(normal).plus(1)).minus(view.dot(normal));
  return stretched(aroundAxis(normal, rise, complement(rise.squared()).max(0).sqrt(), turn).plus(view));
}

export const reflected = (toViewer: Vector, facet: Vector): Vector =>
  facet.times(facet.dot(toViewer).times(2)).minus(toViewer);
