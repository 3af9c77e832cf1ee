/**
 * Takes the texture out of the picture, which leaves its light, and estimates that light's grain. The spread of well-spread
 * samples overstates the error of their mean, and the difference of two halves is right but unsteady. So the first is
 * scaled by its ratio to the second nearby: "Robust Denoising using Feature and Color Information", Rousselle, Manzi and Zwicker.
 */

import { type Field, float, largest, select, sum, TINY } from '../../field/algebra.js';
import type { Uniform } from '../../field/kernel/lanes.js';
import { Vector } from '../../field/vector.js';
import { ALBEDO_OFFSET } from '../layers.js';
import type { Pass } from './pass.js';
import { forEachPixel, greyAlbedoAt, type Plane, setAll, spanOf, vectorAt } from './planes.js';

const RATIO_RADIUS = 4;
const GRAIN_RADIUS = 1;
/** A medium is thin if it stops less than this share of the rays. */
const THIN = 0.125;

/** A glint covers fewer pixels than this, and so lends its grain to none around it. */
const GLINT_PIXELS = 3;

/** The value that `GLINT_PIXELS` of the pixels around reach. */
function rankedAround(plane: Plane, pixel: Uniform): Field {
  let best = Array.from({ length: GLINT_PIXELS }, () => float(0));
  for (const down of spanOf(GRAIN_RADIUS)) {
    for (const right of spanOf(GRAIN_RADIUS)) {
      const value = plane.at(pixel, right, down);
      best = best.map((own, rank, all) => (rank === 0 ? own.max(value) : own.max(value).min(all[rank - 1])));
    }
  }
  return best[best.length - 1];
}

export const prepare: Pass = {
  name: 'prepare',
  reach: RATIO_RADIUS,

  record({ input, output, spare, hasHaze }) {
    const [radiance, glow, albedo, normal, variance] = (
      ['radiance', 'glow', 'guideAlbedo', 'guideNormal', 'variance'] as const
    ).map(input);
    const [light, grain, [leastGrain]] = (['light', 'grain', 'leastGrain'] as const).map(output);
    const [ratio, hasGrain, totalGrain, chance] = spare(4);
    const [rawGrain, ofCollisions] = [spare(3), spare(3)];
    if (hasHaze) {
      const [[haze], [hazeLight]] = [input('haze'), output('hazeLight')];
      forEachPixel((pixel) => hazeLight.set(pixel, haze.at(pixel).over(greyAlbedoAt(albedo, pixel))));
    }
    const scaleAt = (pixel: Uniform): Vector =>
      vectorAt(albedo, pixel).map((part) => part.plus(ALBEDO_OFFSET).reciprocal());
    forEachPixel((pixel) => {
      const scale = scaleAt(pixel);
      const bySpread = vectorAt(variance, pixel);
      const total = sum(bySpread.parts);
      setAll(light, pixel, vectorAt(radiance, pixel).minus(vectorAt(glow, pixel)).times(scale).parts);
      setAll(rawGrain, pixel, bySpread.times(scale).times(scale).parts);
      ratio.set(pixel, select(total.greaterThan(0), variance[3].at(pixel).over(total), 0));
      totalGrain.set(pixel, total);
      hasGrain.set(pixel, select(total.greaterThan(0), 1, 0));
      // Before the sky, the albedo is the chance of a collision.
      const isThin = vectorAt(normal, pixel).largestMagnitude().equals(0).and(albedo[1].at(pixel).lessThan(THIN));
      chance.set(pixel, select(isThin, albedo[1].at(pixel), 0));
      setAll(ofCollisions, pixel, Vector.select(isThin, bySpread, Vector.all(0)).parts);
    }, RATIO_RADIUS);
    forEachPixel((pixel) => {
      const share = ratio.sumAround(pixel, RATIO_RADIUS).over(hasGrain.sumAround(pixel, RATIO_RADIUS).max(TINY)).min(1);
      const meanOf = (plane: Plane): Field => plane.sumAround(pixel, GRAIN_RADIUS).over((2 * GRAIN_RADIUS + 1) ** 2);
      // In a thin medium most pixels have no collision, and so no spread. Their grain follows from their chance of one.
      const ownChance = chance.at(pixel).over(chance.sumAround(pixel, RATIO_RADIUS).max(TINY));
      const byChance = Vector.each((color) => ofCollisions[color].sumAround(pixel, RATIO_RADIUS).times(ownChance));
      const typical = rankedAround(totalGrain, pixel).max(totalGrain.at(pixel));
      leastGrain.set(pixel, typical.max(sum(byChance.parts)).times(share));
      // A pixel that happened to miss a rare light shows too little spread, so it takes that of those around it.
      const scale = scaleAt(pixel);
      const steady = byChance
        .times(scale)
        .times(scale)
        .map((part, color) => largest([part, meanOf(rawGrain[color]), rawGrain[color].at(pixel)]));
      setAll(grain, pixel, steady.times(share).parts);
    });
  },
};
