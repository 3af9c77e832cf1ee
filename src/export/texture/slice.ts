/** A rectangle on a plane through space, and a field's values on it. */
import { vec3 } from 'gl-matrix';
import type { Field } from '../../field/algebra.js';
import { compileBatch } from '../../field/backend/wasm/batch.js';
import type { Triple, Vector } from '../../field/vector.js';
import { triple } from '../../support/schemas.js';
import { inSteps, type Work } from '../../support/work.js';

/**
 * A point that is off the lattice in every octave, because gradient noise is 0 at lattice points. The last coordinate
 * is for a 4D noise.
 */
export const OFF_LATTICE = [0.31, 0.17, 0.43, 0.29] as const;

export interface Plane {
  /** The rectangle's bottom left corner. */
  readonly origin: Triple;
  /** Unit vectors, with `across` × `up` = `normal`. */
  readonly normal: Triple;
  readonly across: Triple;
  readonly up: Triple;
}

export interface Slice extends Plane {
  readonly width: number;
  readonly height: number;
  /** The distance between samples, across and up. */
  readonly spacing: readonly [number, number];
}

const SAMPLES_PER_PAUSE = 1 << 14;
const blank = (): [number, number, number] => [0, 0, 0];

/**
 * The plane through `corner` that faces `direction`. Its `across` is parallel to the plane z = 0: facing z or y it is
 * the x axis, and facing (1, 1, 1) it is along (1, −1, 0). Any coordinate that `corner` lacks is off the lattice.
 */
export function planeFacing(direction: Triple, corner: ArrayLike<number> = []): Plane {
  const origin = triple((axis) => corner[axis] ?? OFF_LATTICE[axis]);
  const normal = triple((axis) => direction[axis] / Math.hypot(...direction));
  const level = Math.hypot(normal[0], normal[1]);
  const across: Triple = level === 0 ? [1, 0, 0] : [normal[1] / level, -normal[0] / level, 0];
  return { origin, normal, across, up: vec3.cross(blank(), normal, across) as unknown as Triple };
}

/** Pixels of a slice, counted from its top left. They may lie beyond it. */
export interface Region {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** The pictures of a region, such as a material's maps. Each has its channels interleaved, row by row. */
export type Layers = Float32Array[];

export type Drawing = (region: Region, onFraction?: (fraction: number) => void) => Work<Layers>;

/** Evaluates `fields` at the centre of each pixel, as one layer. */
export function drawingOf(slice: Slice, position: Vector, fields: readonly Field[]): Drawing {
  const { origin, across, up, spacing } = slice;
  const evaluate = compileBatch([position.parts], fields);
  return function* ({ left, top, width, height }, onFraction) {
    const values = new Float32Array(width * height * fields.length);
    const points = new Float32Array(3 * width);
    const sampleRow = (row: number): void => {
      const rise = (slice.height - top - row - 0.5) * spacing[1];
      for (let column = 0; column < width; column++) {
        const run = (left + column + 0.5) * spacing[0];
        for (let axis = 0; axis < 3; axis++)
          points[3 * column + axis] = origin[axis] + run * across[axis] + rise * up[axis];
      }
      evaluate(values.subarray(row * width * fields.length, (row + 1) * width * fields.length), [points]);
      onFraction?.((row + 1) / height);
    };
    onFraction?.(0);
    yield* inSteps(height, sampleRow, Math.ceil(SAMPLES_PER_PAUSE / width));
    return [values];
  };
}

/** The values of `fields` over the whole slice. */
export function* sampleSlice(
  slice: Slice,
  position: Vector,
  fields: readonly Field[],
  onFraction?: (fraction: number) => void,
): Work<Float32Array> {
  return (yield* drawingOf(slice, position, fields)({ ...slice, left: 0, top: 0 }, onFraction))[0];
}

/** A vec3 expression as the argument of a noise with any number of dimensions. A 2D noise takes x and y. */
export const noiseArgument = (dimensions: number, place = 'p', fourth: number = OFF_LATTICE[3]): string =>
  [`(${place}).x`, `(${place}).xy`, place, `vec4(${place}, ${fourth})`][dimensions - 1];
