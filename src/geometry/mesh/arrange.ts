/** Turns a file's parts into prototypes, each welded once, and the transforms of their instances. */

import { mat3, mat4, vec3 } from 'gl-matrix';
import { InputError } from '../../support/input-error.js';
import { LARGEST_LENGTH, SMALLEST_LENGTH, triple } from '../../support/schemas.js';
import type { Work } from '../../support/work.js';
import { type Box, centerOf, cornersOf, magnitudeOf, radiusOf } from '../box.js';
import { anyOverlap } from '../bvh/overlap.js';
import { type Transform, transformFrom, UNMOVED, worldBounds } from '../transform.js';
import { type Smoothing, withNormals } from './creases.js';
import type { Mesh } from './mesh.js';
import { boundsOfPoints } from './mesh.js';
import { oriented } from './solid/orient.js';
import type { MeshSource, UsedPart } from './source.js';
import { type UpAxis, uprightFrom } from './up.js';
import { weld } from './weld.js';

export interface Arrangement {
  readonly prototypes: readonly {
    readonly mesh: Mesh;
    readonly transforms?: readonly Transform[];
    readonly wasTurned: boolean;
  }[];
  readonly bounds: Box;
  /** The transform that undoes `fit`. */
  readonly unfit?: Transform;
  /** The turn and the fit together. */
  readonly fromFile?: Transform;
}

interface ArrangeOptions extends Smoothing {
  readonly up: UpAxis;
  readonly fit: boolean;
  /** Whether parts may be instanced. A displaced mesh's may not, because displacement gives each copy its own shape. */
  readonly mayShare: boolean;
}

/** A part is instanced only if that saves this many triangles. Fewer cost less to store than to trace as instances. */
const LEAST_SAVING = 20_000;
/** If a part's instances have more vertices than this in all, the corners of its box stand in for them. */
export const MOST_VISITED = 4e7;
/** A mesh this many of its own radii from the origin is stored relative to its centre, where float32 is finer. */
const FAR_RADII = 8;

type Visit = (x: number, y: number, z: number) => void;

function visitPoints(points: ArrayLike<number>, isUsed: Uint8Array, matrix: mat4, visit: Visit): void {
  for (let vertex = 0; vertex < isUsed.length; vertex++) {
    if (!isUsed[vertex]) continue;
    const x = points[3 * vertex];
    const y = points[3 * vertex + 1];
    const z = points[3 * vertex + 2];
    visit(
      matrix[0] * x + matrix[4] * y + matrix[8] * z + matrix[12],
      matrix[1] * x + matrix[5] * y + matrix[9] * z + matrix[13],
      matrix[2] * x + matrix[6] * y + matrix[10] * z + matrix[14],
    );
  }
}

/** Which vertices of a part belong to a face, by the part's indices. Every pass over its points asks. */
const usedVertices = new WeakMap<Uint32Array, Uint8Array>();

function usedIn({ positions, indices }: UsedPart): Uint8Array {
  const known = usedVertices.get(indices);
  if (known?.length === positions.length / 3) return known;
  const isUsed = new Uint8Array(positions.length / 3);
  for (let corner = 0; corner < indices.length; corner++) isUsed[indices[corner]] = 1;
  usedVertices.set(indices, isUsed);
  return isUsed;
}

function forEachPoint(source: MeshSource, visit: Visit): void {
  for (const part of source) {
    const { positions, matrices } = part;
    const isTooMany = matrices.length > 1 && matrices.length * positions.length > 3 * MOST_VISITED;
    const points = isTooMany ? cornersOf(boundsOf([{ ...part, matrices: [mat4.identity([])] }])).flat() : positions;
    const isUsed = isTooMany ? new Uint8Array(points.length / 3).fill(1) : usedIn(part);
    for (const matrix of matrices) visitPoints(points, isUsed, matrix, visit);
  }
}

function boundsOf(source: MeshSource): Box {
  const low = triple(() => Infinity);
  const high = triple(() => -Infinity);
  forEachPoint(source, (x, y, z) => {
    if (x < low[0]) low[0] = x;
    if (y < low[1]) low[1] = y;
    if (z < low[2]) low[2] = z;
    if (x > high[0]) high[0] = x;
    if (y > high[1]) high[1] = y;
    if (z > high[2]) high[2] = z;
  });
  return { low, high };
}

