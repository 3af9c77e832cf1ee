/**
 * GGX facets that are rougher along the tangent, by glTF's rule. Their albedo has too many parameters to store. So, as in rough
 * glass, light that they send into the surface is mirrored back, and light that they shadow is kept. Then none is lost.
 */
import { type Field, float, mix, select, TINY } from '../../field/algebra.js';
import { applyMatrix, applyTranspose, type Matrix, Vector } from '../../field/vector.js';
import type { SamplePoint } from '../sample-point.js';
import { mirrored } from './glass.js';
import type { Bsdf } from './lobe.js';
import { reflected, sampleVisibleNormal } from './microfacets.js';

const frameOf = ({ normal, tangent }: Bsdf): Matrix => [tangent, normal.cross(tangent), normal];

/** The spread of slopes along each axis of that frame. */
const alphasOf = ({ roughness, anisotropy }: Bsdf): Vector =>
  Vector.of([mix(roughness.squared(), 1, anisotropy.squared()), roughness.squared(), 1]);

export function anisotropicPdf(bsdf: Bsdf, direction: Vector): Field {
  const { normal, toViewer } = bsdf;
  const alphas = alphasOf(bsdf);
  const view = applyMatrix(frameOf(bsdf), toViewer);
  const density = (leaving: Vector): Field => {
    const facet = applyMatrix(frameOf(bsdf), leaving.plus(toViewer).normalize());
    const unstretched = facet.times(alphas.map((alpha) => alpha.reciprocal()));
    return select(facet.z.greaterThan(0), unstretched.dot(unstretched).squared().reciprocal(), 0);
  };
  const visibleArea = view.z.max(0).plus(view.times(alphas).length()).times(alphas.x.times(alphas.y));
  const pdf = density(direction)
    .plus(density(mirrored(direction, normal)))
    .over(visibleArea.times(2 * Math.PI).max(TINY));
  return select(normal.dot(direction).greaterThan(0), pdf, 0);
}

export function sampleAnisotropic(bsdf: Bsdf, point: SamplePoint): Vector {
  const { normal, toViewer } = bsdf;
  const stretched = (vector: Vector): Vector => vector.times(alphasOf(bsdf)).normalize();
  const view = stretched(applyMatrix(frameOf(bsdf), toViewer));
  const facet = stretched(sampleVisibleNormal(Vector.of([0, 0, 1]), view, float(1), point));
  const direction = reflected(toViewer, applyTranspose(frameOf(bsdf), facet));
  return Vector.select(normal.dot(direction).lessThan(0), mirrored(direction, normal), direction);
}
