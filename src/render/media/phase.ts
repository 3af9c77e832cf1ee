/** The phase function of "Diffuse Radiation in the Galaxy", by Henyey and Greenstein. Positive anisotropy scatters forwards. */
import { complement, type Field } from '../../field/algebra.js';
import type { Vector } from '../../field/vector.js';
import { aroundAxis } from '../../geometry/basis.js';
import type { SamplePoint } from '../../material/sample-point.js';

/** The phase function, which is its own pdf. `cosine` is that of the angle by which a path turns. */
export function phasePdf(anisotropy: Field, cosine: Field): Field {
  const squaredGap = complement(anisotropy.abs())
    .squared()
    .plus(anisotropy.abs().minus(anisotropy.times(cosine)).max(0).times(2));
  return complement(anisotropy.squared()).over(squaredGap.times(squaredGap.sqrt()).times(4 * Math.PI));
}

/** The direction in which a path goes on from `heading`. */
export function samplePhase(anisotropy: Field, heading: Vector, [height, turn]: SamplePoint): Vector {
  // The inverse of the distribution, in a form that does not divide by the anisotropy.
  const even = height.times(2).minus(1);
  const scale = anisotropy.times(even).plus(1);
  const turned = even.plus(anisotropy).over(scale);
  const cosine = turned.plus(anisotropy.times(complement(turned.squared())).over(2)).clamp(-1, 1);
  return aroundAxis(heading, cosine, complement(cosine.squared()).sqrt(), turn).normalize();
}
