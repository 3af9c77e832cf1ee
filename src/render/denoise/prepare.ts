/**
 * Takes the texture out of the picture, which leaves its light, and estimates that light's grain. The spread of well-spread
 * samples overstates the error of their mean, and the difference of two halves is right but unsteady. So the first is
 * scaled by its ratio to the second nearby: "Robust Denoising using Feature and Color Information", Rousselle, Manzi and Zwicker.
 */

import { select, sum, TINY } from '../../field/algebra.js';
import { ALBEDO_OFFSET } from '../layers.js';
import type { Pass } from './pass.js';
import { forEachPixel, greyAlbedoAt, setAll, vectorAt } from './planes.js';

const RATIO_RADIUS = 4;
const GRAIN_RADIUS = 1;

export const prepare: Pass = {
  name: 'prepare',
  reach: RATIO_RADIUS,

  record({ input, output, spare, hasHaze }) {
    const [radiance, glow, albedo, variance] = (['radiance', 'glow', 'guideAlbedo', 'variance'] as const).map(input);
    const [light, grain, [leastGrain]] = (['light', 'grain', 'leastGrain'] as const).map(output);
    const [ratio, hasGrain, rootGrain, ...rawGrain] = spare(6);
    if (hasHaze) {
      const [[haze], [hazeLight]] = [input('haze'), output('hazeLight')];
      forEachPixel((pixel) => hazeLight.set(pixel, haze.at(pixel).over(greyAlbedoAt(albedo, pixel))));
    }
    forEachPixel((pixel) => {
      const scale = vectorAt(albedo, pixel).map((part) => part.plus(ALBEDO_OFFSET).reciprocal());
      const bySpread = vectorAt(variance, pixel);
      const total = sum(bySpread.parts);
      setAll(light, pixel, vectorAt(radiance, pixel).minus(vectorAt(glow, pixel)).times(scale).parts);
      setAll(rawGrain, pixel, bySpread.times(scale).times(scale).parts);
      ratio.set(pixel, select(total.greaterThan(0), variance[3].at(pixel).over(total), 0));
      rootGrain.set(pixel, total.sqrt().sqrt().sqrt());
      hasGrain.set(pixel, select(total.greaterThan(0), 1, 0));
    }, RATIO_RADIUS);
    forEachPixel((pixel) => {
      const scale = ratio.sumAround(pixel, RATIO_RADIUS).over(hasGrain.sumAround(pixel, RATIO_RADIUS).max(TINY)).min(1);
      // A pixel that happened to miss a rare light shows too little spread, so it takes that of those around it.
      const steady = rawGrain.map((plane) =>
        plane
          .sumAround(pixel, GRAIN_RADIUS)
          .over((2 * GRAIN_RADIUS + 1) ** 2)
          .max(plane.at(pixel)),
      );
      // One glint would lend its grain to all around it. It hardly moves the mean of the eighth roots.
      const typical = rootGrain.sumAround(pixel, GRAIN_RADIUS).over((2 * GRAIN_RADIUS + 1) ** 2);
      leastGrain.set(pixel, typical.max(rootGrain.at(pixel)).pow(8).times(scale));
      setAll(
        grain,
        pixel,
        steady.map((part) => part.times(scale)),
      );
    });
  },
};
