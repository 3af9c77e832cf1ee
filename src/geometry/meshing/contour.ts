/**
 * "Dual Contouring of Hermite Data", by Ju, Losasso, Schaefer and Warren, with one vertex for each sheet in a cube as in
 * Nielson's "Dual Marching Cubes". The mesh is closed and manifold for any field.
 */

import { bisectLeft } from 'd3-array';
import { inSteps, type Work } from '../../support/work.js';
import type { Surface } from './collapse.js';
import type { Crossings } from './crossings.js';
import { PLANE_FLOATS } from './crossings.js';
import { coordinateOf, type Grid } from './grid.js';
import { FACES, type Patches, patchesOf, startOf } from './patches.js';
import { Quadrics } from './quadrics.js';

/** A vertex keeps this share of a cell away from its cube's walls, so that no two coincide. */
const INSET = 0.01;
/** A cube with a moved corner lets its vertex be this many cells outside it. */
const MOVED_SLACK = 1;
/** For each of the four edges of a cube along an axis, that cube's place anticlockwise round the edge. */
const PLACE_AROUND = [0, 1, 3, 2];

const offsetOf = ({ strides }: Grid, corner: number): number =>
  (corner & 1) + ((corner >> 1) & 1) * strides[1] + (corner >> 2) * strides[2];

/** The cubes that the surface crosses, by the number of their first point. */
function* patchesIn(grid: Grid, inside: Uint8Array, { edges }: Crossings): Work<Map<number, Patches>> {
  const { strides } = grid;
  const corners = new Map<number, number>();
  yield* inSteps(edges.length, (i) => {
    for (let around = 0; around < 4; around++) {
      const cube = Math.floor(edges[i] / 3) - offsetOf(grid, startOf(4 * (edges[i] % 3) + around));
      if (corners.has(cube)) continue;
      let bits = 0;
      for (let corner = 0; corner < 8; corner++) bits |= inside[cube + offsetOf(grid, corner)] << corner;
      corners.set(cube, bits);
    }
  });
  const joined = new Map<number, number>();
  const patchesAt = (cube: number): Patches => patchesOf(corners.get(cube) as number, joined.get(cube) ?? 0);
  // Two sheets that both cross a face twice would share an edge among four triangles. Joining it the other way splits both.
  for (const cube of corners.keys()) {
    for (let face = 1; face < FACES; face += 2) {
      const next = cube + strides[face >> 1];
      if (
        ((patchesAt(cube).doubledFaces >> face) & 1) === 0 ||
        ((patchesAt(next).doubledFaces >> (face - 1)) & 1) === 0
      )
        continue;
      joined.set(cube, (joined.get(cube) ?? 0) | (1 << face));
      joined.set(next, (joined.get(next) ?? 0) | (1 << (face - 1)));
    }
  }
  return new Map([...corners.keys()].map((cube) => [cube, patchesAt(cube)]));
}

/** Each quad is cut along its shorter diagonal. */
function trianglesOf(quads: Uint32Array, positions: Float64Array, isOutward: (quad: number) => boolean): Uint32Array {
  const indices = new Uint32Array((6 * quads.length) / 4);
  const gap = (from: number, to: number): number =>
    (positions[3 * from] - positions[3 * to]) ** 2 +
    (positions[3 * from + 1] - positions[3 * to + 1]) ** 2 +
    (positions[3 * from + 2] - positions[3 * to + 2]) ** 2;
  const TURNS = [0, 1, 2, 0, 2, 3];
  for (let quad = 0, at = 0; at < quads.length; quad++, at += 4) {
    const first = gap(quads[at], quads[at + 2]) <= gap(quads[at + 1], quads[at + 3]) ? 0 : 1;
    const direction = isOutward(quad) ? 1 : 3;
    for (let corner = 0; corner < 6; corner++)
      indices[6 * quad + corner] = quads[at + ((first + direction * TURNS[corner]) % 4)];
  }
  return indices;
}

/** Each vertex is held within its cube, but keeps the planes of the true surface, so simplifying puts it on any sharp edge. */
export function* contour(grid: Grid, inside: Uint8Array, crossings: Crossings): Work<Surface> {
  const { edges, planes, isMoved } = crossings;
  const cubes = [...(yield* patchesIn(grid, inside, crossings))];
  const count = cubes.reduce((total, [, { sheets }]) => total + sheets.length, 0);
  const positions = new Float64Array(3 * count);
  const quadrics = new Quadrics(count);
  const quads = new Uint32Array(4 * edges.length);
  const point = new Float64Array(3);
  const normal = new Float64Array(3);
  let vertex = 0;
  const addVertex = (cube: number, sheet: readonly number[]): void => {
    point.fill(0);
    let inset = INSET;
    for (const edge of sheet) {
      const crossing = bisectLeft(edges, 3 * (cube + offsetOf(grid, startOf(edge))) + (edge >> 2));
      let offset = 0;
      for (let axis = 0; axis < 3; axis++) {
        normal[axis] = planes[PLANE_FLOATS * crossing + 3 + axis];
        offset += normal[axis] * planes[PLANE_FLOATS * crossing + axis];
        point[axis] += planes[PLANE_FLOATS * crossing + axis] / sheet.length;
      }
      if (isMoved[crossing]) inset = -MOVED_SLACK;
      quadrics.addPlane(vertex, normal, offset, 1);
      quads[4 * crossing + PLACE_AROUND[edge & 3]] = vertex;
    }
    quadrics.take(vertex, vertex);
    quadrics.minimize(point);
    for (let axis = 0; axis < 3; axis++) {
      const low = coordinateOf(grid, cube, axis);
      const share = Math.min(1 - inset, Math.max(inset, (point[axis] - low) / grid.spacing[axis]));
      positions[3 * vertex + axis] = low + share * grid.spacing[axis];
    }
    vertex++;
  };
  yield* inSteps(cubes.length, (i) => {
    for (const sheet of cubes[i][1].sheets) addVertex(cubes[i][0], sheet);
  });
  return {
    positions,
    quadrics,
    // Each crossing has two triangles.
    facings: planes.map((_, i) => planes[i - (i % PLANE_FLOATS) + 3 + (i % 3)]),
    indices: trianglesOf(quads, positions, (quad) => inside[Math.floor(edges[quad] / 3)] === 1),
  };
}