export const transformedSource = (source: MeshSource, outer: mat4): MeshSource =>
  source.map((part) => ({ ...part, matrices: part.matrices.map((inner) => mat4.multiply([], outer, inner)) }));

/** The matrix that centres the source's bounding box on the origin, and scales its furthest vertex to distance 1. */
function fitting(source: MeshSource): mat4 {
  const center = centerOf(boundsOf(source));
  let radius = 0;
  const point: vec3 = [0, 0, 0];
  forEachPoint(source, (x, y, z) => {
    const distance = vec3.distance(vec3.set(point, x, y, z), center);
    if (distance > radius) radius = distance;
  });
  return mat4.translate(
    [],
    mat4.fromScaling(
      [],
      triple(() => 1 / radius),
    ),
    vec3.negate([], center),
  );
}

/**
 * Welds all of `source` into one mesh. If that was moved to the origin for precision, `back` is the matrix that returns
 * it.
 */
function* merge(source: MeshSource, options: ArrangeOptions): Work<{ mesh: Mesh; back?: mat4; wasTurned: boolean }> {
  const bounds = boundsOf(source);
  const isFar = magnitudeOf(bounds) > FAR_RADII * radiusOf(bounds);
  const moved = isFar ? transformedSource(source, mat4.fromTranslation([], vec3.negate([], centerOf(bounds)))) : source;
  const welded = yield* weld(moved, isFar ? radiusOf(bounds) : magnitudeOf(bounds));
  if (welded.indices.length === 0)
    throw new InputError('its faces are too small beside its whole size to be told apart. Remove any stray part.');
  const outward = yield* oriented(welded);
  const mesh = yield* withNormals(outward, options);
  return { mesh, wasTurned: outward !== welded, back: isFar ? mat4.fromTranslation([], centerOf(bounds)) : undefined };
}

const isWorthInstancing = ({ indices, matrices }: UsedPart): boolean =>
  ((matrices.length - 1) * indices.length) / 3 >= LEAST_SAVING &&
  matrices.every((matrix) => mat3.determinant(mat3.fromMat4([], matrix)) !== 0);

/** How many triangles would be stored. An instanced part counts once. */
export const storedTriangles = (source: MeshSource, mayShare: boolean): number =>
  source.reduce(
    (total, part) =>
      total + (part.indices.length / 3) * (mayShare && isWorthInstancing(part) ? 1 : part.matrices.length),
    0,
  );

export const instancesOverlap = ({ prototypes }: Arrangement): boolean =>
  prototypes.some(({ transforms = [] }) => transforms.length > 1) &&
  anyOverlap(
    prototypes.flatMap(({ mesh, transforms = [UNMOVED] }) => {
      const box = boundsOfPoints(mesh.positions);
      return transforms.map((transform) => worldBounds(transform, box));
    }),
  );

export function* arrange(original: MeshSource, options: ArrangeOptions): Work<Arrangement> {
  const upright = options.up === 'y' ? original : transformedSource(original, uprightFrom(options.up));
  const fit = options.fit ? fitting(upright) : undefined;
  const source = fit ? transformedSource(upright, fit) : upright;
  const bounds = boundsOf(source);
  if (!(magnitudeOf(bounds) <= LARGEST_LENGTH && radiusOf(bounds) >= SMALLEST_LENGTH)) {
    throw new InputError(
      `its coordinates are outside the limits of ${SMALLEST_LENGTH} to ${LARGEST_LENGTH}. Set "fit: true".`,
    );
  }
  const isInstanced = (part: UsedPart): boolean => options.mayShare && isWorthInstancing(part);
  const prototypes: Arrangement['prototypes'][number][] = [];
  const single = source.filter((part) => !isInstanced(part));
  if (single.length > 0) {
    const { back, ...merged } = yield* merge(single, options);
    prototypes.push({ ...merged, transforms: back && [transformFrom(back)] });
  }
  for (const part of source.filter(isInstanced)) {
    const { back = mat4.identity([]), ...merged } = yield* merge([{ ...part, matrices: [mat4.identity([])] }], options);
    prototypes.push({
      ...merged,
      transforms: part.matrices.map((matrix) => transformFrom(mat4.multiply([], matrix, back))),
    });
  }
  const fromFile = transformFrom(mat4.multiply([], fit ?? mat4.identity([]), uprightFrom(options.up)));
  const unfit = fit && mat4.invert([], fit);
  return { prototypes, bounds, unfit: unfit ? transformFrom(unfit) : undefined, fromFile };
}
