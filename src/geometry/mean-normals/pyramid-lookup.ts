/** Reads a pyramid of mean normals. */
import { complement, Field, type Integer, mix } from '../../field/algebra.js';
import { curve, SMOOTHSTEP, smoothstep } from '../../field/compounds/curve.js';
import { bitsOf, broadcast, columnOf, EACH_LANE, laneOf, Uniform, WORD_BYTES } from '../../field/kernel/lanes.js';
import { RecordLayout } from '../../field/kernel/layout.js';
import { load, vectorVariable, when } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import { AREA_LANE, BRICK_CELLS, NODE_STRIDES } from './bricks.js';
import { MEAN_NORMAL } from './source.js';

/** `low` and `high` are the surface's box, from `origin`. `coarsest` is the first level's spacing, and `finest` the last level's number. */
export const PYRAMID = new RecordLayout({
  origin: 'vector',
  low: 'vector',
  high: 'vector',
  coarsest: 'float',
  finest: 'float',
  levels: 'uniform',
});

/** `scale` is cells per unit. `across` and `up` count bricks, and `index` is the address of their addresses. */
export const LEVEL = new RecordLayout({ scale: 'float', across: 'integer', up: 'integer', index: 'integer' });

/** The ideal grid spacing for a noise, in noise cells. The nearest level's spacing is within a factor of √2 of it. */
const SPACING = 1.1;
/** Two levels are blended over only this fraction of the way from one to the next. Elsewhere one is read. */
const BLEND_WIDTH = 0.25;
/**
 * An area in grid cells. Where there is much less surface than this, the mean normal is 0, and so the noise is solid.
 */
const LEAST_AREA = 1e-5;

/** No surface reaches a place that is this many cells from it. */
export const PADDING = 2;

const MANTISSA_STEPS = 2 ** 23;
const EXPONENT_BIAS = 127;
/** A piecewise-linear log2, from a float's bits. It is exact at powers of 2. */
const approximateLog2 = (value: Field): Field => bitsOf(value).toFloat().over(MANTISSA_STEPS).minus(EXPONENT_BIAS);

/** How many levels a noise may read, if the first level's spacing is `ratio` of its cells. */
export const levelsReadFor = (ratio: number): number =>
  Math.max(1, 1 + Math.floor(Math.log2(ratio / SPACING) + (1 + BLEND_WIDTH) / 2));

const addressesOf = (bytes: Integer): Uniform[] => EACH_LANE.map((lane) => laneOf(bytes, lane));

/**
 * Interpolates one level. A node's four numbers fill one SIMD vector, so each lane's eight nodes are blended
 * separately, and the results are transposed.
 */
function readLevel(levels: Uniform, number: Field, offset: Vector, low: Vector, high: Vector): Vector {
  const level = LEVEL.gather(addressesOf(number.times(LEVEL.bytes).toInteger().plus(levels.splat())));
  // With the bound first, NaN becomes that bound too, so no address can leave the grid.
  const place = offset.map((part, axis) =>
    low.parts[axis]
      .times(level.scale)
      .minus(PADDING)
      .max(part.times(level.scale))
      .min(high.parts[axis].times(level.scale).plus(PADDING)),
  );
  const cell = place.map((part) => part.floor());
  const brick = cell.map((part) => part.over(BRICK_CELLS).floor());
  const [x, y, z] = brick.parts.map((part) => part.toInteger());
  const entry = z.times(level.up).plus(y).times(level.across).plus(x);
  const entries = addressesOf(entry.times(WORD_BYTES).plus(level.index));
  const firstNodes = addressesOf(cell.minus(brick.times(BRICK_CELLS)).dot(Vector.of(NODE_STRIDES)).toInteger());
  // Smoothstep weights leave no crease between cells, which a displaced surface would show.
  const weights = place.minus(cell).parts.map((part) => curve(part, SMOOTHSTEP));
  const sums = EACH_LANE.map((lane) => {
    const first = load(Uniform, entries[lane]).plus(firstNodes[lane]);
    const blend = (axis: number, bytes: number): Field =>
      axis < 0
        ? load(Field, first, bytes)
        : mix(blend(axis - 1, bytes), blend(axis - 1, bytes + NODE_STRIDES[axis]), broadcast(weights[axis], lane));
    return blend(2, 0);
  });
  return Vector.each((axis) => columnOf(sums, axis)).times(columnOf(sums, AREA_LANE).plus(LEAST_AREA).reciprocal());
}

/**
 * Lengthens a nearly unit mean normal, from 0.82 to 0.91 for example. Roughness shortens one even if its direction is
 * clear, which would let low frequencies in.
 */
function lengthened(normal: Vector): Vector {
  const square = normal.dot(normal);
  return normal.times(square.times(complement(square)).over(2).plus(1));
}

export function definePyramidLookup(): Procedure {
  return MEAN_NORMAL.define('pyramidMeanNormal', ({ data, position, cell }) => {
    const { origin, low, high, coarsest, finest, levels } = PYRAMID.at(data);
    const offset = position.minus(origin);
    const ideal = approximateLog2(coarsest.over(cell.times(SPACING))).clamp(0, finest);
    const number = ideal.plus((1 - BLEND_WIDTH) / 2).floor();
    const finerWeight = smoothstep(
      ideal
        .minus(number)
        .minus((1 - BLEND_WIDTH) / 2)
        .over(BLEND_WIDTH),
    );
    const normal = vectorVariable(readLevel(levels, number, offset, low, high));
    when(finerWeight.greaterThan(0), () => {
      const coarser = normal.get();
      const finer = readLevel(levels, number.plus(1).min(finest), offset, low, high);
      normal.set(coarser.map((part, axis) => mix(part, finer.parts[axis], finerWeight)));
    });
    return { normal: lengthened(normal.get()) };
  });
}
