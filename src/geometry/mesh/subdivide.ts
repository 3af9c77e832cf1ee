/**
 * Midpoint subdivision cuts each triangle into four. Neighbours share the new vertex on their edge, so no crack can
 * open.
 */

import { vec3 } from 'gl-matrix';
import { inSteps, type Work } from '../../support/work.js';
import { mapCorners } from './corners.js';
import type { Mesh } from './mesh.js';
import { dotOf, nextCorner, normalizeEach, previousCorner } from './normals.js';

/** Normals this close are those of one flat face. */
const FLAT_COSINE = 1 - 1e-6;
/** The most that a bend grows by as it is turned into a flat face's plane. */
const MOST_BEND_GROWTH = 6;

interface Edges {
  /** For each corner, the number of the edge from it to the next corner. */
  readonly ofCorner: Uint32Array;
  /** For each edge, one corner that it starts at. */
  readonly corners: Uint32Array;
}

function* edgesOf(indices: Uint32Array): Work<Edges> {
  const ofCorner = new Uint32Array(indices.length);
  const corners = new Uint32Array(indices.length);
  // A hash table with linear probing. Each slot holds an edge's number plus 1, or 0 if it is empty.
  const slots = new Uint32Array(2 ** Math.ceil(Math.log2(indices.length + 1) + 0.2));
  let count = 0;
  yield* inSteps(indices.length, (corner) => {
    const low = Math.min(indices[corner], indices[nextCorner(corner)]);
    const high = Math.max(indices[corner], indices[nextCorner(corner)]);
    const mixed = Math.imul(Math.imul(low, 0x9e3779b1) ^ high, 0x85ebca6b);
    let slot = (mixed ^ (mixed >>> 15)) & (slots.length - 1);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const from = indices[corners[slots[slot] - 1]];
      const to = indices[nextCorner(corners[slots[slot] - 1])];
      if (Math.min(from, to) === low && Math.max(from, to) === high) break;
    }
    if (slots[slot] === 0) {
      corners[count] = corner;
      slots[slot] = ++count;
    }
    ofCorner[corner] = slots[slot] - 1;
  });
  return { ofCorner, corners: corners.subarray(0, count) };
}

/** `vectors`, followed by the mean of the two at the ends of each edge. */
function withMidpoints(vectors: Float32Array, indices: Uint32Array, { corners }: Edges): Float32Array {
  const all = new Float32Array(vectors.length + 3 * corners.length);
  all.set(vectors);
  for (let edge = 0; edge < corners.length; edge++) {
    const from = 3 * indices[corners[edge]];
    const to = 3 * indices[nextCorner(corners[edge])];
    for (let axis = 0; axis < 3; axis++)
      all[vectors.length + 3 * edge + axis] = (vectors[from + axis] + vectors[to + axis]) / 2;
  }
  return all;
}

/** For each corner of the four new triangles, the two old corners that it lies midway between. */
const PARENTS = ['00', '01', '20', '11', '12', '01', '22', '20', '12', '01', '12', '20'].map((pair) =>
  [...pair].map(Number),
);

const quarteredCorners = (values: Float32Array, width: number): Float32Array =>
  new Float32Array(4 * values.length).map((_, i) => {
    const corner = Math.floor(i / width);
    const [from, to] = PARENTS[corner % PARENTS.length];
    const first = 3 * width * Math.floor(corner / PARENTS.length) + (i % width);
    return (values[first + width * from] + values[first + width * to]) / 2;
  });

function* quartered(indices: Uint32Array, { ofCorner }: Edges, firstMidpoint: number): Work<Uint32Array> {
  const finer = new Uint32Array(4 * indices.length);
  yield* inSteps(indices.length, (corner) => {
    const first = 4 * (corner - (corner % 3));
    const turn = corner % 3;
    const midpoint = firstMidpoint + ofCorner[corner];
    // Each corner keeps a triangle, whose last vertex is set by the corner before it. The fourth is in the middle.
    finer[first + 3 * turn] = indices[corner];
    finer[first + 3 * turn + 1] = midpoint;
    finer[first + 3 * ((turn + 1) % 3) + 2] = midpoint;
    finer[first + 9 + turn] = midpoint;
  });
  return finer;
}

