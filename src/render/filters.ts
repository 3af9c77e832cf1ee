/**
 * Pixel filters. Each spreads a pixel's samples in proportion to its weight, so that every sample still counts for one
 * pixel only, and a crop has the floats of the whole image.
 */
import { complement, type Field, select } from '../field/algebra.js';
import type { SamplePoint } from '../material/sample-point.js';

/** The Gaussian's deviation and the radius at which it is cut off, in pixels. */
const GAUSSIAN_DEVIATION = 0.45;
const GAUSSIAN_REACH = 1.5;

function tent(share: Field): Field {
  const signed = share.times(2).minus(1);
  return complement(complement(signed.abs()).sqrt())
    .times(select(signed.lessThan(0), -1, 1))
    .plus(0.5);
}

function gaussian([share, turn]: SamplePoint): SamplePoint {
  const within = 1 - Math.exp(-((GAUSSIAN_REACH / GAUSSIAN_DEVIATION) ** 2) / 2);
  const radius = complement(share.times(within)).log().times(-2).max(0).sqrt().times(GAUSSIAN_DEVIATION);
  const angle = turn.times(2 * Math.PI);
  return [radius.times(angle.cos()).plus(0.5), radius.times(angle.sin()).plus(0.5)];
}

/** Each filter maps a uniform point in the unit square to a place measured from the pixel's corner. */
export const FILTERS = {
  box: (point: SamplePoint): SamplePoint => point,
  tent: ([x, y]: SamplePoint): SamplePoint => [tent(x), tent(y)],
  gaussian,
};

export type FilterName = keyof typeof FILTERS;
