/** Ray cones, which give a noise its footprint after a bounce. A cone spans the rays of neighbouring samples. */
import { type Field, type Mask, select } from '../field/algebra.js';
import { refractedCosine } from '../material/lobes/fresnel.js';
import type { Frame, Ray } from './camera.js';
import type { SurfaceInteraction } from './surface-interaction.js';

/** The spread of one sample's cone off a diffuse surface, in radians. */
const DIFFUSE_SPREAD = 0.5;
/** Keeps a cone finite at a grazing angle. */
const LEAST_COSINE = 0.1;

/** The angle between the rays of neighbouring samples that leave a diffuse surface. */
export const diffuseSpreadFor = ({ samples }: Frame): number => DIFFUSE_SPREAD / Math.sqrt(samples);

/**
 * The cone after a smooth reflection or refraction, which the surface's curvature focuses: "Refraction Ray Cones for
 * Texture Level of Detail", Boksansky, Crassin and Akenine-Möller.
 */
export function focusedCone(
  { bsdf, width, turning }: SurfaceInteraction,
  spread: Field,
  isTransmitted: Mask,
): Pick<Ray, 'width' | 'spread'> {
  const cosine = bsdf.normal.dot(bsdf.toViewer).max(LEAST_COSINE);
  const turn = turning();
  const transmittedCosine = refractedCosine(cosine, bsdf.eta).max(LEAST_COSINE);
  const bending = cosine.over(transmittedCosine.times(bsdf.eta));
  return {
    width: width.times(select(isTransmitted, transmittedCosine.over(cosine), 1)),
    spread: select(
      isTransmitted,
      spread.times(bending).plus(turn.over(cosine).times(bending.minus(1))),
      spread.plus(turn.times(2).over(cosine)),
    ),
  };
}
