/** Voronoi cells about one scattered point in each unit cube. With the default settings they are those of `cellular`. */
import { dot, type Field, float, largest, select, sum, TINY } from '../field/algebra.js';
import { applyCompound } from '../field/compound.js';
import { length } from '../field/compounds/norm.js';
import { FieldFunction } from '../field/function.js';
import { type Bounds, type Interval, interval, lipschitzOfSteps } from '../field/interval.js';
import { sizeOf } from '../support/grid.js';
import { lazy } from '../support/lazy.js';
import { searchStencil } from './families/cellular.js';
import { fractionOf } from './hash.js';
import { type Hash, hashFor, jittered } from './parts/hashes.js';
import { Lattice, stepAsField } from './parts/lattices.js';
import type { Neighbour, Stencil } from './parts/stencil.js';
import { scramble } from './random.js';
import { resolveRecipe } from './resolve.js';

/** `score` rises with the distance, and is cheaper. `stretch` is the most that a unit step can add to the distance. */
interface Metric {
  score(offset: readonly Field[]): Field;
  distanceOf(score: Field): Field;
  stretch(dimensions: number): number;
}

export const METRICS = {
  euclidean: { score: (offset) => dot(offset, offset), distanceOf: (score) => score.sqrt(), stretch: () => 1 },
  manhattan: {
    score: (offset) => sum(offset.map((part) => part.abs())),
    distanceOf: (score) => score,
    stretch: Math.sqrt,
  },
  chebyshev: {
    score: (offset) => largest(offset.map((part) => part.abs())),
    distanceOf: (score) => score,
    stretch: () => 1,
  },
} satisfies Record<string, Metric>;

export type MetricName = keyof typeof METRICS;

/** The nearest point is within this on every axis, and so is one other. */
const FARTHEST = 2;
const RANDOM_STREAM = 0x51ed270b;

/** The neighbour that `least` gave this `rank`. */
function atRank(stencil: Stencil, rank: Field): Neighbour {
  const { widths } = stencil;
  const steps = widths.map((width, axis) => {
    const count = rank
      .plus(0.5)
      .over(sizeOf(widths.slice(axis + 1)))
      .floor();
    return count.minus(count.over(width).floor().times(width)).toInteger();
  });
  return stencil.at(steps);
}

export class Cells {
  private readonly lattice: Lattice;
  private readonly hash: Hash;
  private readonly metric: Metric;
  private readonly functions = {
    rank: this.compiled('rank', 0, (search) => this.nearest(search).rank),
    distance: this.compiled('distance', 1, (search) => this.metric.distanceOf(this.nearest(search).score)),
    second: this.compiled('second', 1, (search) => this.secondAt(search)),
    border: this.compiled('border', 1, (search) => this.borderAt(search)),
  };

  constructor(
    private readonly dimensions: number,
    private readonly jitter: number,
    metric: MetricName,
  ) {
    const recipe = resolveRecipe({ preset: 'cellular', dimensions });
    this.lattice = new Lattice(recipe);
    this.hash = hashFor(recipe);
    this.metric = METRICS[metric];
  }

  measure(name: 'distance' | 'second' | 'border', position: readonly Field[]): Field {
    return this.functions[name]().call(position);
  }

  random(position: readonly Field[]): Field {
    const value = ({ point }: Neighbour): Field => fractionOf(scramble(this.hash.word(point).xor(RANDOM_STREAM)));
    return this.ofCell('random', position, value, () => interval(0, 1));
  }

  center(position: readonly Field[]): Field[] {
    const centerOf = ({ point }: Neighbour): Field[] => {
      const fromPoint = point.map(({ first, step }) => first.plus(stepAsField(step)).negate());
      return jittered(fromPoint, this.hash.word(point), this.jitter).map((part) => part.negate());
    };
    const around = ({ low, high }: Interval): Interval => interval(low.minus(FARTHEST + 1), high.plus(FARTHEST + 1));
    return position.map((_, axis) =>
      this.ofCell(
        `center ${axis}`,
        position,
        (cell) => centerOf(cell)[axis],
        (ranges) => around(ranges[axis]),
      ),
    );
  }

  /** A value that is the same throughout a cell. The border is an operand only so that bounds can tell that it is not crossed. */
  private ofCell(
    name: string,
    position: readonly Field[],
    valueIn: (cell: Neighbour) => Field,
    rangeOf: (position: readonly Bounds[]) => Interval,
  ): Field {
    return applyCompound(
      {
        key: `cell ${name} ${this.jitter}`,
        expand: ([rank, _border, ...place]) => valueIn(atRank(searchStencil(this.lattice, place), rank)),
        partials: (operands) => operands.map(() => float(0)),
        bounds: ([_rank, border, ...place]) => ({
          ...rangeOf(place),
          lipschitz: lipschitzOfSteps(border.low.greaterThan(0)),
        }),
      },
      [this.functions.rank().call(position).detach(), this.measure('border', position).detach(), ...position],
    );
  }

  private compiled(name: string, steepness: number, body: (search: Stencil) => Field): () => FieldFunction {
    return lazy(() => {
      const { dimensions } = this;
      const stretch = this.metric.stretch(dimensions);
      const limits = { magnitude: FARTHEST * stretch * Math.sqrt(dimensions), lipschitzBounds: [steepness * stretch] };
      return new FieldFunction(
        `cell:${name}`,
        [dimensions],
        ([position], hints) => body(searchStencil(this.lattice, position, hints)),
        () => limits,
      );
    });
  }

  private offsetOf({ point, offset }: Neighbour): Field[] {
    return jittered(offset, this.hash.word(point), this.jitter);
  }

  /** The least score of a point whose cell's centre is `gap` away along an axis. */
  private scoreBeyond(gap: Field): Field {
    return this.metric.score([gap.minus(this.jitter / 2)]);
  }

  private nearest(search: Stencil): { score: Field; rank: Field; offset: Field[] } {
    const [score, rank, ...offset] = search.least(
      (neighbour, own) => {
        const moved = this.offsetOf(neighbour);
        return [this.metric.score(moved), own, ...moved];
      },
      (gap) => this.scoreBeyond(gap),
    );
    return { score, rank, offset };
  }

  private leastOfOthers(
    search: Stencil,
    rank: Field,
    term: (offset: Field[]) => Field,
    leastBeyond: (gap: Field) => Field,
  ): Field {
    return search.least(
      (neighbour, own) => [select(own.equals(rank), Infinity, term(this.offsetOf(neighbour)))],
      leastBeyond,
    )[0];
  }

  private secondAt(search: Stencil): Field {
    return this.metric.distanceOf(
      this.leastOfOthers(search, this.nearest(search).rank, this.metric.score, (gap) => this.scoreBeyond(gap)),
    );
  }

  /** The distance to the nearest plane that lies halfway to another point. Other metrics have no such planes. */
  private borderAt(search: Stencil): Field {
    const { score, rank, offset } = this.nearest(search);
    if (this.metric !== METRICS.euclidean) return this.secondAt(search).minus(score).over(2);
    return this.leastOfOthers(
      search,
      rank,
      (other) =>
        dot(other, other)
          .minus(score)
          .over(
            length(other.map((part, axis) => part.minus(offset[axis])))
              .times(2)
              .max(TINY),
          ),
      (gap) => this.scoreBeyond(gap).sqrt().minus(score.sqrt()).over(2),
    );
  }
}
