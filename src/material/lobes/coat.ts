/** glTF's clear coat: a GGX gloss with an index of 1.5 over all the other lobes, which get the light that it does not reflect. */
import { complement, type Field, float, mix, select } from '../../field/algebra.js';
import { Vector } from '../../field/vector.js';
import { type Facets, facetAlbedo, multiplyScattered } from './layering.js';
import type { Bsdf, Lobe } from './lobe.js';
import { reflectionOf, sampleReflection } from './reflection.js';

const HEAD_ON = 0.04;

const facetsOf = ({ coatNormal, toViewer, coatRoughness }: Bsdf): Facets => ({
  normal: coatNormal,
  toViewer,
  roughness: coatRoughness,
});

const albedoOf = (bsdf: Bsdf): Field => facetAlbedo(facetsOf(bsdf), float(HEAD_ON));

export const coat: Lobe = {
  causes: ['coat'],
  isPresent: (bsdf) => bsdf.coat.greaterThan(0),
  samplingWeight: (bsdf) => albedoOf(bsdf).times(bsdf.coat).sqrt(),
  transmittance: (bsdf) => bsdf.coatColor.map((tint) => mix(1, tint.times(complement(albedoOf(bsdf))), bsdf.coat)),

  evaluate(bsdf, direction) {
    const { value, pdf, cosine } = reflectionOf(facetsOf(bsdf), direction);
    const reflectance = multiplyScattered(facetsOf(bsdf), float(HEAD_ON), cosine).times(bsdf.coat);
    // The side of the bumped normal tells reflection from transmission, for every lobe.
    const isAbove = select(bsdf.normal.dot(direction).greaterThan(0), 1, 0);
    return { value: Vector.all(reflectance.times(value).times(isAbove)), pdf: pdf.times(isAbove) };
  },

  sample(bsdf, point) {
    const direction = sampleReflection(facetsOf(bsdf), point);
    const isBlocked = direction.dot(bsdf.coatNormal).min(direction.dot(bsdf.normal)).atMost(0);
    return { direction, roughness: bsdf.coatRoughness, isBlocked };
  },
};
