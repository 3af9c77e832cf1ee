/** Where the points of a noise stand, and how they repeat. */
import { dot, type Field, float, type Integer, type Scalar } from '../../field/algebra.js';
import { axisLabel, named } from '../../field/graph.js';
import type { Vector } from '../../field/vector.js';
import type { FullRecipe } from '../recipe.js';

export type Step = Integer | number;

/** A lattice point's coordinate on one axis: the whole number `first`, which a stencil's points share, plus `step`. */
export interface Coordinate {
  readonly first: Field;
  readonly step: Step;
}

export type LatticePoint = readonly Coordinate[];

export const stepAsField = (step: Step): Field => (typeof step === 'number' ? float(step) : step.toFloat());
export const wholeOf = ({ first, step }: Coordinate): Field => first.plus(stepAsField(step));

/**
 * `whole` modulo `count`. Adding a half keeps it right on a GPU, where a quotient can fall just short of a whole
 * number.
 */
export const wrapped = (whole: Field, count: number): Field =>
  whole.minus(whole.plus(0.5).over(count).floor().times(count));

/**
 * For each number of dimensions, steps on the simplex lattice that are at right angles to each other. Laying them
 * along the axes of space, in place of the usual skew, lets the lattice repeat along those axes.
 */
// biome-ignore format: one matrix to a line
const SIMPLEX_AXES = [
  [[1]],
  [[1, 1], [1, -1]],
  [[0, 1, 1], [1, 0, 1], [1, 1, 0]],
  [[1, -1, 0, 0], [0, 0, 1, -1], [1, 1, -1, -1], [1, 1, 1, 1]],
];

/** The distance between points under half projection, and the side of the centred lattice's cubes. */
export const DOUBLE_SPACING = 2;

/** How one axis of space lies in the lattice. */
interface Axis {
  /** The shortest step along the axis from one lattice point to another, in lattice coordinates. */
  readonly step: readonly number[];
  /** The step's length in space. */
  readonly length: number;
  /** Lattice points lie in planes across the axis. These weights of a point's coordinates give its plane's number. */
  readonly plane: readonly number[];
  readonly planesPerStep: number;
}

const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/** The lattice is scaled so that a simplex is 1 high. A surflet of reach 1 then stays in the simplices that it touches. */
function simplexAxis(step: readonly number[]): Axis {
  const corners = step.length + 1;
  const dual = step.map((part) => corners * part - total(step));
  const squaredLength = total(dual.map((part, i) => part * step[i]));
  const unit = Math.min(...dual.filter(Boolean).map(Math.abs));
  return {
    step,
    length: Math.sqrt((2 * squaredLength) / corners),
    plane: dual.map((part) => part / unit),
    planesPerStep: squaredLength / unit,
  };
}

function squareAxis(axis: number, dimensions: number, length: number): Axis {
  const step = Array.from({ length: dimensions }, (_, other) => Number(other === axis));
  return { step, length, plane: step, planesPerStep: 1 };
}

/** An axis of the centred lattice, which is two square lattices. The points of one lie between the other's planes. */
function centeredAxis(axis: number, dimensions: number): Axis {
  const { step } = squareAxis(axis, dimensions, DOUBLE_SPACING);
  return { step, length: DOUBLE_SPACING, plane: step.map((part) => 2 * part), planesPerStep: 2 };
}

const combine = (weights: readonly Scalar[], values: readonly Field[]): Field => dot(weights.map(float), values);

/** The centred lattice's corners get the even numbers, and its centres the odd ones. */
const interleaved = ({ first, step }: Coordinate, coset: number): Coordinate => ({
  first: first.times(2).plus(2 * coset),
  step: typeof step === 'number' ? 2 * step : step.shiftLeft(1),
});

export class Lattice {
  readonly isSimplex: boolean;
  /** The lattice is a union of copies of a simpler one. Each is shifted along every axis by its share of a step. */
  readonly cosets: readonly number[];
  /** Each lattice coordinate as a weighted sum of a position's. */
  readonly rows: readonly (readonly number[])[];
  /** Along each axis of space, the length after which the points repeat. */
  readonly repeats: readonly number[];
  /** Along each axis of space, the distance between planes of points. */
  readonly planeSpacings: readonly number[];
  private readonly axes: readonly Axis[];
  /** Along each axis, the steps in one period. */
  private readonly counts: readonly number[] | undefined;
  private readonly stretches: readonly number[];

  /** `spacing` is the distance between points, and applies only to a square lattice. */
  constructor(
    { lattice, dimensions, period, projection }: Pick<FullRecipe, 'lattice' | 'dimensions' | 'period' | 'projection'>,
    spacing = projection === 'half' ? DOUBLE_SPACING : 1,
  ) {
    this.isSimplex = lattice === 'simplex';
    this.cosets = lattice === 'centered' ? [0, 0.5] : [0];
    const axes = SIMPLEX_AXES[dimensions - 1].map((step, axis) => {
      if (lattice === 'centered') return centeredAxis(axis, dimensions);
      return this.isSimplex ? simplexAxis(step) : squareAxis(axis, dimensions, spacing);
    });
    const counts = period?.map((cells, axis) => Math.max(1, Math.round(cells / axes[axis].length)));
    this.axes = axes;
    this.counts = counts;
    this.rows = axes.map((_, i) => axes.map(({ step, length }) => step[i] / length));
    this.repeats = axes.map(({ length }, axis) => (period && counts ? period[axis] / counts[axis] : length));
    this.planeSpacings = this.repeats.map((repeat, axis) => repeat / axes[axis].planesPerStep);
    this.stretches = axes.map(({ length }, axis) => length / this.repeats[axis]);
  }

  /** A period must hold a whole number of steps, so space is stretched a little where it does not. */
  stretchPosition(position: readonly Field[]): Field[] {
    return position.map((part, axis) => part.times(this.stretches[axis]));
  }

  /** The normal in the stretched space. A mean normal need not be a unit vector, and keeps its length. */
  stretchNormal(normal: Vector, isMean: boolean): Vector {
    if (this.stretches.slice(0, 3).every((stretch) => stretch === this.stretches[0])) return normal;
    const direction = normal.map((part, axis) => part.over(this.stretches[axis])).normalize();
    return isMean ? direction.times(normal.length()) : direction;
  }

  coordinatesOf(position: readonly Field[]): Field[] {
    return this.rows.map((row) => combine(row, position));
  }

  /** Undoes `coordinatesOf`. */
  positionOf(coordinates: readonly Field[]): Field[] {
    return this.axes.map(({ plane, length, planesPerStep }) =>
      combine(plane, coordinates).times(length / planesPerStep),
    );
  }

  /** The position that has these lattice coordinates, in numbers. */
  place(coordinates: readonly number[]): number[] {
    return this.positionOf(coordinates.map(float)).map(
      (part, axis) => (part.constant as number) / this.stretches[axis],
    );
  }

  /** The coordinates that a point of `coset` is hashed on. They are equal for points that are a period apart. */
  identify(point: LatticePoint, coset: number): LatticePoint {
    const { counts } = this;
    if (!counts) return this.cosets.length > 1 ? point.map((coordinate) => interleaved(coordinate, coset)) : point;
    return this.axes.map(({ plane, planesPerStep }, axis) => {
      const planeNumber = combine(plane, point.map(wholeOf)).plus(coset * planesPerStep);
      const first = wrapped(named(axisLabel('point', axis), planeNumber), counts[axis] * planesPerStep);
      return { first: named(axisLabel('wrapped', axis), first), step: 0 };
    });
  }
}
