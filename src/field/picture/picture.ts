/** An image as a field of two coordinates. It is filtered over the ellipse of a footprint, and has derivatives and bounds. */
import { lazy } from '../../support/lazy.js';
import { complement, dot, type Field, float, type Mask, select, sum, TINY, truth } from '../algebra.js';
import { applyCompound, type Compound } from '../compound.js';
import { type Node, reachable, uniqueKey } from '../graph.js';
import { type Sampler, Tap } from './tap.js';
import { ALPHA, CHANNELS, LEAST_WEIGHT, type Texels } from './texels.js';

type Pair = readonly Field[];

/** A longer footprint than this many times its width is blurred across. */
const MOST_TAPS = 8;

/** A footprint in texels: its width, its length, and the unit vector along that. */
function ellipseOf([[u1, v1], [u2, v2]]: readonly Pair[]): { width: Field; length: Field; direction: Pair } {
  const [uu, uv, vv] = [dot([u1, u2], [u1, u2]), dot([u1, u2], [v1, v2]), dot([v1, v2], [v1, v2])];
  const largest = uu.plus(vv).over(2).plus(uu.minus(vv).over(2).squared().plus(uv.squared()).sqrt());
  const isWide = uu.greaterThan(vv);
  const axis = [select(isWide, largest.minus(vv), uv), select(isWide, uv, largest.minus(uu))];
  const scale = dot(axis, axis).sqrt().max(TINY).reciprocal();
  const length = largest.sqrt();
  const width = u1.times(v2).minus(u2.times(v1)).abs().over(length.max(TINY));
  return { width, length, direction: axis.map((part) => part.times(scale)) };
}

const added = (samples: readonly Pair[]): Field[] => samples[0].map((_, i) => sum(samples.map((sample) => sample[i])));

const pictures = new WeakMap<object, Picture>();

export class Picture {
  private readonly key = uniqueKey();
  private readonly tap: Tap;
  private readonly sizes: readonly number[];
  /** For each channel: its range, and its greatest step from a texel to the next along u and v. */
  private readonly limits = lazy(() => {
    const { width, height } = this.texels.format;
    const valueAt = this.texels.reader();
    const [lastX, lastY] = this.sizes.map((size, axis) => (this.sampler.wraps[axis] === 'repeat' ? 0 : size - 1));
    return Array.from({ length: CHANNELS }, (_, channel) => {
      const found = { low: Infinity, high: -Infinity, steps: [0, 0] };
      for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++) {
          const value = valueAt(x, y, channel);
          found.low = Math.min(found.low, value);
          found.high = Math.max(found.high, value);
          found.steps[0] = Math.max(
            found.steps[0],
            Math.abs(valueAt(x + 1 < width ? x + 1 : lastX, y, channel) - value),
          );
          found.steps[1] = Math.max(
            found.steps[1],
            Math.abs(valueAt(x, y + 1 < height ? y + 1 : lastY, channel) - value),
          );
        }
      }
      return found;
    });
  });

  /** The bounds of a picture that is still to be decoded take it to be anything from 0 to 1. */
  constructor(
    readonly texels: Texels,
    private readonly sampler: Sampler,
    private readonly isDecoded: boolean,
  ) {
    this.tap = new Tap(texels, sampler);
    this.sizes = [texels.format.width, texels.format.height];
    pictures.set(this.tap.function, this);
  }

  /** Linear red, green, blue and alpha at `place`, which has v up. `footprint` has how far that moves to the next samples. */
  at(place: Pair, footprint: readonly Pair[] = []): Field[] {
    const { sizes } = this;
    const point = place.map((part) => part.detach());
    const inTexels = footprint.map((step) => step.map((part, axis) => part.detach().times(sizes[axis])));
    const { samples, width } = inTexels.length > 0 ? this.along(point, inTexels) : this.sharp(point);
    return this.unweighted(samples).map((value, channel) => {
      const compound: Compound = {
        key: `picture ${this.key} ${channel}`,
        expand: (operands) => operands[2],
        partials: ([u, v, , blur]) => [...this.slopesAt([u, v], blur, channel), float(0), float(0)],
        bounds: (operands) => {
          const { low, high, steps } = this.isDecoded ? this.limits()[channel] : { low: 0, high: 1, steps: [1, 1] };
          const lipschitz = sum(sizes.map((size, axis) => operands[axis].lipschitz.times(steps[axis] * size)));
          return { low: float(low), high: float(high), lipschitz };
        },
      };
      return applyCompound(compound, [...place, value.detach(), width.detach()]);
    });
  }

  /** Differences across the filter's width, which do not jump from texel to texel as the true slopes do. */
  private slopesAt(place: Pair, width: Field, channel: number): Field[] {
    return this.sizes.map((size, axis) => {
      const step = width.over(size);
      const [ahead, behind] = [0.5, -0.5].map((side) => {
        const moved = place.map((part, other) => part.detach().plus(other === axis ? step.times(side) : 0));
        return this.unweighted(this.trilinear(moved, width, truth(true)))[channel];
      });
      return ahead.minus(behind).over(step);
    });
  }

  private sharp(point: Pair): { samples: Field[]; width: Field } {
    return { samples: this.trilinear(point, float(1), truth(true)), width: float(1) };
  }

  /** The mean of a row of round samples along the footprint, which stays sharp at a grazing angle. */
  private along(point: Pair, footprint: readonly Pair[]): { samples: Field[]; width: Field } {
    const ellipse = ellipseOf(footprint);
    const length = float(1)
      .max(ellipse.length)
      .min(Math.max(...this.sizes) * MOST_TAPS);
    const width = length.over(MOST_TAPS).max(1).max(ellipse.width).min(length);
    const count = length.over(width).plus(0.5).floor();
    const taps = Array.from({ length: MOST_TAPS }, (_, i) => {
      const offset = length.times(
        float(i + 0.5)
          .over(count)
          .minus(0.5),
      );
      const moved = point.map((part, axis) => part.plus(ellipse.direction[axis].times(offset).over(this.sizes[axis])));
      return this.trilinear(moved, width, i === 0 ? truth(true) : count.greaterThan(i));
    });
    return { samples: added(taps).map((total) => total.over(count)), width };
  }

  private trilinear([u, v]: Pair, width: Field, needed: Mask): Field[] {
    const ideal = width.log().times(Math.LOG2E).max(0);
    const level = ideal.floor();
    const share = ideal.minus(level);
    const finer = this.tap.at(u, v, level, needed).map((value) => value.times(complement(share)));
    if (share.is(0)) return finer;
    const coarser = this.tap.at(u, v, level.plus(1), needed.and(share.greaterThan(0)));
    return added([finer, coarser.map((value) => value.times(share))]);
  }

  private unweighted(samples: Field[]): Field[] {
    if (!this.texels.format.hasCoverage) return samples;
    return samples.map((value, channel) => (channel < ALPHA ? value.over(samples[ALPHA].plus(LEAST_WEIGHT)) : value));
  }
}

/** The pictures that `fields` look up. */
export const picturesIn = (fields: readonly Node[]): Set<Picture> =>
  new Set([...reachable(fields)].flatMap(({ detail }) => (typeof detail === 'object' && pictures.get(detail)) || []));
