import { complement, type Field, float, select, TINY } from '../algebra.js';
import { applyCompound, type Compound } from '../compound.js';

/** From 1 where the two are equal to 0 where they are `width` apart. */
const nearness = (a: Field, b: Field, width: Field): Field => complement(a.minus(b).abs().over(width.max(TINY))).max(0);

const expand = ([a, b, width]: readonly Field[]): Field =>
  a.min(b).minus(nearness(a, b, width).squared().times(width.max(0)).times(0.25));

/** Inigo Quilez's quadratic blend. It rises with both values, and its slopes by them add to 1. */
const SMOOTH_MINIMUM: Compound = {
  key: 'smooth minimum',
  expand,
  partials([a, b, width]) {
    const near = nearness(a, b, width);
    const byFirst = select(a.lessThan(b), complement(near.over(2)), near.over(2));
    return [byFirst, complement(byFirst), near.times(near.minus(2)).times(0.25)];
  },
  bounds([a, b, width]) {
    const reach = width.high.max(0);
    const either = a.lipschitz.max(b.lipschitz);
    const own = select(
      a.high.plus(reach).lessThan(b.low),
      a.lipschitz,
      select(b.high.plus(reach).lessThan(a.low), b.lipschitz, either),
    );
    // An infinite end would make the blend NaN, so the sharp minimum backs each up.
    return {
      low: a.low
        .min(b.low)
        .minus(reach.times(0.25))
        .max(expand([a.low, b.low, width.high])),
      high: a.high.min(b.high).min(expand([a.high, b.high, width.low])),
      lipschitz: own.plus(width.lipschitz.times(0.25)),
    };
  },
  curvature([a, b, width]) {
    if (!width.lipschitz.is(0)) return undefined;
    const blending = a.curvature
      .max(b.curvature)
      .plus(a.lipschitz.plus(b.lipschitz).squared().over(width.low.max(0).times(2)));
    return select(
      a.high.plus(width.high).lessThan(b.low),
      a.curvature,
      select(b.high.plus(width.high).lessThan(a.low), b.curvature, blending),
    );
  },
};

export const smoothMinimum = (a: Field, b: Field, width: Field | number): Field =>
  applyCompound(SMOOTH_MINIMUM, [a, b, float(width)]);
