/**
 * The lattice points around a sample. A noise is written for one point: the compiler shares what points have in common
 * and lifts it out of the loops, which is why they run over x, then y, then z.
 */

import {
  complement,
  type Field,
  integer,
  type Mask,
  mix,
  product,
  select,
  smallest,
  sum,
} from '../../field/algebra.js';
import { axisLabel, named, namedByAxis } from '../../field/graph.js';
import { addUnless, leastOver, sumOver } from '../../field/sum.js';
import { sizeOf } from '../../support/grid.js';
import type { CodegenHints } from '../codegen-hints.js';
import { type Lattice, type LatticePoint, type Step, stepAsField } from './lattices.js';

export interface Neighbour {
  readonly point: LatticePoint;
  /** From the lattice point to the sample. */
  readonly offset: readonly Field[];
}

/** What one neighbour adds to each of several sums. */
export interface Contribution {
  readonly terms: readonly Field[];
  /** Where this mask holds, the terms are 0 and are skipped. It is false for NaN, which must reach the result. */
  readonly isOutside?: Mask;
}

/** How far a point's influence extends along a vector, in multiples of that vector's length. */
export type Reach = (direction: readonly number[]) => number;

export const ballReach =
  (radius: number): Reach =>
  (direction) =>
    radius * Math.hypot(...direction);

export const cubeReach =
  (halfSide: number): Reach =>
  (direction) =>
    halfSide * direction.reduce((total, part) => total + Math.abs(part), 0);

/** Up to this many points are written out with no loop. */
const MOST_UNROLLED = 16;
/** In a stencil of more points than this, most are out of reach. */
const MOST_DENSE = 64;
const ROUNDING = 1e-9;
/** More than the rounding of a distance in float32. */
const GAP_SLACK = 1e-4;

const listed = <T>(count: number, body: (step: number) => T): T[] =>
  Array.from({ length: count }, (_, step) => body(step));

/** Adds the contributions one after another, so that few values are alive at once. */
const addUp = (parts: readonly Contribution[], isOftenNeeded = false): Field[] =>
  parts.reduce<Field[]>(
    (totals, { terms, isOutside }) =>
      isOutside
        ? addUnless(isOutside, terms, totals, isOftenNeeded)
        : terms.map((term, i) => totals[i]?.plus(term) ?? term),
    [],
  );

const leastOf = (parts: readonly (readonly Field[])[]): Field[] => [
  ...parts.reduce((best, next) => next.map((term, i) => select(next[0].lessThan(best[0]), term, best[i]))),
];

export class Stencil {
  readonly widths: readonly number[];
  /** The lattice coordinates of the stencil's first point. */
  private readonly first: readonly Field[];
  /** The sample's lattice coordinates, from the origin of its cell. */
  private readonly within: readonly Field[];
  /** On each axis, how many points come before the cell's origin. */
  private readonly behind: readonly number[];

  /** The stencil is as wide as `reach` needs, so that no influence is clipped. `isBrief` unrolls only one row. */
  constructor(
    private readonly lattice: Lattice,
    position: readonly Field[],
    reach: Reach,
    private readonly hints: CodegenHints = {},
    private readonly coset = 0,
  ) {
    this.widths = lattice.rows.map((row) => Math.ceil(2 * reach(row) - ROUNDING));
    this.behind = this.widths.map((width) => Math.floor((width - 1) / 2));
    const coordinates = namedByAxis(
      'lattice',
      lattice.coordinatesOf(lattice.stretchPosition(position)).map((part) => part.minus(coset)),
    );
    // An odd width is centred on the nearest point, and an even one on the cell.
    const cell = namedByAxis(
      'cell',
      coordinates.map((part, axis) => part.plus((this.widths[axis] % 2) / 2).floor()),
    );
    this.first = namedByAxis(
      'first',
      cell.map((part, axis) => part.minus(this.behind[axis])),
    );
    this.within = namedByAxis(
      'within',
      coordinates.map((part, axis) => part.minus(cell[axis])),
    );
  }

  at(steps: readonly Step[]): Neighbour {
    const shifts = steps.map((step, axis) => stepAsField(step).minus(this.behind[axis]));
    const gaps = this.within.map((part, axis) => part.minus(shifts[axis]));
    const offset = namedByAxis('offset', this.lattice.positionOf(gaps));
    namedByAxis('gap', gaps);
    return {
      point: this.lattice.identify(
        steps.map((step, axis) => ({ first: this.first[axis], step })),
        this.coset,
      ),
      offset,
    };
  }

  sum(contribution: (neighbour: Neighbour) => Contribution): Field[] {
    const size = sizeOf(this.widths);
    return this.traverse(sumOver, (points) => {
      const parts = points.map((steps) => contribution(this.at(steps)));
      // About half of the centred lattice's points are out of reach.
      const isAllInReach = size <= MOST_UNROLLED && this.lattice.cosets.length === 1;
      return addUp(isAllInReach ? parts.map(({ terms }) => ({ terms })) : parts, size <= MOST_DENSE);
    });
  }

