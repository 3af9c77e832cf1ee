/** What a field's expression and a few of its points say about how to sample it, and whether to. */

import { mean } from 'd3-array';
import { vec3 } from 'gl-matrix';
import type { Field } from '../../field/algebra.js';
import { float, input, select } from '../../field/algebra.js';
import { compileFloat64 } from '../../field/backend/float64.js';
import { boundsOf } from '../../field/bounds.js';
import { boxAbout } from '../../field/box-bounds.js';
import { isLinear } from '../../field/curvature.js';
import { derivative, gradientBesideCalls } from '../../field/derivative.js';
import type { FieldFunction } from '../../field/function.js';
import { callsIn, isCall } from '../../field/function.js';
import type { Operation } from '../../field/graph.js';
import { dependentsIn, reachable } from '../../field/graph.js';
import type { Numbers } from '../../field/kernel/layout.js';
import type { Triple } from '../../field/vector.js';
import { Vector } from '../../field/vector.js';
import { triple } from '../../support/schemas.js';
import type { Box } from '../box.js';
import { boundsInBox } from '../implicit/displace.js';
import type { Solid } from '../shapes/shape.js';
import { projectedIn, strayOf } from './field.js';
import type { CARE_KINDS } from './record.js';
import { hidesNothing } from './sample-cell.js';

/** A field with fewer noises than this, none of them projected, is cheaper to march. Each octave is one. */
const LEAST_NOISES = 3;
/** The marcher takes over in each delicate cell, so a surface with more than this share of them is cheaper to march. */
const MOST_DELICATE = 0.6;
/** That holds only while the field's Lipschitz bound is under this many times its slope. Steps are tiny otherwise. */
const LOOSE_BOUND = 6;
/**
 * How far a fractal's slope is off its chord's, over how far its value is. A noise that is strongest below the size of a cell
 * has more, and is steeper than its cells' margins suggest.
 */
const FRACTAL_ROUGHNESS = 1.5;
const SHARP_ROUGHNESS = 2;
const MOST_STEEPENING = 32;
/** Roughness is measured along this unit vector, which crosses a grain that follows any axis. */
const ASLANT: Triple = [0.6, 0.48, 0.64];
const SURVEY_POINTS = 96;
const NEWTON_STEPS = 3;
/** The step of a difference, as a share of half a cell. */
const DIFFERENCE = 1e-3;
/** The steps of a low-discrepancy sequence in three dimensions, which are inverse powers of the root of x⁴ = x + 1. */
const R3_STEPS = [0.8191725133961645, 0.6710436067037893, 0.5497004779019703];

/** The creases of a ridged or cellular noise, and the tips of a very fine one, are narrow and still cast shadows. */
const CARE = {
  smooth: { probeGrains: 0.3, probePixels: 0.6, steepness: 1.5, rootGrains: 0.5 },
  sharp: { probeGrains: 0.1, probePixels: 0.4, steepness: 2.2, rootGrains: 0.1 },
};

export type Care = Numbers<typeof CARE_KINDS>;

/** The rate at which `field` rises with y, if it is that times y plus a function of x and z. Otherwise it is 0. */
export function riseOf(field: Field, { y }: Vector): number {
  const isEven = [...dependentsIn(field, (node) => node === y)].every((node) => node === y || isLinear(node));
  return isEven ? (derivative(field, y).constant ?? 0) : 0;
}

/** The size of a cell of the finest noise in `solid`. A warp by other noises is not counted. */
function grainOf({ field, bounds }: Solid, position: Vector): number {
  const coordinates = callsIn(field).flatMap(({ operands, detail }) =>
    operands.slice(1, 1 + (detail as FieldFunction).groupSizes[0]),
  );
  const rates = (coordinates as Field[]).map((coordinate) => {
    const rate = gradientBesideCalls(coordinate, position).length();
    return rate.constant ?? boundsInBox(rate, position, bounds).high;
  });
  return 1 / Math.max(0, ...rates);
}

const hasCreasedNoise = (field: Field): boolean =>
  callsIn(field).some(({ detail }) => !(detail as FieldFunction).limits().curvature) ||
  [...reachable([field])].some((node) => node.operation === 'absolute' && callsIn(node).length > 0);

const EVEN_OPERATIONS: readonly Operation[] = ['add', 'subtract', 'multiply', 'negate', 'absolute', 'output', 'call'];

