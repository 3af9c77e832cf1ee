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
import { perAxis, triple } from '../../support/schemas.js';
import type { Box } from '../box.js';
import { grown } from '../box.js';
import { layoutOf } from '../shapes/layout.js';
import type { Solid } from '../shapes/shape.js';
import { snapped } from './anchor.js';

/** A grid that fills a solid's bounds has this many samples of the gradient, and up to this many steps, along each axis. */
const FITTED = { samples: 48, mostSteps: 32 };
/** A combination's has this many samples to a step, up to this many steps across its first part, and up to this many nodes. */
const ANCHORED = { samplesPerStep: 2, mostSteps: 16, mostNodes: 2 ** 15 };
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
 * The unit gradient at each point of a grid, by central differences. It is 0 where the field is flat or not
 * finite.
 */
function unitGradients(field: Field, position: Vector, { low, high }: Box, inner: Triple): Float64Array {
  const sides = inner.map((side) => side + 2);
  const spacing = triple((axis) => (high[axis] - low[axis]) / (inner[axis] - 1));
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

/** `sides` count its nodes, and `samples` the gradients that are averaged on to them. */
interface Grid {
  readonly box: Box;
  readonly sides: Triple;
  readonly samples: Triple;
}

function fittedGrid(box: Box, cell: number): Grid {
  const stepsAlong = (axis: number): number => Math.floor((box.high[axis] - box.low[axis]) / (LEAST_SPACING * cell));
  const sides = triple((axis) => 1 + Math.max(1, Math.min(FITTED.mostSteps, stepsAlong(axis))));
  return { box, sides, samples: perAxis(FITTED.samples) };
}

/** The outermost nodes have only half their samples, so they are kept a step away from the solid. */
function anchoredGrid(bounds: Box, size: number, cell: number): Grid {
  for (let step = Math.max(LEAST_SPACING * cell, size / ANCHORED.mostSteps); ; step *= 2) {
    const box = snapped(grown(bounds, step), step, step / 2);
    const sides = triple((axis) => 1 + Math.round((box.high[axis] - box.low[axis]) / step));
    if (sizeOf(sides) <= ANCHORED.mostNodes)
      return { box, sides, samples: triple((axis) => 1 + (sides[axis] - 1) * ANCHORED.samplesPerStep) };
  }
}

/** Gives the mean normal for a cell size. The field is not sampled until one is asked for. */
export function meanNormalsAround(solid: Solid, position: Vector): (cell: number) => Vector {
  const { field, bounds } = solid;
  const { size, area } = layoutOf(solid);
  const gradients = new Map<string, Float64Array>();
  const known = new Map<string, Vector>();
  const normalsOn = ({ box, sides, samples }: Grid): Vector => {
    const key = JSON.stringify([box, samples]);
    if (!gradients.has(key)) gradients.set(key, unitGradients(field, position, box, samples));
    const vectors = sides.reduce(
      (values, count, axis) =>
        resampled(
          values,
          triple((other) => (other < axis ? sides : samples)[other]),
          axis,
          count,
        ),
      gradients.get(key) as Float64Array,
    );
    return Vector.each((axis) =>
      interpolation(
        vectors.filter((_, i) => i % 3 === axis),
        sides,
        box,
      ).call(position.parts),
    );
  };
  return (cell) => {
    const grid = area && !solid.isEndless ? anchoredGrid(bounds, size, cell) : fittedGrid(bounds, cell);
    const key = JSON.stringify(grid);
    if (!known.has(key)) known.set(key, normalsOn(grid));
    return known.get(key) as Vector;
  };
}
