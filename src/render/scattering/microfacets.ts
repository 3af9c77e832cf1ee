/** The GGX distribution of facets, whose slopes have the spread `alpha`. */
import { complement, type Field, mix, TINY } from '../../field/algebra.js';
import type { Vector } from '../../field/vector.js';
import { aroundAxis } from '../basis.js';
import type { SamplePoint } from '../sampler.js';

/** The area of the facets that face `facet`, for each unit of solid angle and of the surface's area. */
export function distribution(normal: Vector, facet: Vector, alpha: Field): Field {
  // From the cross product, since 1 − cos² has no digits left near the peak.
  const sine = normal.cross(facet);
  const spread = sine.dot(sine).plus(alpha.times(normal.dot(facet)).squared());
  return alpha
    .over(spread.max(TINY))
    .squared()
    .times(1 / Math.PI);
}

const hiding = (cosine: Field, alpha: Field): Field => mix(alpha.squared(), 1, cosine.squared()).sqrt();

/** Smith's share of facets that the viewer sees, over the viewer's cosine. */
export const seenShare = (viewCosine: Field, alpha: Field): Field =>
  viewCosine.plus(hiding(viewCosine, alpha)).reciprocal().times(2);

/** Smith's height-correlated share of facets that are both seen and lit, over both cosines. */
export function litShare(lightCosine: Field, viewCosine: Field, alpha: Field): Field {
  return lightCosine
    .times(hiding(viewCosine, alpha))
    .plus(viewCosine.times(hiding(lightCosine, alpha)))
    .max(TINY)
    .reciprocal()
    .times(2);
}

/** A facet in proportion to how much of it the viewer sees: "Sampling Visible GGX Normals with Spherical Caps", Dupuy and Benyoub. */
export function sampleFacet(normal: Vector, toViewer: Vector, alpha: Field, [height, turn]: SamplePoint): Vector {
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