  /**
   * The terms of the neighbour whose first term is least. `rank` is a number that tells neighbours apart. `leastBeyond` bounds
   * that term for a lattice point that is some way off along an axis, which nearly always spares the stencil's furthest faces.
   */
  least(terms: (neighbour: Neighbour, rank: Field) => readonly Field[], leastBeyond?: (gap: Field) => Field): Field[] {
    const rankOf = (steps: readonly Step[]): Field =>
      steps.map(stepAsField).reduce((rank, step, axis) => rank.times(this.widths[axis]).plus(step));
    const search = (widths: readonly number[], moved: (steps: Step[]) => Step[]): Field[] =>
      this.traverse(
        leastOver,
        (points) => leastOf(points.map(moved).map((steps) => terms(this.at(steps), rankOf(steps)))),
        [],
        widths,
      );
    const all = search(this.widths, (steps) => steps);
    if (!leastBeyond || this.hints.isForShader || sizeOf(this.widths) <= MOST_UNROLLED) return all;
    const shifts = this.within.map((part) => part.lessThan(0.5).choose(integer(0), integer(1)));
    const near = search(
      this.widths.map((width) => width - 1),
      (steps) => steps.map((step, axis) => shifts[axis].plus(step)),
    );
    const gap = smallest(
      this.within.map((part, axis) =>
        part
          .minus(0.5)
          .abs()
          .plus(this.behind[axis] + 0.5 - GAP_SLACK),
      ),
    );
    const isSure = near[0].lessThan(leastBeyond(gap));
    const others = addUnless(
      isSure,
      all.map((term) => select(isSure, 0, term)),
    );
    return near.map((term, i) => select(isSure, term, others[i]));
  }

  /** Sums over only the corners of the simplex that holds the sample. The stencil must be two points wide. */
  sumSimplex(contribution: (neighbour: Neighbour) => Contribution): Field[] {
    const { within } = this;
    // From the cell's first corner to its last, the simplex steps along the axes in falling order of `within`.
    const precedes = (a: number, b: number): Mask => (a < b ? within[a].atLeast(within[b]) : precedes(b, a).not());
    const places = within.map((_, axis) =>
      sum(within.flatMap((_, other) => (other === axis ? [] : [select(precedes(other, axis), 1, 0)]))),
    );
    if (this.hints.isForShader) {
      return sumOver(within.length + 1, (corner) => {
        const steps = namedByAxis('rank', places).map((place) =>
          place.lessThan(named('corner', corner).toFloat()).choose(integer(1), integer(0)),
        );
        return contribution(this.at(namedByAxis('step', steps))).terms;
      });
    }
    const stepsTo = (corner: number): Step[] =>
      places.map((place) =>
        corner % within.length === 0 ? Math.sign(corner) : place.lessThan(corner).choose(integer(1), integer(0)),
      );
    return addUp(listed(within.length + 1, (corner) => ({ terms: contribution(this.at(stepsTo(corner))).terms })));
  }

  /** Interpolates between the corners of the cell, one axis after another. The stencil must be two points wide. */
  interpolate(valueAt: (neighbour: Neighbour) => readonly Field[], ease: (within: Field) => Field): Field[] {
    if (this.hints.isForShader) {
      const shares = namedByAxis('share', this.within.map(ease));
      return this.traverse(sumOver, ([steps]) => {
        const weights = shares.map((share, axis) =>
          select(stepAsField(steps[axis]).equals(0), complement(share), share),
        );
        const weight = named('weight', product(namedByAxis('weight', weights)));
        return valueAt(this.at(steps)).map((value) => named('value', value).times(weight));
      });
    }
    const blend = (steps: readonly number[]): readonly Field[] => {
      const axis = this.widths.length - 1 - steps.length;
      if (axis < 0) return valueAt(this.at(steps));
      const [from, to] = [0, 1].map((step) => blend([step, ...steps]));
      return from.map((value, i) => mix(value, to[i], ease(this.within[axis])));
    };
    return [...blend([])];
  }

  /** Loops over the first axes, and gives `merge` the steps to each point of the others. */
  private traverse(
    loop: typeof sumOver,
    merge: (points: readonly Step[][]) => Field[],
    outer: Step[] = [],
    widths = this.widths,
  ): Field[] {
    const inner = widths.slice(outer.length);
    const { isBrief, isForShader, isUnrolled } = this.hints;
    const isLooped = isForShader ? inner.length > 0 : isBrief && outer.length > 0 && inner.length > 1;
    if (isLooped || sizeOf(inner) > (isUnrolled ? MOST_DENSE : MOST_UNROLLED)) {
      return loop(inner[0], (step) =>
        this.traverse(loop, merge, [...outer, named(axisLabel('step', outer.length), step)], widths),
      );
    }
    return merge(
      inner.reduce((points, width) => points.flatMap((steps) => listed(width, (step) => [...steps, step])), [outer]),
    );
  }
}
