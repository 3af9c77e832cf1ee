/**
 * Puts the texture and the glow back. Where the filter has changed the picture by more than its grain could explain, it has
 * blurred something real, and the change is cut back, much as in James and Stein's estimator.
 */

import { type Field, select, sum, TINY } from '../../field/algebra.js';
import type { Uniform } from '../../field/kernel/lanes.js';
import { Vector } from '../../field/vector.js';
import { ALBEDO_OFFSET } from '../layers.js';
import type { Pass, Workspace } from './pass.js';
import { forEachPixel, greyAlbedoAt, type Plane, setAll, vectorAt } from './planes.js';

const RADIUS = 2;
/** A squared change of up to this many times the grain is believed in full. */
const BELIEVED = 1.25;
/** One pixel counts as at most this many times, so that a sharp detail does not leave the grain in all around it. */
const MOST_EXCESS = 90;
/** A pixel's own change counts at least this much, however calm those around it are. */
const OWN_SHARE = 0.15;

/** Only the haze in alpha has grain. What a surface covers stays covered, and where no medium is, none is put. */
function alphaRestorer(
  { input, output }: Pick<Workspace, 'input' | 'output'>,
  albedo: readonly Plane[],
): (pixel: Uniform, share: Field) => void {
  const [[coverage], [haze], [filtered]] = (['coverage', 'haze', 'hazeFiltered'] as const).map(input);
  const [alpha] = output('alpha');
  return (pixel, share) => {
    const scale = greyAlbedoAt(albedo, pixel);
    const change = filtered.at(pixel).max(0).times(scale).minus(haze.at(pixel)).times(share);
    const mayChange = change.isFinite().and(scale.greaterThan(ALBEDO_OFFSET));
    alpha.set(
      pixel,
      coverage
        .at(pixel)
        .plus(select(mayChange, change, 0))
        .min(1),
    );
  };
}

export const restore: Pass = {
  name: 'restore',
  reach: RADIUS,

  record({ input, output, spare, hasHaze }) {
    const [radiance, albedo, light, grain, filtered] = (
      ['radiance', 'guideAlbedo', 'light', 'grain', 'filtered'] as const
    ).map(input);
    const [leastGrain] = input('leastGrain');
    const denoised = output('denoised');
    const [excess] = spare(1);
    const restoreAlpha = hasHaze ? alphaRestorer({ input, output }, albedo) : undefined;
    const albedoAt = (pixel: Uniform): Vector => vectorAt(albedo, pixel).plus(ALBEDO_OFFSET);
    const changeAt = (pixel: Uniform): Vector => {
      const own = vectorAt(light, pixel);
      // A fit can undershoot beside a highlight, and light is never negative.
      const fitted = vectorAt(filtered, pixel).map((part, color) => part.max(own.parts[color].min(0)));
      return Vector.select(
        vectorAt(filtered, pixel).isFinite(),
        fitted.minus(own).times(albedoAt(pixel)),
        Vector.all(0),
      );
    };
    forEachPixel((pixel) => {
      const change = changeAt(pixel);
      const expected = sum(vectorAt(grain, pixel).times(albedoAt(pixel)).times(albedoAt(pixel)).parts);
      excess.set(pixel, change.dot(change).over(expected.max(TINY)).min(MOST_EXCESS));
    }, RADIUS);
    forEachPixel((pixel) => {
      const change = changeAt(pixel);
      const around = excess
        .sumAround(pixel, RADIUS)
        .over((2 * RADIUS + 1) ** 2)
        .max(change.dot(change).over(leastGrain.at(pixel).max(TINY)).times(OWN_SHARE));
      const share = around.over(BELIEVED).max(1).reciprocal().squared();
      const before = vectorAt(radiance, pixel);
      const hasGrain = sum(vectorAt(grain, pixel).parts).greaterThan(0);
      const after = before.plus(change.times(select(hasGrain, share, 0)));
      // Black smoke has no grain in its light, and so nothing to limit the change in its alpha.
      restoreAlpha?.(pixel, select(hasGrain, share, 1));
      setAll(denoised, pixel, Vector.select(after.isFinite(), after, before).parts);
    });
  },
};
