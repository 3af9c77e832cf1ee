/** One bilinear sample of one mip level, as a function that is compiled once for each image. */
import { complement, dot, type Field, float, type Mask, mix, select } from '../algebra.js';
import { FieldFunction } from '../function.js';
import { FloatTable, IntegerTable } from '../table.js';
import { ALPHA, CHANNELS, LEAST_WEIGHT, type Texels } from './texels.js';

export const WRAPS = ['repeat', 'clamp', 'mirror'] as const;
export type Wrap = (typeof WRAPS)[number];

export interface Sampler {
  /** Along u, and along v. */
  readonly wraps: readonly [Wrap, Wrap];
  /** Set if magnified texels are squares. */
  readonly isNearest?: boolean;
}

const fraction = (value: Field): Field => value.minus(value.floor());

const FOLDS: Record<Wrap, (place: Field) => Field> = {
  repeat: fraction,
  clamp: (place) => place,
  mirror: (place) => complement(fraction(place.over(2)).times(2).minus(1).abs()),
};

/** The two texels around `place` along one axis, and the share of the second. */
function neighbours(place: Field, size: Field, wrap: Wrap): { cells: Field[]; share: Field } {
  // With the constant first, NaN becomes 0 too, so no index can leave the table.
  const steps = float(0).max(FOLDS[wrap](place)).min(1).times(size).minus(0.5);
  const [first, last] = [steps.floor(), size.minus(1)];
  const cells =
    wrap === 'repeat'
      ? [select(first.lessThan(0), last, first), select(first.atLeast(last), 0, first.plus(1))]
      : [first.max(0), first.plus(1).min(last)];
  return { cells, share: steps.minus(first) };
}

export class Tap {
  /** A function has one value, so this is the channels' sum with weights. Its derivatives by those are the channels. */
  readonly function: FieldFunction;

  constructor(texels: Texels, { wraps, isNearest }: Sampler) {
    const { levels, format } = texels;
    const sizes = FloatTable.of(
      levels.map(({ width, height }) => [width, height]),
      { label: 'size' },
    );
    const starts = new IntegerTable(
      Int32Array.from(levels, ({ start }) => start),
      { label: 'start' },
    );
    const define: FieldFunction['define'] = ([weights, [u, v, level]], hints) => {
      const number = float(0)
        .max(level)
        .min(levels.length - 1)
        .floor()
        .toInteger();
      const [width, height] = sizes.at(number);
      const [across, down] = [neighbours(u, width, wraps[0]), neighbours(complement(v), height, wraps[1])];
      const [right, low] = [across, down].map(({ share }) =>
        isNearest ? select(level.greaterThan(0), share, select(share.lessThan(0.5), 0, 1)) : share,
      );
      const [[a, b], [c, d]] = down.cells.map((y) =>
        across.cells.map((x) => {
          const index = y.toInteger().times(width.toInteger()).plus(x.toInteger()).plus(starts.at(number));
          const texel = texels.at(index, Boolean(hints && 'isForShader' in hints));
          const weight = format.hasCoverage ? texel[ALPHA].plus(LEAST_WEIGHT) : 1;
          return texel.map((value, channel) => (channel < ALPHA ? value.times(weight) : value));
        }),
      );
      return dot(
        weights,
        a.map((_, i) => mix(mix(a[i], b[i], right), mix(c[i], d[i], right), low)),
      );
    };
    this.function = new FieldFunction('image', [CHANNELS, 3], define, () => ({
      magnitude: Infinity,
      lipschitzBounds: [Infinity, Infinity],
    }));
  }

  /** The channels where `needed` holds, and 0 elsewhere. With coverage, the colour is weighted by it. v runs up. */
  at(u: Field, v: Field, level: Field, needed: Mask): Field[] {
    return this.function
      .slopes([...Array.from({ length: CHANNELS }, () => float(1)), u, v, level], needed)
      .slice(0, CHANNELS);
  }
}
