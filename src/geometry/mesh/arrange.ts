/** From a file's parts to the meshes that are stored: each welded once, and placed wherever it is used. */
import { mat3, mat4, vec3 } from 'gl-matrix';
import { InputError } from '../../support/input-error.js';
import { LARGEST_LENGTH, SMALLEST_LENGTH, triple } from '../../support/schemas.js';
import type { Work } from '../../support/work.js';
import { type Box, centerOf, cornersOf, magnitudeOf, radiusOf } from '../box.js';
import { type Transform, transformFrom } from '../transform.js';
import { withNormals } from './creases.js';
import type { Mesh } from './mesh.js';
import type { MeshSource, UsedPart } from './source.js';
import { weld } from './weld.js';

export interface Arrangement {
  readonly prototypes: readonly { readonly mesh: Mesh; readonly transforms?: readonly Transform[] }[];
  readonly bounds: Box;
}

interface ArrangeOptions {
  readonly fit: boolean;
  readonly creaseAngle: number;
  readonly keepsGivenNormals: boolean;
  /** Displacement gives each use of a part a shape of its own. */
  readonly mayShare: boolean;
}

/** Copies of fewer triangles than this cost less to store than to trace as instances. */
const LEAST_SAVING = 20_000;
/** Past this many vertices in all its uses, a part's box stands in for it. */
const MOST_VISITED = 4e7;
/** A mesh this many of its own radii from the origin is stored about its middle, where float32 is finer. */
const FAR_RADII = 8;

function forEachPoint(source: MeshSource, visit: (point: vec3) => void): void {
  const point: vec3 = [0, 0, 0];
  for (const part of source) {
    const { positions, indices, matrices } = part;
    if (matrices.length > 1 && matrices.length * positions.length > 3 * MOST_VISITED) {
      const corners = cornersOf(boundsOf([{ ...part, matrices: [mat4.identity([])] }]));
      for (const matrix of matrices) for (const corner of corners) visit(vec3.transformMat4(point, corner, matrix));
      continue;
    }
    const isUsed = new Uint8Array(positions.length / 3);
    for (let corner = 0; corner < indices.length; corner++) isUsed[indices[corner]] = 1;
    for (const matrix of matrices) {
      for (let vertex = 0; vertex < isUsed.length; vertex++) {
        if (isUsed[vertex])
          visit(
            vec3.transformMat4(
              point,
              vec3.set(point, positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2]),
              matrix,
            ),
          );
      }
    }
  }
}

function boundsOf(source: MeshSource): Box {
  const low = triple(() => Infinity);
  const high = triple(() => -Infinity);
  forEachPoint(source, (point) => {
    vec3.min(low, low, point);
    vec3.max(high, high, point);
  });
  return { low, high };
}

const transformed = (source: MeshSource, outer: mat4): MeshSource =>
  source.map((part) => ({ ...part, matrices: part.matrices.map((inner) => mat4.multiply([], outer, inner)) }));

/** Centred on its box, with its furthest vertex at distance 1. */
function fitted(source: MeshSource): MeshSource {
  const center = centerOf(boundsOf(source));
  let radius = 0;
  forEachPoint(source, (point) => {
    radius = Math.max(radius, vec3.distance(point, center));
  });
  return transformed(
    source,
    mat4.translate(
      [],
      mat4.fromScaling(
        [],
        triple(() => 1 / radius),
      ),
      vec3.negate([], center),
    ),
  );
}

/** One mesh of all of `source`, and the transform that puts it back where it was, if it was moved. */
function* merge(source: MeshSource, options: ArrangeOptions): Work<{ mesh: Mesh; back?: mat4 }> {
  const bounds = boundsOf(source);
  const isFar = magnitudeOf(bounds) > FAR_RADII * radiusOf(bounds);
  const moved = isFar ? transformed(source, mat4.fromTranslation([], vec3.negate([], centerOf(bounds)))) : source;
  const welded = yield* weld(moved, isFar ? radiusOf(bounds) : magnitudeOf(bounds));
  if (welded.indices.length === 0)
    throw new InputError('its faces are too small beside its whole size to be told apart. Remove any stray part.');
  const mesh = yield* withNormals(welded, options.creaseAngle, options.keepsGivenNormals);
  return { mesh, back: isFar ? mat4.fromTranslation([], centerOf(bounds)) : undefined };
}

const isWorthSharing = ({ indices, matrices }: UsedPart): boolean =>
  ((matrices.length - 1) * indices.length) / 3 >= LEAST_SAVING &&
  matrices.every((matrix) => mat3.determinant(mat3.fromMat4([], matrix)) !== 0);

/** The triangles that would be stored. */
export const storedTriangles = (source: MeshSource, mayShare: boolean): number =>
  source.reduce(
    (total, part) => total + (part.indices.length / 3) * (mayShare && isWorthSharing(part) ? 1 : part.matrices.length),
    0,
  );

export function* arrange(original: MeshSource, options: ArrangeOptions): Work<Arrangement> {
  const source = options.fit ? fitted(original) : original;
  const bounds = boundsOf(source);
  if (!(magnitudeOf(bounds) <= LARGEST_LENGTH && radiusOf(bounds) >= SMALLEST_LENGTH)) {
    throw new InputError(
      `its coordinates are outside the limits of ${SMALLEST_LENGTH} to ${LARGEST_LENGTH}. Set "fit: true".`,
    );
  }
  const isShared = (part: UsedPart): boolean => options.mayShare && isWorthSharing(part);
  const prototypes: Arrangement['prototypes'][number][] = [];
  const single = source.filter((part) => !isShared(part));
  if (single.length > 0) {
    const { mesh, back } = yield* merge(single, options);
    prototypes.push({ mesh, transforms: back && [transformFrom(back)] });
  }
  for (const part of source.filter(isShared)) {
    const { mesh, back = mat4.identity([]) } = yield* merge([{ ...part, matrices: [mat4.identity([])] }], options);
    prototypes.push({
      mesh,
      transforms: part.matrices.map((matrix) => transformFrom(mat4.multiply([], matrix, back))),
    });
  }
  return { prototypes, bounds };
}
