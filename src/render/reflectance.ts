/** The material model: a Lambertian base under a GGX gloss, which turns to tinted metal as `metallic` rises. */
import { complement, type Field, float, mix, TINY } from '../field/algebra.js';
import { curve } from '../field/compounds/curve.js';
import { vectorVariable, when } from '../field/kernel/statements.js';
import type { Vector } from '../field/vector.js';
import type { Surface } from './surface.js';

/** Below this, a point light's highlight is too small and bright to sample. */
const LEAST_ROUGHNESS = 0.04;
/** Light nearer than this cosine to the smooth normal is never dimmed for the terminator. */
const TERMINATOR_BAND = 0.5;
const TERMINATOR_EASE = [0, 1, 1, -1];

/** Schlick's share of what is not already reflected head-on. */
const grazing = (cosine: Field): Field => complement(cosine.clamp()).pow(5);

/**
 * A bump that faces the light would be lit right up to where the smooth surface's own shadow starts. This fades it
 * first: "Taming the Shadow Terminator", Matt Chiang, Yining Karl Li and Brent Burley. Without bump it is 1.
 */
function terminatorFade({ smoothNormal, shadingNormal }: Surface, toLight: Vector): Field {
  const cosine = smoothNormal.dot(toLight);
  const bumpedShare = shadingNormal.dot(toLight).times(shadingNormal.dot(smoothNormal));
  return curve(cosine.over(bumpedShare.clamp(TINY, TERMINATOR_BAND)).clamp(), TERMINATOR_EASE);
}

/** The microfacet distribution times Smith's height-correlated masking, over 4 × both cosines. */
function microfacets(normal: Vector, halfway: Vector, lightCosine: Field, viewCosine: Field, roughness: Field): Field {
  const alphaSquared = roughness.clamp(LEAST_ROUGHNESS, 1).pow(4);
  // From the cross product, since 1 − cos² has no digits left near the peak.
  const sine = normal.cross(halfway);
  const spread = sine.dot(sine).plus(alphaSquared.times(normal.dot(halfway).squared()));
  const masking = (cosine: Field): Field => mix(alphaSquared, 1, cosine.squared()).sqrt();
  const visibility = lightCosine.times(masking(viewCosine)).plus(viewCosine.times(masking(lightCosine)));
  return alphaSquared.over(
    spread
      .squared()
      .times(visibility)
      .times(2 * Math.PI)
      .max(TINY),
  );
}

function withGloss({ shadingNormal, toViewer, material }: Surface, color: Vector, toLight: Vector): Vector {
  const [specular, metallic] = [material.specular.clamp(), material.metallic.clamp()];
  const [lightCosine, viewCosine] = [toLight, toViewer].map((direction) => shadingNormal.dot(direction).max(0));
  const halfway = toLight.plus(toViewer).normalize();
  const headOn = material.ior.minus(1).over(material.ior.plus(1)).squared();
  const coat = (cosine: Field): Field => mix(headOn, 1, grazing(cosine)).times(specular);
  const facetCosine = halfway.dot(toViewer);
  const fresnel = color.map((tint) => mix(coat(facetCosine), mix(tint, 1, grazing(facetCosine)), metallic));
  const throughCoat = complement(coat(lightCosine))
    .times(complement(coat(viewCosine)))
    .times(complement(metallic));
  const gloss = fresnel.times(microfacets(shadingNormal, halfway, lightCosine, viewCosine, material.roughness));
  return color
    .times(1 / Math.PI)
    .times(throughCoat)
    .plus(gloss);
}

/** The radiance sent to the viewer for each unit of irradiance from `toLight`, measured facing the light. */
export function reflectance(surface: Surface, toLight: Vector): Vector {
  const { material, shadingNormal } = surface;
  const color = material.color.map((part) => part.max(0));
  const scattering = vectorVariable(color.times(1 / Math.PI));
  const isGlossy = material.specular.max(material.metallic).greaterThan(0);
  when(isGlossy, () => scattering.setWhere(isGlossy, withGloss(surface, color, toLight)));
  const cosine = float(0).max(shadingNormal.dot(toLight));
  return scattering.get().times(cosine.times(terminatorFade(surface, toLight)));
}
