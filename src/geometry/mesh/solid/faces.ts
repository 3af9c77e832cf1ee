/** The triangles of a new mesh, each of which lies in one of an old mesh's and takes its normals, corner data and label from that. */

import { vec3 } from 'gl-matrix';
import { inSteps, type Work } from '../../../support/work.js';
import { CORNER_DATA, CORNER_NAMES, mapCorners } from '../corners.js';
import type { Mesh } from '../mesh.js';
import { normalizeEach } from '../normals.js';
import type { Point } from './soup.js';

const pointIn = (vectors: Float32Array, index: number): Point => [
  vectors[3 * index],
  vectors[3 * index + 1],
  vectors[3 * index + 2],
];

export class Faces {
  private readonly sources: number[] = [];
  private readonly indices: number[] = [];

  constructor(private readonly mesh: Mesh) {}

  add(source: number, corners: ArrayLike<number>): void {
    this.sources.push(source);
    this.indices.push(corners[0], corners[1], corners[2]);
  }

  /** `added` are the vertices that follow the old mesh's. A face that is wound against its source has its normals turned. */
  *build(added: readonly Point[], isTurned: ReadonlySet<number>): Work<Mesh> {
    const { mesh, sources } = this;
    const positions = new Float32Array(mesh.positions.length + 3 * added.length);
    positions.set(mesh.positions);
    positions.set(added.flat(), mesh.positions.length);
    const indices = Uint32Array.from(this.indices);
    const oldNormals = mesh.normalIndices ?? mesh.indices;
    const normalIndices = new Uint32Array(indices.length);
    const data = mapCorners(mesh, (_, width) => new Float32Array(width * indices.length));
    const lists = CORNER_NAMES.flatMap((name) => {
      const [from, to] = [mesh[name], data[name]];
      return from && to ? { from, to, width: CORNER_DATA[name].width } : [];
    });
    const newNormals: number[] = [];
    yield* inSteps(indices.length, (corner) => {
      const source = sources[Math.floor(corner / 3)];
      const first = 3 * source;
      const turn = mesh.indices.subarray(first, first + 3).indexOf(indices[corner]);
      if (turn >= 0 && !isTurned.has(source)) {
        normalIndices[corner] = oldNormals[first + turn];
        for (const { from, to, width } of lists)
          for (let i = 0; i < width; i++) to[width * corner + i] = from[width * (first + turn) + i];
        return;
      }
      const weights = this.barycentricsOf(source, pointIn(positions, indices[corner]));
      const blended = (valueAt: (corner: number) => number): number =>
        weights.reduce((total, weight, turn) => total + weight * valueAt(first + turn), 0);
      normalIndices[corner] = (mesh.normals.length + newNormals.length) / 3;
      for (let axis = 0; axis < 3; axis++)
        newNormals.push(blended((old) => mesh.normals[3 * oldNormals[old] + axis]) * (isTurned.has(source) ? -1 : 1));
      for (const { from, to, width } of lists)
        for (let i = 0; i < width; i++) to[width * corner + i] = blended((old) => from[width * old + i]);
    });
    const normals = new Float32Array(mesh.normals.length + newNormals.length);
    normals.set(mesh.normals);
    normals.set(normalizeEach(Float32Array.from(newNormals)), mesh.normals.length);
    const { labels, pieces } = mesh;
    return {
      ...mesh,
      positions,
      indices,
      normals,
      normalIndices,
      ...data,
      labels: labels && Int32Array.from(sources, (source) => labels[source]),
      pieces: pieces && { ...pieces, ofTriangle: Uint32Array.from(sources, (source) => pieces.ofTriangle[source]) },
    };
  }

  private barycentricsOf(triangle: number, point: Point): number[] {
    const { positions, indices } = this.mesh;
    const offsets = [0, 1, 2].map((turn) => vec3.subtract([], pointIn(positions, indices[3 * triangle + turn]), point));
    const areas = offsets.map((_, turn) =>
      vec3.length(vec3.cross([], offsets[(turn + 1) % 3], offsets[(turn + 2) % 3])),
    );
    return areas.map((area) => area / (areas[0] + areas[1] + areas[2]) || 0);
  }
}
