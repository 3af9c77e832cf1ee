/** Whether a model's own texture coordinates give each place of it a texel of its own. */

import type { Mesh } from '../../geometry/mesh/mesh.js';
import { crossOf } from '../../geometry/mesh/source.js';
import { islandsTouch } from './uv-gaps.js';
import { areaInMap, folded, squaresAcross, turnAt } from './uv-squares.js';

/** They are judged on a grid of this side. */
const SIDE = 512;
/** Its points are off the middles of its cells, where the edges of a regular layout would run. */
const OFFSET = { x: 0.37, y: 0.43 };
/** The shares of the map that may be covered twice, and of the surface that may lie on another part or have no area. */
const MOST = { overlapping: 5e-4, hidden: 5e-3, collapsed: 2e-3 };
/** At most this share of the surface may have less than this share of the texels that a full, even map would give it. */
const STARVED = { share: 0.05, density: 0.12 };
const MOST_SQUARES_ACROSS = 16;
/** Triangles whose areas add up to more squares than this must overlap. */
const MOST_AREA = 1.01;

/** For each grid point, 1 more than the first and the last triangle that it is strictly inside, or 0. */
class Coverage {
  readonly firsts = new Uint32Array(SIDE * SIDE);
  readonly lasts = new Uint32Array(SIDE * SIDE);

  constructor(private readonly uvs: Float32Array) {
    for (let triangle = 0; triangle < uvs.length / 6; triangle++)
      if (areaInMap(uvs, triangle) !== 0) this.cover(triangle);
  }

  /** Whether its middle lies in another. That finds triangles which are too small to have a grid point. */
  isHidden(triangle: number): boolean {
    const { uvs } = this;
    const at = 6 * triangle;
    const [u, v] = [(uvs[at] + uvs[at + 2] + uvs[at + 4]) / 3, (uvs[at + 1] + uvs[at + 3] + uvs[at + 5]) / 3];
    if (!(Math.min(u, v) >= 0 && Math.max(u, v) < 1)) return false;
    const point = Math.floor(v * SIDE) * SIDE + Math.floor(u * SIDE);
    return [this.firsts[point] - 1, this.lasts[point] - 1].some(
      (other) =>
        other >= 0 &&
        other !== triangle &&
        [0, 1, 2].every((corner) => turnAt(uvs, other, corner, u, v) * areaInMap(uvs, other) > 0),
    );
  }

  private cover(triangle: number): void {
    const [xs, ys] = [OFFSET.x, OFFSET.y].map((offset, axis) =>
      [0, 2, 4].map((corner) => this.uvs[6 * triangle + corner + axis] * SIDE - offset),
    );
    for (let row = Math.max(0, Math.ceil(Math.min(...ys))); row < Math.min(SIDE, Math.max(...ys)); row++) {
      let left = Infinity;
      let right = -Infinity;
      for (let from = 0; from < 3; from++) {
        const to = (from + 1) % 3;
        const share = (row - ys[from]) / (ys[to] - ys[from]);
        if (!(share >= 0 && share <= 1)) continue;
        const x = xs[from] + share * (xs[to] - xs[from]);
        left = Math.min(left, x);
        right = Math.max(right, x);
      }
      for (let column = Math.max(0, Math.ceil(left)); column < Math.min(SIDE, right); column++) {
        this.firsts[row * SIDE + column] ||= triangle + 1;
        this.lasts[row * SIDE + column] = triangle + 1;
      }
    }
  }
}

/** Says what is wrong with them for a map of this `size`, if anything. */
export function flawInUvs(mesh: Mesh, size: number): string | undefined {
  const { uvs } = mesh;
  if (!uvs) return 'it has no UVs';
  if (!uvs.every(Number.isFinite)) return 'some of it has no UVs';
  const across = squaresAcross(uvs);
  if (across > MOST_SQUARES_ACROSS) return `its UVs reach across more than ${MOST_SQUARES_ACROSS} squares`;
  const overlap = across > 1 ? 'its UVs reach past one square, and so overlap' : 'its UVs overlap';
  const cross = new Float64Array(3);
  const areas = new Float64Array(uvs.length / 6).map((_, triangle) => {
    crossOf(mesh, triangle, cross);
    return Math.hypot(cross[0], cross[1], cross[2]);
  });
  let [area, collapsedArea, mapArea] = [0, 0, 0];
  for (let triangle = 0; triangle < areas.length; triangle++) {
    const own = Math.abs(areaInMap(uvs, triangle));
    area += areas[triangle];
    mapArea += own;
    if (own === 0) collapsedArea += areas[triangle];
  }
  if (mapArea > MOST_AREA) return overlap;

  const laid = folded(
    uvs,
    new Uint32Array(uvs.length / 2).map((_, corner) => corner),
  );
  const coverage = new Coverage(laid.uvs);
  const covered = coverage.firsts.reduce((count, first) => count + Number(first > 0), 0);
  if (collapsedArea > MOST.collapsed * area || covered === 0) return 'its UVs give some of it no area';
  const doubled = coverage.firsts.reduce((count, first, i) => count + Number(first !== coverage.lasts[i]), 0);
  let hiddenArea = 0;
  for (let triangle = 0; triangle < laid.uvs.length / 6; triangle++)
    if (coverage.isHidden(triangle)) hiddenArea += areas[laid.oldTriangle(triangle)];
  if (doubled > MOST.overlapping * covered || hiddenArea > MOST.hidden * area) return overlap;
  const isStarved = (own: number, triangle: number): boolean =>
    Math.abs(areaInMap(uvs, triangle)) * area < STARVED.density * own;
  const starvedArea = areas.reduce((total, own, triangle) => total + (isStarved(own, triangle) ? own : 0), 0);
  if (starvedArea > STARVED.share * area) return 'its UVs give some of it too few texels';
  return islandsTouch(mesh, laid, size, Math.sqrt(area / mapArea))
    ? 'its UV islands have no gap between them'
    : undefined;
}
