/** Lambertian paint, which gets the light that its gloss does not reflect. */

import { complement, type Field, float, largest, truth } from '../../field/algebra.js';
import type { Vector } from '../../field/vector.js';
import { aroundAxis } from '../../geometry/basis.js';
import type { SamplePoint } from '../sample-point.js';
import { fibreGain } from './fibres.js';
import { glossAlbedo, paintShare } from './layering.js';
import type { Bsdf, Lobe } from './lobe.js';

export const cosineHemispherePdf = (normal: Vector, direction: Vector): Field =>
  normal
    .dot(direction)
    .max(0)
    .times(1 / Math.PI);

export const sampleCosineHemisphere = (normal: Vector, [height, turn]: SamplePoint): Vector =>
  aroundAxis(normal, complement(height).sqrt(), height.sqrt(), turn);

const albedoOf = (bsdf: Bsdf): Vector => bsdf.color.times(complement(glossAlbedo(bsdf)).times(paintShare(bsdf)));

export const diffuse: Lobe = {
  causes: ['color'],
  samplingWeight: (bsdf) => largest(albedoOf(bsdf).parts),

  evaluate(bsdf, direction) {
    const pdf = cosineHemispherePdf(bsdf.normal, direction);
    return { value: albedoOf(bsdf).times(pdf.times(fibreGain(bsdf, direction))), pdf };
  },

  sample: ({ normal }, point) => ({
    direction: sampleCosineHemisphere(normal, point),
    roughness: float(1),
    isBlocked: truth(false),
  }),
};
