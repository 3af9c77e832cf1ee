/**
 * Rough glass, after "Microfacet Models for Refraction through Rough Surfaces" by Walter, Marschner, Li and Torrance.
 * There, light that a facet sends to the wrong side of the surface is lost, as is light that other facets block. Here
 * the first is mirrored back and the second is kept, which stands in for further bounces between facets. So the glass
 * loses nothing, and what it scatters is exactly its sampling density.
 */
import { complement, type Field, type Mask, select, TINY } from '../../field/algebra.js';
import { Vector } from '../../field/vector.js';
import { distribution, reflected, seenShare } from './microfacets.js';

interface Boundary {
  readonly normal: Vector;
  readonly toViewer: Vector;
  readonly alpha: Field;
  /** The index of refraction beyond the surface, over that on the viewer's side. */
  readonly eta: Field;
}

/** The cosine of the refracted ray. It is 0 under total internal reflection. */
export const refractedCosine = (cosine: Field, eta: Field): Field =>
  complement(complement(cosine.squared()).over(eta.squared())).max(0).sqrt();

export function fresnel(cosine: Field, eta: Field): Field {
  const beyond = refractedCosine(cosine, eta);
  const share = (a: Field, b: Field): Field => a.minus(b).over(a.plus(b).max(TINY)).squared();
  return share(cosine, eta.times(beyond))
    .plus(share(eta.times(cosine), beyond))
    .over(2);
}

export const mirrored = (direction: Vector, normal: Vector): Vector =>
  direction.minus(normal.times(direction.dot(normal).times(2)));

/** For each unit of solid angle around `direction`. */
export function glassDensity({ normal, toViewer, alpha, eta }: Boundary, direction: Vector): Field {
  const isThrough = normal.dot(direction).lessThan(0);
  const byOneFacet = (leaving: Vector): Field => {
    const halfway = toViewer.plus(leaving.times(select(isThrough, eta, 1)));
    const facet = halfway.normalize().times(select(halfway.dot(normal).lessThan(0), -1, 1));
    const arriving = facet.dot(toViewer);
    const departing = facet.dot(leaving);
    const share = fresnel(arriving.max(0), eta);
    const refracting = complement(share)
      .times(arriving)
      .times(departing.negate().max(0))
      .times(eta.squared())
      .over(halfway.dot(halfway).max(TINY));
    return select(
      arriving.greaterThan(0),
      distribution(normal, facet, alpha).times(select(isThrough, refracting, share.over(4))),
      0,
    );
  };
  return byOneFacet(direction)
    .plus(byOneFacet(mirrored(direction, normal)))
    .times(seenShare(normal.dot(toViewer), alpha));
}

/** `choice`, from 0 to 1, decides between reflection and refraction at `facet`. */
export function glassDirection({ normal, toViewer, eta }: Boundary, facet: Vector, choice: Field): Vector {
  const cosine = facet.dot(toViewer).max(0);
  const isThrough: Mask = choice.atLeast(fresnel(cosine, eta));
  const refracted = facet
    .times(cosine.over(eta).minus(refractedCosine(cosine, eta)))
    .minus(toViewer.times(eta.reciprocal()));
  const direction = Vector.select(isThrough, refracted, reflected(toViewer, facet));
  const isAstray = normal
    .dot(direction)
    .times(select(isThrough, -1, 1))
    .lessThan(0);
  return Vector.select(isAstray, mirrored(direction, normal), direction);
}
