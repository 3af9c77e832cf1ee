/** Triangles as a file has them: not yet welded, and perhaps used in several places. */

import { mat3, type mat4 } from 'gl-matrix';
import { InputError } from '../../support/input-error.js';
import { inSteps, type Work } from '../../support/work.js';
import { atCorners, type CornerData } from './corners.js';
import type { FileMaterials } from './file-material.js';

export interface MeshPart extends CornerData {
  readonly positions: Float32Array | Float64Array;
  /** Three vertex indices for each triangle, all within `positions`. */
  readonly indices: Uint32Array;
  /** Normals need not be unit vectors. One that is missing, zero or not finite is computed instead. */
  readonly normals?: Float32Array;
  /** Each corner's index into `normals`. Default: `indices`. */
  readonly normalIndices?: Uint32Array;
  /** Like the corners' data, these are read only if a scene may use them. */
  readonly materials?: FileMaterials;
  /** What the file names for its look, and cannot be had. */
  readonly warnings?: readonly string[];
  /** Set if the file means its faces to be flat, since it gives no normals. */
  readonly isFaceted?: boolean;
  /** Set if a skin or a morph has moved its vertices. */
  readonly isPosed?: boolean;
  /** What the file calls its triangles. `ofTriangle` has each one's index into `lists`, and by default all have the first. */
  readonly names?: { readonly lists: readonly (readonly string[])[]; readonly ofTriangle?: Uint32Array };
  /** For each triangle, which of its object's materials it has. */
  readonly labels?: Int32Array;
}

export interface UsedPart extends MeshPart {
  /** For each instance, the matrix from the part's space to the file's. */
  readonly matrices: readonly mat4[];
  /** For each instance, any further names that all its triangles have. */
  readonly instanceNames?: readonly (readonly string[])[];
  /** For each instance, where it is in a glTF file. */
  readonly uses?: readonly FileUse[];
  /** Reads that file again, or one beside it. */
  reread?(beside?: string): Uint8Array;
}

/** One primitive of a glTF mesh, as one node shows it. */
export interface FileUse {
  /** A file with no nodes has none. */
  readonly node?: number;
  readonly mesh: number;
  readonly primitive: number;
  /** Set for all but the first of the instances that one node has. */
  readonly isRepeat: boolean;
  /** The vertex at each corner of its triangles. */
  readonly indices: Uint32Array;
  /** The matrix from the primitive's space to the file's, with any skin. */
  matrixAt(vertex: number): mat4;
}

/** The source with a part for each instance, whose corners say where they came from. */
export const withOrigins = (source: MeshSource): MeshSource =>
  source
    .flatMap((part) => part.matrices.map((matrix) => ({ ...part, matrices: [matrix] })))
    .map((part, use) => ({
      ...part,
      origins: new Float32Array(2 * part.indices.length).map((_, i) => (i & 1 ? i >> 1 : use)),
    }));

export type MeshSource = readonly UsedPart[];

export const NO_NORMAL = 2 ** 32 - 1;
export const MOST_INSTANCES = 200_000;

/** Each corner's pair from `pairs`. One that is missing is NaN. In the file v runs up. */
export const uvsAtCorners = (pairs: ArrayLike<number>, indices: Uint32Array): Float32Array =>
  atCorners(pairs, 2, 2, indices).map((value, i) => (i & 1 ? 1 - value : value));

/** The cross product of a triangle's edges, which is twice its area along its normal. */
export function crossOf(
  { positions, indices }: Pick<MeshPart, 'positions' | 'indices'>,
  triangle: number,
  cross: Float64Array,
): void {
  const a = 3 * indices[3 * triangle];
  const b = 3 * indices[3 * triangle + 1];
  const c = 3 * indices[3 * triangle + 2];
  const firstX = positions[b] - positions[a];
  const firstY = positions[b + 1] - positions[a + 1];
  const firstZ = positions[b + 2] - positions[a + 2];
  const secondX = positions[c] - positions[a];
  const secondY = positions[c + 1] - positions[a + 1];
  const secondZ = positions[c + 2] - positions[a + 2];
  cross[0] = firstY * secondZ - firstZ * secondY;
  cross[1] = firstZ * secondX - firstX * secondZ;
  cross[2] = firstX * secondY - firstY * secondX;
}

