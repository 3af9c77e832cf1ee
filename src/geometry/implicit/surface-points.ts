/** Points on an implicit surface, however thin it is. Nothing is proved of them: some of the surface may have none. */
import type { Batch } from '../../field/backend/wasm/batch.js';
import { type Box, centerOf, halfSizeOf } from '../box.js';

/** A cell is kept if the surface seems to be within this many half diagonals of its middle. */
const REACH = 1.25;
const DEEPEST_LEVEL = 14;
const NEWTON_STEPS = 3;
/** The step of the finite differences, and how near a point must come, as shares of a cell's half side. */
const DIFFERENCE = 1 / 64;
const TOLERANCE = 1 / 16;
const CHILDREN = 8;

/** For each point, Newton's step to the surface. */
function stepsFrom(field: Batch, points: Float32Array, difference: number): Float32Array {
  const [values, ...shifted] = [-1, 0, 1, 2].map((axis) => {
    const output = new Float32Array(points.length / 3);
    field(output, [points.map((part, i) => (i % 3 === axis ? part + difference : part))]);
    return output;
  });
  const steps = new Float32Array(points.length);
  for (let point = 0; point < values.length; point++) {
    const value = values[point];
    const x = shifted[0][point] - value;
    const y = shifted[1][point] - value;
    const z = shifted[2][point] - value;
    const scale = (-value * difference) / (x * x + y * y + z * z);
    steps[3 * point] = x * scale;
    steps[3 * point + 1] = y * scale;
    steps[3 * point + 2] = z * scale;
  }
  return steps;
}

/** The points whose step is shorter than `reach`. */
function within(points: Float32Array, steps: Float32Array, reach: number): Float32Array {
  const kept = new Float32Array(points.length);
  let length = 0;
  for (let i = 0; i < points.length; i += 3) {
    if (!(steps[i] ** 2 + steps[i + 1] ** 2 + steps[i + 2] ** 2 < reach ** 2)) continue;
    for (let axis = 0; axis < 3; axis++) kept[length++] = points[i + axis];
  }
  return kept.subarray(0, length);
}

function childrenOf(centers: Float32Array, half: number): Float32Array {
  return new Float32Array(CHILDREN * centers.length).map((_, i) => {
    const axis = i % 3;
    const child = (i - axis) / 3;
    return centers[3 * Math.floor(child / CHILDREN) + axis] + ((child >> axis) & 1 ? half : -half);
  });
}

/** Refines an octree around the surface until it has about `most` cells, and slides their middles onto the surface. */
export function surfacePoints(field: Batch, bounds: Box, most: number): Float32Array {
  const center = centerOf(bounds);
  const halves = halfSizeOf(bounds);
  const isInBounds = (points: Float32Array, margin: number): Float32Array =>
    within(
      points,
      points.map((part, i) => Math.max(0, Math.abs(part - center[i % 3]) - halves[i % 3])),
      margin,
    );
  let half = Math.max(...halves);
  let points: Float32Array = Float32Array.from(center);
  for (let level = 0; level < DEEPEST_LEVEL && points.length <= (3 * most) / 4; level++) {
    half /= 2;
    const diagonal = Math.sqrt(3) * half;
    points = isInBounds(childrenOf(points, half), diagonal);
    // In the first large cells, a slope says little of where the surface is.
    if (level > 2) points = within(points, stepsFrom(field, points, DIFFERENCE * half), REACH * diagonal);
  }
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const steps = stepsFrom(field, points, DIFFERENCE * half);
    points = points.map((part, i) => part + steps[i]);
  }
  return isInBounds(within(points, stepsFrom(field, points, DIFFERENCE * half), TOLERANCE * half), half);
}
