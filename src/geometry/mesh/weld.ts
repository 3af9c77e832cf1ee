/** Joins parts into one list of triangles, in which coincident corners share a vertex. */

import { mat4, vec3 } from 'gl-matrix';
import { inSteps, type Work } from '../../support/work.js';
import type { CornerData } from './corners.js';
import { CORNER_DATA, CORNER_NAMES } from './corners.js';
import { cofactorsOf, type MeshPart, type MeshSource, NO_NORMAL } from './source.js';

export interface Welded extends CornerData {
  readonly positions: Float32Array;
  readonly indices: Uint32Array;
  readonly labels?: Int32Array;
  /** The file's normals, and each corner's index into them, if it has any. */
  readonly given?: { readonly normals: Float32Array; readonly indices: Uint32Array };
}

/** The welding distance, as a fraction of the mesh's size. It is a few float32 ULPs, because seams are rarely exact. */
const TOLERANCE = 3e-7;
/** The side of a hash cell, in welding distances. */
const CELL_TOLERANCES = 64;

/** A spatial hash of vertices. A point near a cell's wall is also looked for in the neighbouring cell. */
export class VertexTable {
  readonly positions: Float32Array;
  count = 0;
  /** Each slot holds a vertex's index plus 1, or 0 if it is empty. */
  private readonly slots: Uint32Array;
  private readonly cellsPerUnit: number;

  constructor(
    capacity: number,
    private readonly tolerance: number,
  ) {
    this.positions = new Float32Array(3 * capacity);
    this.slots = new Uint32Array(2 ** Math.ceil(Math.log2(1.5 * capacity + 1)));
    this.cellsPerUnit = 1 / (CELL_TOLERANCES * tolerance);
  }

  vertexAt(x: number, y: number, z: number): number {
    const { tolerance, slots, positions } = this;
    const mask = slots.length - 1;
    for (let i = this.cellOf(x - tolerance); i <= this.cellOf(x + tolerance); i++) {
      for (let j = this.cellOf(y - tolerance); j <= this.cellOf(y + tolerance); j++) {
        for (let k = this.cellOf(z - tolerance); k <= this.cellOf(z + tolerance); k++) {
          for (let slot = hashOf(i, j, k) & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
            const first = 3 * (slots[slot] - 1);
            const gap = Math.max(
              Math.abs(positions[first] - x),
              Math.abs(positions[first + 1] - y),
              Math.abs(positions[first + 2] - z),
            );
            if (gap <= tolerance) return slots[slot] - 1;
          }
        }
      }
    }
    let slot = hashOf(this.cellOf(x), this.cellOf(y), this.cellOf(z)) & mask;
    while (slots[slot] !== 0) slot = (slot + 1) & mask;
    positions[3 * this.count] = x;
    positions[3 * this.count + 1] = y;
    positions[3 * this.count + 2] = z;
    slots[slot] = ++this.count;
    return this.count - 1;
  }

  private cellOf(coordinate: number): number {
    return Math.round(coordinate * this.cellsPerUnit);
  }
}

function hashOf(i: number, j: number, k: number): number {
  const mixed = Math.imul(Math.imul(Math.imul(i, 0x9e3779b1) ^ j, 0x85ebca6b) ^ k, 0xc2b2ae35);
  return mixed ^ (mixed >>> 15);
}

function* weldVertices({ positions, indices }: MeshPart, matrix: mat4, table: VertexTable): Work<Uint32Array> {
  const welded = new Uint32Array(positions.length / 3);
  for (let corner = 0; corner < indices.length; corner++) welded[indices[corner]] = 1;
  yield* inSteps(welded.length, (vertex) => {
    if (welded[vertex] === 0) return;
    const x = positions[3 * vertex];
    const y = positions[3 * vertex + 1];
    const z = positions[3 * vertex + 2];
    welded[vertex] = table.vertexAt(
      matrix[0] * x + matrix[4] * y + matrix[8] * z + matrix[12],
      matrix[1] * x + matrix[5] * y + matrix[9] * z + matrix[13],
      matrix[2] * x + matrix[6] * y + matrix[10] * z + matrix[14],
    );
  });
  return welded;
}