/** The cofactor matrix, in column-major order. It transforms cross products, and so normals and areas. */
export const cofactorsOf = (matrix: mat4): mat3 => {
  const adjugate = mat3.adjoint([], mat3.fromMat4([], matrix));
  return mat3.transpose([], adjugate);
};

export interface Survey {
  /** The count of triangles that are not degenerate. */
  readonly triangles: number;
  readonly area: number;
}

export function* surveyPart(part: MeshPart, cofactors: mat3 = mat3.identity([])): Work<Survey> {
  const cross = new Float64Array(3);
  let triangles = 0;
  let area = 0;
  yield* inSteps(part.indices.length / 3, (triangle) => {
    crossOf(part, triangle, cross);
    let squares = 0;
    for (let axis = 0; axis < 3; axis++)
      squares += (cofactors[axis] * cross[0] + cofactors[3 + axis] * cross[1] + cofactors[6 + axis] * cross[2]) ** 2;
    triangles += Number(squares > 0);
    area += Math.sqrt(squares) / 2;
  });
  return { triangles, area };
}

/**
 * Counts the triangles and the area of all instances. Those that differ only by a rotation, a translation and a uniform
 * scale share one pass over the triangles.
 */
export function* surveySource(source: MeshSource): Work<Survey> {
  let triangles = 0;
  let area = 0;
  for (const part of source) {
    const known = new Map<string, Survey>();
    for (const cofactors of part.matrices.map(cofactorsOf)) {
      const scale = mat3.frob(cofactors) || 1;
      const unit = mat3.multiplyScalar([], cofactors, 1 / scale);
      const key = String(
        Array.from(mat3.multiply([], mat3.transpose([], unit), unit), (entry) => Math.round(entry * 1e7) + 0),
      );
      const survey = known.get(key) ?? (yield* surveyPart(part, unit));
      known.set(key, survey);
      triangles += survey.triangles;
      area += survey.area * scale;
    }
  }
  return { triangles, area };
}

function hasArea(part: UsedPart): boolean {
  const cross = new Float64Array(3);
  for (let triangle = 0; triangle < part.indices.length / 3; triangle++) {
    crossOf(part, triangle, cross);
    if (cross.some((component) => component !== 0)) return true;
  }
  return false;
}

/** The first corner that is NaN or infinite, or −1. */
function firstNotFinite(positions: MeshPart['positions'], indices: Uint32Array): number {
  for (let corner = 0; corner < indices.length; corner++) {
    const first = 3 * indices[corner];
    if (!Number.isFinite(positions[first] + positions[first + 1] + positions[first + 2])) return corner;
  }
  return -1;
}

/** Returns the parts that can be seen, and refuses a source that would render as nothing. */
export function checkSource(source: MeshSource): MeshSource {
  for (const { positions, indices, matrices } of source) {
    const fault = firstNotFinite(positions, indices);
    if (fault >= 0)
      throw new InputError(
        `triangle ${Math.floor(fault / 3) + 1} has a corner that is NaN or infinite. Repair the mesh, or export it again.`,
      );
    if (!matrices.every((matrix) => matrix.length === 16 && [...matrix].every(Number.isFinite))) {
      throw new InputError('a transform is not made of finite numbers. Export the file again.');
    }
  }
  const visible = source
    .map((part) => {
      const isShown = (_: unknown, i: number): boolean => mat3.frob(cofactorsOf(part.matrices[i])) > 0;
      return { ...part, matrices: part.matrices.filter(isShown), instanceNames: part.instanceNames?.filter(isShown) };
    })
    .filter((part) => part.matrices.length > 0 && hasArea(part));
  if (visible.length > 0) return visible;
  if (source.some(({ indices }) => indices.length > 0))
    throw new InputError('none of its faces has any area. Check the export.');
  const points = source.reduce((total, { positions }) => total + positions.length / 3, 0);
  if (points === 0)
    throw new InputError(
      'it has no vertices and no faces. Check that it is a mesh of the kind that its extension says.',
    );
  throw new InputError(
    `it has ${points} points but no faces, so it is a point cloud or lines. Make a surface of it first, as MeshLab can.`,
  );
}
