/**
 * Mean normals throughout the space around a free field, for its displacement: the field's unit gradients, averaged
 * onto a coarse grid. They are smooth even where the field has creases or jumps, and their bounds follow from the grid.
 */
import { type Field, float } from '../../field/algebra.js';
import { compileBatch } from '../../field/backend/wasm/batch.js';
import { curve, SMOOTHSTEP } from '../../field/compounds/curve.js';
import { FieldFunction, type Limits } from '../../field/function.js';
import { type Triple, Vector } from '../../field/vector.js';
import { gridLookup } from '../../noise/parts/entries.js';
import { Lattice } from '../../noise/parts/lattices.js';
import { cubeReach, Stencil } from '../../noise/parts/stencil.js';
import { sizeOf, strideOf } from '../../support/grid.js';
import { lazy } from '../../support/lazy.js';
import { triple } from '../../support/schemas.js';
import type { Box } from '../box.js';

/** The number of gradient samples along each axis of the bounds. */
const SAMPLES = 48;
const MOST_STEPS = 32;
/**
 * The least spacing of nodes, in noise cells. Closer nodes would raise the normal's Lipschitz bound, and so shorten the
 * steps of sphere tracing.
 */
const LEAST_SPACING = 1.5;
/** The largest first and second derivatives of smoothstep. */
const STEEPEST = 1.5;
const SHARPEST = 6;

const placeIn = (index: number, sides: readonly number[]): Triple =>
  triple((axis) => Math.floor(index / strideOf(sides, axis)) % sides[axis]);

/**
 * The unit gradient at each of `SAMPLES`³ points, by central differences. It is 0 where the field is flat or not
 * finite.
 */
function unitGradients(field: Field, position: Vector, { low, high }: Box): Float64Array {
  const [sides, inner] = [SAMPLES + 2, SAMPLES].map((side) => [side, side, side]);
  const spacing = triple((axis) => (high[axis] - low[axis]) / (SAMPLES - 1));
  const values = new Float32Array(sizeOf(sides));
  const points = new Float32Array(3 * sizeOf(sides));
  for (let i = 0; i < values.length; i++)
    points.set(
      placeIn(i, sides).map((step, axis) => low[axis] + (step - 1) * spacing[axis]),
      3 * i,
    );
  compileBatch([position.parts], [field])(values, [points]);
  const gradients = new Float64Array(3 * sizeOf(inner));
  const strides = triple((axis) => strideOf(sides, axis));
  for (let i = 0; i < sizeOf(inner); i++) {
    const middle = placeIn(i, inner).reduce((index, step, axis) => index + (step + 1) * strides[axis], 0);
    const gradient = strides.map((stride, axis) => (values[middle + stride] - values[middle - stride]) / spacing[axis]);
    const steepness = Math.sqrt(gradient[0] ** 2 + gradient[1] ** 2 + gradient[2] ** 2);
    if (steepness > 0 && steepness < Infinity)
      gradients.set(
        gradient.map((part) => part / steepness),
        3 * i,
      );
  }
  return gradients;
}

/** Averages a grid of vectors down to `count` nodes along `axis`, with a tent filter that reaches the next node. */
function resampled(values: Float64Array, sides: readonly number[], axis: number, count: number): Float64Array {
  const inner = 3 * strideOf(sides, axis);
  const side = sides[axis];
  const result = new Float64Array((values.length / side) * count);
  for (let node = 0; node < count; node++) {
    const weights = Array.from({ length: side }, (_, step) =>
      Math.max(0, 1 - Math.abs((step * (count - 1)) / (side - 1) - node)),
    );
    const total = weights.reduce((all, weight) => all + weight);
    for (const [step, weight] of weights.entries()) {
      for (let row = 0; weight > 0 && row < values.length / (side * inner); row++)
        for (let i = 0; i < inner; i++)
          result[(row * count + node) * inner + i] += (values[(row * side + step) * inner + i] * weight) / total;
    }
  }
  return result;
}

/**
 * The Lipschitz and curvature bounds of the interpolated grid, from the largest differences between neighbouring nodes.
 */
function limitsOf(values: Float64Array, sides: Triple, spacing: Triple): Limits {
  const rises = triple((axis) => {
    const stride = strideOf(sides, axis);
    const isLast = (i: number): boolean => Math.floor(i / stride) % sides[axis] === sides[axis] - 1;
    return values.reduce(
      (most, value, i) => (isLast(i) ? most : Math.max(most, Math.abs(values[i + stride] - value))),
      0,
    );
  });
  const bend = (row: number, column: number): number =>
    (row === column ? SHARPEST * rises[row] : 2 * STEEPEST ** 2 * Math.min(rises[row], rises[column])) /
    (spacing[row] * spacing[column]);
  // The Lipschitz bound is kept above 0, because the chain rule for curvature divides by it.
  const lipschitz = Math.max(
    STEEPEST * Math.hypot(...rises.map((rise, axis) => rise / spacing[axis])),
    1e-9 / Math.max(...spacing),
  );
  const curvature = Math.max(...triple((row) => bend(row, 0) + bend(row, 1) + bend(row, 2)));
  return { magnitude: 1, lipschitzBounds: [lipschitz], curvature: () => curvature };
}

function interpolation(values: Float64Array, sides: Triple, { low, high }: Box): FieldFunction {
  const spacing = triple((axis) => (high[axis] - low[axis]) / (sides[axis] - 1));
  const valueAt = gridLookup(values, sides);
  const body = ([point]: readonly (readonly Field[])[]): Field => {
    const place = point.map((part, axis) =>
      float(0)
        .max(part.minus(low[axis]).over(spacing[axis]))
        .min(sides[axis] - 1),
    );
    return new Stencil(
      new Lattice({ lattice: 'square', dimensions: 3, projection: 'none' }),
      place,
      cubeReach(1),
    ).interpolate(
      (neighbour) => valueAt(neighbour.point),
      (within) => curve(within, SMOOTHSTEP),
    )[0];
  };
  return new FieldFunction(
    'gridMeanNormal',
    [3],
    body,
    lazy(() => limitsOf(values, sides, spacing)),
  );
}

/** Gives the mean normal for a cell size. The field is not sampled until one is asked for. */
export function meanNormalsAround(field: Field, position: Vector, bounds: Box): (cell: number) => Vector {
  const gradients = lazy(() => unitGradients(field, position, bounds));
  const known = new Map<string, Vector>();
  const normalsOn = (sides: Triple): Vector => {
    const vectors = sides.reduce(
      (values, count, axis) =>
        resampled(
          values,
          triple((other) => (other < axis ? sides[other] : SAMPLES)),
          axis,
          count,
        ),
      gradients(),
    );
    return Vector.each((axis) =>
      interpolation(
        vectors.filter((_, i) => i % 3 === axis),
        sides,
        bounds,
      ).call(position.parts),
    );
  };
  return (cell) => {
    const sides = triple((axis) => {
      const steps = Math.floor((bounds.high[axis] - bounds.low[axis]) / (LEAST_SPACING * cell));
      return 1 + Math.max(1, Math.min(MOST_STEPS, steps));
    });
    const normal = known.get(`${sides}`) ?? normalsOn(sides);
    known.set(`${sides}`, normal);
    return normal;
  };
}
