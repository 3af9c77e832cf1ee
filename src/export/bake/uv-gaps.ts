/** A filter reads texels just past an island's edge. They must not belong to another place on the model. */

import { vec3 } from 'gl-matrix';
import { buildTree } from '../../geometry/bvh/build.js';
import { forEachInBox } from '../../geometry/bvh/search.js';
import { adjacencyOf, NO_CORNER, triangleOf } from '../../geometry/mesh/adjacency.js';
import type { Mesh } from '../../geometry/mesh/mesh.js';
import { nextCorner, previousCorner } from '../../geometry/mesh/normals.js';
import { finish } from '../../support/work.js';
import { areaInMap, type Folded, repeatsOf, turnAt } from './uv-squares.js';

/** In texels: the least gap, and how near on the model two places may be taken for one. */
const TEXELS = { gap: 1, near: 8 };
/** The share of the islands' outline that may have no gap. */
const MOST_TOUCHING = 0.02;

/** Gives the place on the model that a point of the map belongs to, if any. */
function locator({ positions, indices }: Mesh, laid: Folded): (u: number, v: number) => vec3 | undefined {
  const { uvs, oldTriangle } = laid;
  const tree = finish(
    buildTree(uvs.length / 6, 4, (triangle, floats, low, high) => {
      for (let axis = 0; axis < 2; axis++) {
        const first = 6 * triangle + axis;
        floats[low + axis] = Math.min(uvs[first], uvs[first + 2], uvs[first + 4]);
        floats[high + axis] = Math.max(uvs[first], uvs[first + 2], uvs[first + 4]);
      }
      floats[low + 2] = floats[high + 2] = 0;
    }),
  );
  return (u, v) => {
    let place: vec3 | undefined;
    forEachInBox(tree, { low: [u, v, 0], high: [u, v, 0] }, (triangle) => {
      const weights = [1, 2, 0].map((corner) => turnAt(uvs, triangle, corner, u, v) / (2 * areaInMap(uvs, triangle)));
      if (!weights.every((weight) => weight >= 0 && weight <= 1)) return;
      const cornerAt = (turn: number): vec3 => positions.subarray(3 * indices[3 * oldTriangle(triangle) + turn]);
      place = weights.reduce(
        (total: vec3, weight, turn) => vec3.scaleAndAdd(total, total, cornerAt(turn), weight),
        [0, 0, 0],
      );
    });
    return place;
  };
}

/** `laid` has a vertex for each corner. `span` is the length on the model of the map's side. */
export function islandsTouch(mesh: Mesh, laid: Folded, size: number, span: number): boolean {
  const { positions, indices } = mesh;
  const uvs = mesh.uvs as Float32Array;
  const { across } = finish(adjacencyOf(mesh));
  const placeAt = locator(mesh, laid);
  const repeats = repeatsOf(uvs);
  const isSame = (a: number, b: number): boolean => uvs[2 * a] === uvs[2 * b] && uvs[2 * a + 1] === uvs[2 * b + 1];
  let [outline, touching] = [0, 0];
  for (let to = 0; to < indices.length; to++) {
    const from = previousCorner(to);
    if (across[to] !== NO_CORNER && isSame(to, across[to]) && isSame(from, nextCorner(across[to]))) continue;
    const [du, dv] = [uvs[2 * to] - uvs[2 * from], uvs[2 * to + 1] - uvs[2 * from + 1]];
    const length = Math.hypot(du, dv);
    const step = (Math.sign(areaInMap(uvs, triangleOf(to))) * TEXELS.gap) / size / length;
    if (!step || length === 0) continue;
    const [u, v] = [uvs[2 * from] + du / 2 + step * dv, uvs[2 * from + 1] + dv / 2 - step * du].map((part, axis) =>
      repeats[axis] ? part - Math.floor(part) : part,
    );
    const other = placeAt(u, v);
    const middle = vec3.lerp([], positions.subarray(3 * indices[from]), positions.subarray(3 * indices[to]), 0.5);
    outline += length;
    if (other && vec3.distance(other, middle) > (TEXELS.near * span) / size) touching += length;
  }
  return touching > MOST_TOUCHING * outline;
}
