/** The subject of an analysis, which can be sampled at any point: a built-in noise, or a user's function. */

import { OFF_LATTICE, type Plane } from '../../export/texture/slice.js';
import type { Noise } from '../../noise/create-noise.js';
import type { NoiseFunction } from '../../noise/families/foreign.js';
import { Lattice } from '../../noise/parts/lattices.js';
import type { FullRecipe } from '../../noise/recipe.js';
import { type Blame, InputError } from '../../support/input-error.js';
import type { Work } from '../../support/work.js';
import type { Samples } from './samples.js';

export interface Subject {
  readonly dimensions: number;
  /** The value at a position of `dimensions` coordinates, in float64. */
  at(position: readonly number[], normal: readonly number[]): number;
  /**
   * Writes the values at 3D points. A noise with fewer dimensions ignores the rest, and a fourth coordinate is held off
   * the lattice.
   */
  fill(output: Float32Array, points: Float32Array, normals: Float32Array): void;
  /** Converts lattice coordinates to a position. */
  place(coordinates: readonly number[]): readonly number[];
}

const POINTS_PER_PAUSE = 1 << 14;

export function subjectOfNoise(noise: Noise, recipe?: FullRecipe): Subject {
  const { dimensions } = noise;
  const lattice = recipe && new Lattice(recipe);
  const axes = Array.from({ length: dimensions }, (_, axis) => {
    const step = Array.from({ length: dimensions }, (_, other) => Number(other === axis));
    return lattice?.place(step) ?? step;
  });
  const positionsOf = (points: Float32Array): Float32Array =>
    new Float32Array((points.length / 3) * dimensions).map((_, i) =>
      i % dimensions === 3 ? OFF_LATTICE[3] : points[3 * Math.floor(i / dimensions) + (i % dimensions)],
    );
  return {
    dimensions,
    at: (position, normal) => noise.at(...position, ...normal),
    fill: (output, points, normals) => noise.fill(output, dimensions === 3 ? points : positionsOf(points), normals),
    place: (coordinates) =>
      axes.map((_, axis) => axes.reduce((total, step, i) => total + step[axis] * coordinates[i], 0)),
  };
}

/** The arguments of one call of a user's function, for a message. */
export const placeOf = (...values: number[]): string =>
  `(${values.map((part) => Number(part.toPrecision(6))).join(', ')})`;

export function notFinite(value: unknown, place: string, blame?: Blame): InputError {
  const shown = typeof value === 'number' || value === undefined ? value : `a value of type ${typeof value}`;
  return new InputError(`the function gave ${shown} at ${place}. Only finite numbers can be measured.`, blame);
}

export function subjectOfFunction(noise: NoiseFunction): Subject {
  const valueAt: NoiseFunction = (x, y, z, nx, ny, nz) => {
    const value = noise(x, y, z, nx, ny, nz);
    if (Number.isFinite(value)) return value;
    throw notFinite(value, placeOf(x, y, z));
  };
  return {
    dimensions: 3,
    at: ([x, y, z], [nx, ny, nz]) => valueAt(x, y, z, nx, ny, nz),
    fill(output, points, normals) {
      for (let i = 0, x = 0; i < output.length; i++, x += 3)
        output[i] = valueAt(points[x], points[x + 1], points[x + 2], normals[x], normals[x + 1], normals[x + 2]);
    },
    place: (coordinates) => coordinates,
  };
}

/** The values at `count` points. `locate` writes one point and its normal at index `first` of their arrays. */
export function* sampleAt(
  subject: Subject,
  count: number,
  locate: (index: number, points: Float32Array, normals: Float32Array, first: number) => void,
): Work<Float32Array> {
  const values = new Float32Array(count);
  for (let start = 0; start < count; start += POINTS_PER_PAUSE) {
    const output = values.subarray(start, start + POINTS_PER_PAUSE);
    const points = new Float32Array(3 * output.length);
    const normals = new Float32Array(3 * output.length);
    for (let i = 0; i < output.length; i++) locate(start + i, points, normals, 3 * i);
    yield subject.fill(output, points, normals);
  }
  return values;
}

/** The values at points on a plane, each given as a distance across it and up it. */
export function sampleOnPlane(
  subject: Subject,
  { origin, across, up, normal }: Plane,
  count: number,
  runOf: (index: number) => number,
  riseOf: (index: number) => number,
): Work<Float32Array> {
  return sampleAt(subject, count, (index, points, normals, first) => {
    const run = runOf(index);
    const rise = riseOf(index);
    for (let axis = 0; axis < 3; axis++) {
      points[first + axis] = origin[axis] + run * across[axis] + rise * up[axis];
      normals[first + axis] = normal[axis];
    }
  });
}

/** A grid whose bottom left sample is at the plane's origin. */
export function* sampleGrid(
  subject: Subject,
  plane: Plane,
  { width, height, spacing }: Omit<Samples, 'values'>,
): Work<Samples> {
  const riseOf = (index: number): number => (height - 1 - Math.floor(index / width)) * spacing;
  const values = yield* sampleOnPlane(subject, plane, width * height, (index) => (index % width) * spacing, riseOf);
  return { width, height, spacing, values };
}