/** Whether a field bends a noise, as a threshold does. Its surface may then turn within a small part of a pixel. */
export const isSudden = (field: Field): boolean =>
  [...dependentsIn(field, isCall)].some(({ operation, operands }) => {
    const isJoin = ['minimum', 'maximum'].includes(operation) && !operands.some(({ isConstant }) => isConstant);
    return !isJoin && !EVEN_OPERATIONS.includes(operation);
  });

export function isCostly({ field, bounds, isDisplaced }: Solid, position: Vector): boolean {
  const calls = callsIn(field);
  if (calls.length >= LEAST_NOISES || projectedIn(field).length > 0) return true;
  return calls.length > 0 && Boolean(isDisplaced) && boundsInBox(field, position, bounds).lipschitz > 2 * LOOSE_BOUND;
}

type Evaluate = (point: Triple) => number;

/** By differences, which spares compiling each noise's derivatives for so few points. */
function slopeAt(valueAt: Evaluate, point: Triple, value: number, step: number): Triple {
  return triple((axis) => (valueAt(triple((along) => point[along] + (along === axis ? step : 0))) - value) / step);
}

/** Points on or near the surface within `region`, by Newton's method from evenly spread ones. */
function surfacePoints(valueAt: Evaluate, { low, high }: Box, halfAt: Evaluate): Triple[] {
  const points = Array.from({ length: SURVEY_POINTS }, (_, i) => {
    let point = triple((axis) => low[axis] + (high[axis] - low[axis]) * ((0.5 + i * R3_STEPS[axis]) % 1));
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const [from, value] = [point, valueAt(point)];
      const slope = slopeAt(valueAt, from, value, DIFFERENCE * halfAt(from));
      const share = value / vec3.squaredLength(slope);
      point = triple((axis) => Math.min(high[axis], Math.max(low[axis], from[axis] - share * slope[axis])));
    }
    return point;
  });
  return points.filter((point) => point.every(Number.isFinite));
}

/**
 * How closely to look at `solid`, judged by the finest cells at some points of its surface in `region`, which reach
 * `halfAt` from their centres. It is undefined if too many of them are better marched.
 */
export function careFor(
  solid: Solid,
  position: Vector,
  region: Box,
  halfAt: (point: Triple) => number,
): Care | undefined {
  const { field } = solid;
  const [half, step] = [input(), input()];
  const estimates = strayOf(field, position, Vector.all(half));
  const { lipschitz } = boundsOf(field, boxAbout(position, Vector.all(half)), float(1));
  const isTight = lipschitz.lessThan(step.times(LOOSE_BOUND * Math.sqrt(3)));
  const suitsMarcher = select(hidesNothing(estimates, step).not().and(isTight), 1, 0);
  const look = compileFloat64([...position.parts, half, step], [field, suitsMarcher]);
  const valueAt: Evaluate = ([x, y, z]) => look.evaluate(x, y, z, 1, 1);
  const cells = surfacePoints(valueAt, region, halfAt).map((point) => {
    const reach = halfAt(point);
    const [before, middle, after] = [-reach, 0, reach].map((offset) =>
      valueAt(triple((axis) => point[axis] + offset * ASLANT[axis])),
    );
    const slope = slopeAt(valueAt, point, middle, DIFFERENCE * reach);
    look.evaluate(...point, reach, vec3.length(slope) * reach);
    return {
      suitsMarcher: look.results[1],
      sag: Math.abs((before + after) / 2 - middle),
      tilt: Math.abs(vec3.dot(slope, ASLANT) * reach - (after - before) / 2),
    };
  });
  const roughness = (mean(cells, ({ tilt }) => tilt) as number) / (mean(cells, ({ sag }) => sag) as number);
  if ((mean(cells, (cell) => cell.suitsMarcher) ?? 1) > MOST_DELICATE) return undefined;
  const isSharp = hasCreasedNoise(field) || roughness > SHARP_ROUGHNESS;
  const { probeGrains, rootGrains, probePixels, steepness } = CARE[isSharp ? 'sharp' : 'smooth'];
  const grain = grainOf(solid, position);
  return {
    probeLength: grain * probeGrains,
    rootLength: grain * rootGrains,
    probePixels,
    steepness: steepness * Math.min(MOST_STEEPENING, Math.max(1, roughness / FRACTAL_ROUGHNESS || 1)),
  };
}