function placeNormals(target: Float32Array, normals: Float32Array, matrix: mat4, sign: number): void {
  const cofactors = cofactorsOf(matrix);
  const normal = [0, 0, 0] as vec3;
  for (let first = 0; first < normals.length; first += 3) {
    vec3.transformMat3(normal, vec3.set(normal, normals[first], normals[first + 1], normals[first + 2]), cofactors);
    target.set(vec3.scale(normal, normal, sign / vec3.length(normal)), first);
  }
}

export function placedTangents(tangents: Float32Array, matrix: mat4): Float32Array {
  const sign = Math.sign(mat4.determinant(matrix));
  return tangents.map((value, i) => {
    const axis = i % 4;
    if (axis === 3) return value * sign;
    return (
      matrix[axis] * tangents[i - axis] +
      matrix[4 + axis] * tangents[i - axis + 1] +
      matrix[8 + axis] * tangents[i - axis + 2]
    );
  });
}

/**
 * Welds all instances into one mesh, and drops the triangles that collapse. `size` must bound every transformed
 * coordinate.
 */
export function* weld(source: MeshSource, size: number): Work<Welded> {
  const total = (count: (part: MeshPart) => number): number =>
    source.reduce((sum, part) => sum + part.matrices.length * count(part), 0);
  const table = new VertexTable(
    total(({ positions, indices }) => Math.min(positions.length / 3, indices.length)),
    size * TOLERANCE,
  );
  const indices = new Uint32Array(total((part) => part.indices.length));
  const normals = new Float32Array(total((part) => part.normals?.length ?? 0));
  const normalIndices = new Uint32Array(normals.length > 0 ? indices.length : 0);
  const labels = source.some((part) => part.labels) ? new Int32Array(indices.length / 3) : undefined;
  const lists = CORNER_NAMES.filter((name) => source.some((part) => part[name])).map((name) => {
    const { width } = CORNER_DATA[name];
    return { name, width, values: new Float32Array(width * indices.length) };
  });
  let corners = 0;
  let normalCount = 0;
  for (const part of source) {
    const own = part.indices;
    const ownNormals = part.normalIndices ?? part.indices;
    const ownCount = (part.normals?.length ?? 0) / 3;
    for (const matrix of part.matrices) {
      const welded = yield* weldVertices(part, matrix, table);
      // A mirror turns triangles inside out, so they are wound the other way.
      const isMirrored = mat4.determinant(matrix) < 0;
      if (part.normals) placeNormals(normals.subarray(3 * normalCount), part.normals, matrix, isMirrored ? -1 : 1);
      const placed = { ...part, tangents: part.tangents && placedTangents(part.tangents, matrix) };
      const given = lists.map(({ name }) => placed[name]);
      yield* inSteps(own.length / 3, (triangle) => {
        for (let turn = 0; turn < 3; turn++) {
          const corner = 3 * triangle + (isMirrored ? 2 - turn : turn);
          indices[corners + turn] = welded[own[corner]];
          for (let list = 0; list < lists.length; list++) {
            const { name, width, values } = lists[list];
            for (let i = 0; i < width; i++)
              values[width * (corners + turn) + i] = given[list]?.[width * corner + i] ?? CORNER_DATA[name].missing;
          }
          if (normals.length > 0)
            normalIndices[corners + turn] =
              ownNormals[corner] < ownCount ? normalCount + ownNormals[corner] : NO_NORMAL;
        }
        if (labels) labels[corners / 3] = part.labels?.[triangle] ?? 0;
        const a = indices[corners];
        if (a !== indices[corners + 1] && a !== indices[corners + 2] && indices[corners + 1] !== indices[corners + 2])
          corners += 3;
      });
      normalCount += ownCount;
    }
  }
  return {
    positions: table.positions.slice(0, 3 * table.count),
    indices: indices.subarray(0, corners),
    labels: labels?.subarray(0, corners / 3),
    ...Object.fromEntries(lists.map(({ name, width, values }) => [name, values.subarray(0, width * corners)])),
    given: normals.length > 0 ? { normals, indices: normalIndices.subarray(0, corners) } : undefined,
  };
}
