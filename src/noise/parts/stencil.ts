/**
 * The lattice points around a sample. A noise is written for one point: the compiler shares what points have in common
 * and lifts it out of the loops, which is why they run over x, then y, then z.
 */
import { type Field, integer, type Mask, mix, select, sum } from '../../field/algebra.js';
import { leastOver, sumOver, zeroUnless } from '../../field/sum.js';
import { sizeOf } from '../../support/grid.js';
import { type Lattice, type Point, type Step, stepAsField } from './lattices.js';

export interface Neighbour {
  readonly point: Point;
  /** From the lattice point to the sample. */
  readonly offset: readonly Field[];
}

/** What one neighbour adds to each of several sums. */
export interface Contribution {
  readonly terms: readonly Field[];
  /** Where this holds the terms are 0, so they are skipped. It is false for NaN, which must reach the result. */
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

/** Up to this many points are written out with no loop. A stencil with no more has no branch either. */
const MOST_UNROLLED = 16;
/** In a larger stencil, most points are out of reach. */
const MOST_DENSE = 64;
const ROUNDING = 1e-9;

type Combine = (count: number, body: (step: Step) => readonly Field[]) => Field[];

const listed = (count: number, body: (step: Step) => readonly Field[]): (readonly Field[])[] =>
  Array.from({ length: count }, (_, step) => body(step));

const addUp = (parts: readonly (readonly Field[])[]): Field[] =>
  parts[0].map((_, term) => sum(parts.map((part) => part[term])));

const leastOf = (parts: readonly (readonly Field[])[]): Field[] => [
  ...parts.reduce((best, next) => next.map((term, i) => select(next[0].lessThan(best[0]), term, best[i]))),
];

export class Stencil {
  readonly widths: readonly number[];
  /** The lattice coordinates of the first point, and of the sample from there. */
  private readonly first: readonly Field[];
  private readonly within: readonly Field[];
  private readonly behind: readonly number[];

  /** It is as wide as `reach` needs, so that no point's influence is clipped. */
  constructor(
    private readonly lattice: Lattice,
    position: readonly Field[],
    reach: Reach,
  ) {
    this.widths = lattice.rows.map((row) => Math.ceil(2 * reach(row) - ROUNDING));
    this.behind = this.widths.map((width) => Math.floor((width - 1) / 2));
    const coordinates = lattice.coordinatesOf(lattice.stretchPosition(position));
    // An odd width is centred on the nearest point, and an even one on the cell.
    const cell = coordinates.map((part, axis) => part.plus((this.widths[axis] % 2) / 2).floor());
    this.first = cell.map((part, axis) => part.minus(this.behind[axis]));
    this.within = coordinates.map((part, axis) => part.minus(cell[axis]));
  }

  at(steps: readonly Step[]): Neighbour {
    const shifts = steps.map((step, axis) => stepAsField(step).minus(this.behind[axis]));
    return {
      point: this.lattice.identify(steps.map((step, axis) => ({ first: this.first[axis], step }))),
      offset: this.lattice.positionOf(this.within.map((part, axis) => part.minus(shifts[axis]))),
    };
  }

  sum(contribution: (neighbour: Neighbour) => Contribution): Field[] {
    const isSmall = sizeOf(this.widths) <= MOST_UNROLLED;
    return this.traverse(sumOver, addUp, (steps) => {
      const { terms, isOutside } = contribution(this.at(steps));
      return isOutside && !isSmall ? zeroUnless(isOutside.not(), terms, sizeOf(this.widths) <= MOST_DENSE) : terms;
    });
  }

  /** The terms of the neighbour whose first term is least. `rank` is a number that tells neighbours apart. */
  least(terms: (neighbour: Neighbour, rank: Field) => readonly Field[]): Field[] {
    const rankOf = (steps: readonly Step[]): Field =>
      steps.map(stepAsField).reduce((rank, step, axis) => rank.times(this.widths[axis]).plus(step));
    return this.traverse(leastOver, leastOf, (steps) => terms(this.at(steps), rankOf(steps)));
  }

  /** Sums over only the corners of the simplex that holds the sample. The stencil must be two points wide. */
  sumSimplex(contribution: (neighbour: Neighbour) => Contribution): Field[] {
    const { within } = this;
    // From the cell's first corner to its last, the simplex steps along the axes in falling order of `within`.
    const precedes = (a: number, b: number): Mask => (a < b ? within[a].atLeast(within[b]) : precedes(b, a).not());
    const places = within.map((_, axis) =>
      sum(within.flatMap((_, other) => (other === axis ? [] : [select(precedes(other, axis), 1, 0)]))),
    );
    const stepsTo = (corner: number): Step[] =>
      places.map((place) =>
        corner % within.length === 0 ? Math.sign(corner) : place.lessThan(corner).choose(integer(1), integer(0)),
      );
    return addUp(listed(within.length + 1, (corner) => contribution(this.at(stepsTo(corner as number))).terms));
  }

  /** Interpolates between the corners of the cell, one axis after another. The stencil must be two points wide. */
  interpolate(valueAt: (neighbour: Neighbour) => readonly Field[], ease: (within: Field) => Field): Field[] {
    const blend = (steps: readonly number[]): readonly Field[] => {
      const axis = this.widths.length - 1 - steps.length;
      if (axis < 0) return valueAt(this.at(steps));
      const [from, to] = [0, 1].map((step) => blend([step, ...steps]));
      return from.map((value, i) => mix(value, to[i], ease(this.within[axis])));
    };
    return [...blend([])];
  }

  private traverse(
    loop: Combine,
    merge: (parts: readonly (readonly Field[])[]) => Field[],
    body: (steps: readonly Step[]) => readonly Field[],
  ): Field[] {
    const from = (steps: readonly Step[]): readonly Field[] => {
      if (steps.length === this.widths.length) return body(steps);
      const [width, next] = [this.widths[steps.length], (step: Step) => from([...steps, step])];
      return sizeOf(this.widths.slice(steps.length)) <= MOST_UNROLLED ? merge(listed(width, next)) : loop(width, next);
    };
    return [...from([])];
  }
}
