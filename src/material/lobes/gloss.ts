/** GGX reflection with multiple scattering, from the gloss over paint and from metal, which tints it. */
import { complement, type Field, largest, type Mask } from '../../field/algebra.js';
import { variables } from '../../field/kernel/signature.js';
import { vectorVariable, when } from '../../field/kernel/statements.js';
import type { Vector } from '../../field/vector.js';
import { anisotropicPdf, sampleAnisotropic } from './anisotropy.js';
import { facetAlbedo, glassShare, headOnReflectance, multiplyScattered, paintShare, viewCosine } from './layering.js';
import type { Bsdf, Lobe } from './lobe.js';
import { reflectionOf, sampleReflection } from './reflection.js';

/** Blends a measure of the metal with that of the paint's gloss, given each one's reflectance at normal incidence. */
const blended = (bsdf: Bsdf, measure: (headOn: Field) => Field): Vector =>
  bsdf.color.map((tint, channel) => {
    const overPaint = measure(headOnReflectance(bsdf, bsdf.specularColor.parts[channel])).times(bsdf.specular);
    return measure(tint)
      .times(bsdf.metallic)
      .plus(overPaint.times(paintShare(bsdf)));
  });

const reflectance = (bsdf: Bsdf, cosine: Field): Vector =>
  blended(bsdf, (headOn) => multiplyScattered(bsdf, headOn, cosine));

const isAnisotropic = ({ anisotropy }: Bsdf): Mask => anisotropy.greaterThan(0);

export const gloss: Lobe = {
  causes: ['specular', 'metallic'],
  // The root picks a faint gloss more often than its energy deserves, because it carries the brightest highlights.
  samplingWeight: (bsdf) =>
    largest(reflectance(bsdf, viewCosine(bsdf)).parts)
      .sqrt()
      .times(complement(glassShare(bsdf))),

  evaluate(bsdf, direction) {
    const { value, pdf, cosine } = reflectionOf(bsdf, direction);
    const round = { value: reflectance(bsdf, cosine).times(value), pdf };
    if (bsdf.anisotropy.is(0)) return round;
    const scattering = variables(round);
    when(isAnisotropic(bsdf), () => {
      const own = anisotropicPdf(bsdf, direction);
      const albedo = blended(bsdf, (headOn) => facetAlbedo(bsdf, headOn));
      scattering.setWhere(isAnisotropic(bsdf), { value: albedo.times(own), pdf: own });
    });
    return scattering.get();
  },

  sample(bsdf, point) {
    const sampled = vectorVariable(sampleReflection(bsdf, point));
    when(isAnisotropic(bsdf), () => sampled.setWhere(isAnisotropic(bsdf), sampleAnisotropic(bsdf, point)));
    const direction = sampled.get();
    return { direction, roughness: bsdf.roughness, isBlocked: direction.dot(bsdf.normal).atMost(0) };
  },
};
