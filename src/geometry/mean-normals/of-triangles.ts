/** The mean normals of a mesh. All its pieces go into one pyramid, so a pattern runs on where two of them touch. */
import { mat3, vec3 } from 'gl-matrix';
import type { Program } from '../../field/kernel/program.js';
import { inSteps, type Work } from '../../support/work.js';
import { boxAround } from '../box.js';
import { boundsOfPoints, type Triangles } from '../mesh/mesh.js';
import { simplified } from '../mesh/simplify.js';
import { crossOf } from '../mesh/source.js';
import { type Placement, UNMOVED, worldBounds } from '../placement.js';
import { type Demand, type PatchSink, Pyramid } from './pyramid.js';
import type { MeanNormalSource } from './source.js';

interface Piece {
  readonly mesh: Triangles;
  readonly placements?: readonly Placement[];
}

/** A patch is at most this share of a cell wide. */
const PATCH_WIDTH = 0.5;
/** For each cell of the budget, the patches that slivers and copies may add to one for each stored triangle. */
const SPARE_PATCHES = 32;

/** No length grows by more than this. */
const stretchOf = ({ worldFromObject }: Placement): number => mat3.frob(worldFromObject);
/** Exact for a uniform scale. */
const areaScaleOf = ({ worldFromObject }: Placement): number =>
  mat3.frob(mat3.adjoint([], worldFromObject)) / Math.sqrt(3);

function squaredEdge(positions: Triangles['positions'], from: number, to: number): number {
  const x = positions[3 * to] - positions[3 * from];
  const y = positions[3 * to + 1] - positions[3 * from + 1];
  const z = positions[3 * to + 2] - positions[3 * from + 2];
  return x * x + y * y + z * z;
}

/** The whole area, and the sum of each triangle's first two edges. */
function* measure(mesh: Triangles): Work<{ area: number; edges: number }> {
  const [{ positions, indices }, cross, totals] = [mesh, new Float64Array(3), { area: 0, edges: 0 }];
  yield* inSteps(indices.length / 3, (triangle) => {
    crossOf(mesh, triangle, cross);
    totals.area += Math.sqrt(cross[0] * cross[0] + cross[1] * cross[1] + cross[2] * cross[2]) / 2;
    for (let end = 3 * triangle + 1; end < 3 * triangle + 3; end++)
      totals.edges += Math.sqrt(squaredEdge(positions, indices[3 * triangle], indices[end]));
  });
  return totals;
}

/** Cuts each triangle into strips across its longest edge, and those into patches, so a sliver costs only its length. */
function* cutIntoPatches(mesh: Triangles, isMirrored: boolean, width: number, sink: PatchSink): Work<void> {
  const [{ positions, indices }, cross] = [mesh, new Float64Array(3)];
  yield* inSteps(indices.length / 3, (triangle) => {
    crossOf(mesh, triangle, cross);
    const twiceArea = Math.sqrt(cross[0] * cross[0] + cross[1] * cross[1] + cross[2] * cross[2]);
    if (!(twiceArea > 0)) return;
    let [longest, turn] = [0, 0];
    for (let edge = 0; edge < 3; edge++) {
      const squared = squaredEdge(positions, indices[3 * triangle + edge], indices[3 * triangle + ((edge + 1) % 3)]);
      if (squared <= longest) continue;
      longest = squared;
      turn = edge;
    }
    const start = indices[3 * triangle + turn];
    const end = indices[3 * triangle + ((turn + 1) % 3)];
    const apex = indices[3 * triangle + ((turn + 2) % 3)];
    const place = (axis: number, towardsEnd: number, towardsApex: number): number => {
      const first = positions[3 * start + axis];
      return (
        first + towardsEnd * (positions[3 * end + axis] - first) + towardsApex * (positions[3 * apex + axis] - first)
      );
    };
    const patch = (towardsEnd: number, towardsApex: number, share: number): void => {
      const half = isMirrored ? -share / 2 : share / 2;
      const x = place(0, towardsEnd, towardsApex);
      const y = place(1, towardsEnd, towardsApex);
      const z = place(2, towardsEnd, towardsApex);
      sink(x, y, z, cross[0] * half, cross[1] * half, cross[2] * half, (twiceArea * share) / 2);
    };
    const base = Math.sqrt(longest);
    if (base <= width) return patch(1 / 3, 1 / 3, 1);
    // Where the apex stands over the base, as a share of it.
    const foot = 0.5 + (squaredEdge(positions, start, apex) - squaredEdge(positions, end, apex)) / (2 * longest);
    const strips = Math.ceil(base / width);
    for (let strip = 0; strip < strips; strip++) {
      const along = (strip + 0.5) / strips;
      const height = along < foot ? along / foot : (1 - along) / (1 - foot);
      const rows = Math.ceil((height * twiceArea) / base / width);
      for (let row = 0; row < rows; row++) {
        const towardsApex = (height * (row + 0.5)) / rows;
        patch(along - towardsApex * foot, towardsApex, (2 * height) / (strips * rows));
      }
    }
  });
}