/**
 * The rim of a countersunk hole would bend along the cone's normal, which is out of the flat face around it. This turns
 * each such bend into the face's plane, to where that meets the cone.
 */
function keepInFlatFaces(bends: Float32Array, { indices, normals, normalIndices = indices }: Mesh, edges: Edges): void {
  for (let corner = 0; corner < indices.length; corner++) {
    const own = normalIndices[corner];
    const first = 3 * edges.ofCorner[corner];
    const isBent = bends[first] !== 0 || bends[first + 1] !== 0 || bends[first + 2] !== 0;
    if (!isBent || dotOf(normals, own, normalIndices[nextCorner(corner)]) < FLAT_COSINE) continue;
    if (dotOf(normals, own, normalIndices[previousCorner(corner)]) < FLAT_COSINE) continue;
    const bend = bends.subarray(first, first + 3);
    const normal = normals.subarray(3 * own, 3 * own + 3);
    const whole = vec3.squaredLength(bend);
    vec3.scaleAndAdd(bend, bend, normal, -vec3.dot(bend, normal));
    vec3.scale(bend, bend, Math.min(MOST_BEND_GROWTH, whole / vec3.squaredLength(bend) || 1));
  }
}

/**
 * Moves each midpoint onto the curve that the normals at its edge's ends imply, as in "Curved PN Triangles" by Vlachos,
 * Peters, Boyd and Mitchell. At a crease the more curved side decides. Flat faces stay flat.
 */
function bendEdges(midpoints: Float32Array, mesh: Mesh, edges: Edges, sides: Edges): void {
  const { positions, indices, normals, normalIndices = indices } = mesh;
  const bends = new Float32Array(midpoints.length);
  const bend = new Float64Array(3);
  for (const corner of sides.corners) {
    bend.fill(0);
    for (let end = 0; end < 2; end++) {
      const here = end === 0 ? corner : nextCorner(corner);
      const there = end === 0 ? nextCorner(corner) : corner;
      const normal = 3 * normalIndices[here];
      let height = 0;
      for (let axis = 0; axis < 3; axis++)
        height += (positions[3 * indices[here] + axis] - positions[3 * indices[there] + axis]) * normals[normal + axis];
      for (let axis = 0; axis < 3; axis++) bend[axis] += (height * normals[normal + axis]) / 8;
    }
    const first = 3 * edges.ofCorner[corner];
    if (bend[0] ** 2 + bend[1] ** 2 + bend[2] ** 2 > bends[first] ** 2 + bends[first + 1] ** 2 + bends[first + 2] ** 2)
      bends.set(bend, first);
  }
  if (mesh.hasFlatFaces) keepInFlatFaces(bends, mesh, edges);
  for (let i = 0; i < bends.length; i++) midpoints[i] += bends[i];
}

export function* subdivide(mesh: Mesh): Work<Mesh> {
  const { positions, indices, normals, normalIndices, labels } = mesh;
  const edges = yield* edgesOf(indices);
  const sides = normalIndices ? yield* edgesOf(normalIndices) : edges;
  const finerPositions = withMidpoints(positions, indices, edges);
  yield bendEdges(finerPositions.subarray(positions.length), mesh, edges, sides);
  return {
    positions: finerPositions,
    indices: yield* quartered(indices, edges, positions.length / 3),
    normals: normalizeEach(withMidpoints(normals, normalIndices ?? indices, sides)),
    normalIndices: normalIndices && (yield* quartered(normalIndices, sides, normals.length / 3)),
    labels: labels && new Int32Array(4 * labels.length).map((_, triangle) => labels[triangle >> 2]),
    ...mapCorners(mesh, quarteredCorners),
    hasFlatFaces: mesh.hasFlatFaces,
  };
}
