/**
 * The highlight of finished wood, after Marschner, Westin, Arbree and Moon. Each fibre under the surface reflects into a cone
 * about itself, so the highlight moves as the fibres dip and rise. Its profile here is Cauchy's and not their Gaussian,
 * because its albedo then has a closed form. The paint gives up just that much, and so keeps its colour in even light.
 */
import { complement, type Field, float } from '../../field/algebra.js';
import { length } from '../../field/compounds/norm.js';
import type { Vector } from '../../field/vector.js';
import type { Bsdf } from './lobe.js';

/** The index of the finish and the cell walls, which steepens rays on their way in. */
const INDEX = 1.55;
/** About the cosine to the normal of light that has been refracted. */
const REFRACTED_COSINE = 0.92;
/** Fibres that dip by more than this slope, as in end grain, send no highlight out. */
const STEEPEST = 3;

/** The factor by which the fibres change the light that paint scatters from `direction`. */
export function fibreGain(
  { normal, toViewer, fibres, fibreDirection, fibreRoughness }: Bsdf,
  direction: Vector,
): Field {
  if (fibres.is(0)) return float(1);
  const inSurface = fibreDirection.flatten(normal);
  const inverse = inSurface.length().max(1e-6).reciprocal();
  const dip = fibreDirection.dot(normal).times(inverse).clamp(-STEEPEST, STEEPEST);
  const viewCosine = complement(complement(normal.dot(toViewer).squared()).over(INDEX ** 2)).sqrt();
  // The peak is where the two refracted rays lean along the fibre by opposite angles.
  const peak = toViewer
    .dot(inSurface)
    .times(inverse)
    .plus(dip.times(viewCosine.plus(REFRACTED_COSINE).times(INDEX)))
    .negate();
  const width = fibreRoughness.times(INDEX);
  const profile = width.over(direction.dot(inSurface).times(inverse).minus(peak).squared().plus(width.squared()));
  // The profile's mean over the cosine-weighted hemisphere is 2 (Im √(z² − 1) − width), where z = peak + i width.
  const real = peak.squared().minus(width.squared()).minus(1);
  const mean = length([real, peak.times(width).times(2)])
    .minus(real)
    .over(2)
    .max(0)
    .sqrt()
    .minus(width)
    .times(2);
  const greatestMean = length([width, float(1)])
    .minus(width)
    .times(2);
  return complement(fibres.times(mean.minus(profile)).over(greatestMean)).max(0);
}
