/** Whether a model's own texture coordinates give each place of it a texel of its own. */
import type { Mesh } from '../geometry/mesh/mesh.js';
import { crossOf } from '../geometry/mesh/source.js';

/** They are judged on a grid of this side. */
const SIDE = 512;
/** The shares of the map that may be covered twice, and of the surface that may have no area in the map. */
const MOST = { overlapping: 5e-4, collapsed: 2e-3 };
const ROUNDING = 1e-3;

/** The corner of the unit square that they lie in. Some models keep to one that is not the first. */
export function squareOf(uvs: Float32Array): [u: number, v: number] {
  const least = [Infinity, Infinity];
  for (let i = 0; i < uvs.length; i++) least[i & 1] = Math.min(least[i & 1], uvs[i]);
  return [Math.floor(least[0] + ROUNDING), Math.floor(least[1] + ROUNDING)];
}

/** Counts one triangle at each grid point that is strictly inside it. */
function cover(counts: Uint8Array, xs: Float64Array, ys: Float64Array): void {
  // The points are off the middles of the texels, where the edges of a regular layout would run.
  for (let row = Math.max(0, Math.ceil(Math.min(...ys) - 0.43)); row < SIDE && row + 0.43 < Math.max(...ys); row++) {
    let [left, right] = [Infinity, -Infinity];
    for (let from = 0; from < 3; from++) {
      const to = (from + 1) % 3;
      const share = (row + 0.43 - ys[from]) / (ys[to] - ys[from]);
      if (!(share >= 0 && share <= 1)) continue;
      const x = xs[from] + share * (xs[to] - xs[from]);
      [left, right] = [Math.min(left, x), Math.max(right, x)];
    }
    for (let column = Math.max(0, Math.ceil(left - 0.37)); column < SIDE && column + 0.37 < right; column++)
      counts[row * SIDE + column] = Math.min(2, counts[row * SIDE + column] + 1);
  }
}

/** Says what is wrong with them, if anything. */
export function flawInUvs(mesh: Mesh): string | undefined {
  const { uvs } = mesh;
  if (!uvs) return 'it has no UVs';
  if (!uvs.every(Number.isFinite)) return 'some of it has no UVs';
  const square = squareOf(uvs);
  if (uvs.some((value, i) => value > square[i & 1] + 1 + ROUNDING))
    return 'its UVs reach past one square, and so overlap';
  const counts = new Uint8Array(SIDE * SIDE);
  const [xs, ys, cross] = [0, 1, 2].map(() => new Float64Array(3));
  let [area, collapsedArea] = [0, 0];
  for (let triangle = 0; triangle < uvs.length / 6; triangle++) {
    for (let corner = 0; corner < 3; corner++) {
      xs[corner] = (uvs[6 * triangle + 2 * corner] - square[0]) * SIDE;
      ys[corner] = (uvs[6 * triangle + 2 * corner + 1] - square[1]) * SIDE;
    }
    crossOf(mesh, triangle, cross);
    const own = Math.hypot(cross[0], cross[1], cross[2]);
    area += own;
    if ((xs[1] - xs[0]) * (ys[2] - ys[0]) === (xs[2] - xs[0]) * (ys[1] - ys[0])) collapsedArea += own;
    else cover(counts, xs, ys);
  }
  const totals = [0, 0, 0];
  for (let i = 0; i < counts.length; i++) totals[counts[i]]++;
  if (collapsedArea > MOST.collapsed * area || totals[0] === counts.length) return 'its UVs give some of it no area';
  return totals[2] > MOST.overlapping * totals[1] ? 'its UVs overlap' : undefined;
}