function placed({ positions, indices }: Triangles, placement: Placement): Triangles {
  if (placement === UNMOVED) return { positions, indices };
  const [moved, point] = [new Float64Array(positions.length), [0, 0, 0] as vec3];
  for (let first = 0; first < moved.length; first += 3) {
    vec3.set(point, positions[first], positions[first + 1], positions[first + 2]);
    moved.set(vec3.add(point, vec3.transformMat3(point, point, placement.worldFromObject), placement.origin), first);
  }
  return { positions: moved, indices };
}

export function* meanNormalsOfTriangles(
  program: Program,
  pieces: readonly Piece[],
  demand: Demand,
): Work<MeanNormalSource> {
  const parts = [];
  let [area, stored] = [0, 0];
  for (const { mesh, placements = [UNMOVED] } of pieces) {
    const own = { mesh, placements, box: boundsOfPoints(mesh.positions), ...(yield* measure(mesh)) };
    area += own.area * placements.reduce((total, placement) => total + areaScaleOf(placement), 0);
    stored += mesh.indices.length / 3;
    parts.push(own);
  }
  const boxes = parts.flatMap(({ box, placements }) => placements.map((placement) => worldBounds(placement, box)));
  const pyramid = new Pyramid(boxAround(boxes.flatMap(({ low, high }) => [low, high])), demand);

  for (let finest = pyramid.finestFor(area); ; finest--) {
    const width = PATCH_WIDTH * pyramid.spacingOf(finest);
    const uses: { mesh: Triangles; placement: Placement }[] = [];
    let patches = 0;
    for (const { mesh, placements, edges } of parts) {
      // Copies share simplified meshes, so that their cost follows their area and not their triangles.
      const byGrain = new Map<number, { mesh: Triangles; edges: number }>();
      for (const placement of placements) {
        const grain = 2 ** Math.floor(Math.log2(width / stretchOf(placement)));
        if (!byGrain.has(grain)) {
          const coarse = placements.length > 1 ? yield* simplified(mesh, grain) : mesh;
          byGrain.set(grain, { mesh: coarse, edges: coarse === mesh ? edges : (yield* measure(coarse)).edges });
        }
        const use = byGrain.get(grain) as { mesh: Triangles; edges: number };
        patches += use.mesh.indices.length / 3 + (use.edges * stretchOf(placement)) / (4 * width);
        uses.push({ mesh: use.mesh, placement });
      }
    }
    if (finest > 0 && patches > 2 * stored + SPARE_PATCHES * pyramid.budget) continue;
    return yield* pyramid.build(program, finest, function* (sink) {
      for (const { mesh, placement } of uses)
        yield* cutIntoPatches(placed(mesh, placement), mat3.determinant(placement.worldFromObject) < 0, width, sink);
    });
  }
}
