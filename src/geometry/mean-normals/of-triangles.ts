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
const PATCH_WIDTH = 0.7;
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

/** Cuts triangles into strips across their longest edges, and those into patches, so a sliver costs only its length. */
class Cutter {
  /** Of the triangle at hand: twice its vector area, and its vertices with the longest edge between the first two. */
  private readonly cross = new Float64Array(3);
  private readonly vertices = new Uint32Array(3);

  constructor(
    private readonly mesh: Triangles,
    private readonly isMirrored: boolean,
    private readonly width: number,
    private readonly sink: PatchSink,
  ) {}

  cut(triangle: number): void {
    const { mesh, cross, vertices, width } = this;
    crossOf(mesh, triangle, cross);
    const twiceArea = Math.sqrt(cross[0] * cross[0] + cross[1] * cross[1] + cross[2] * cross[2]);
    if (!(twiceArea > 0)) return;
    const squaredBase = this.takeVertices(triangle);
    const strips = Math.ceil(Math.sqrt(squaredBase) / width);
    if (strips === 1) {
      this.send(1 / 3, 1 / 3, 1, twiceArea);
      return;
    }
    // Where the apex stands over the base, as a share of it.
    const lean =
      squaredEdge(mesh.positions, vertices[0], vertices[2]) - squaredEdge(mesh.positions, vertices[1], vertices[2]);
    const foot = 0.5 + lean / (2 * squaredBase);
    for (let strip = 0; strip < strips; strip++) {
      const along = (strip + 0.5) / strips;
      const height = along < foot ? along / foot : (1 - along) / (1 - foot);
      const rows = Math.ceil((height * twiceArea) / Math.sqrt(squaredBase) / width);
      for (let row = 0; row < rows; row++) {
        const towardsApex = (height * (row + 0.5)) / rows;
        this.send(along - towardsApex * foot, towardsApex, (2 * height) / (strips * rows), twiceArea);
      }
    }
  }

  /** Returns the square of the longest edge. */
  private takeVertices(triangle: number): number {
    const { positions, indices } = this.mesh;
    let longest = 0;
    for (let edge = 0; edge < 3; edge++) {
      const squared = squaredEdge(positions, indices[3 * triangle + edge], indices[3 * triangle + ((edge + 1) % 3)]);
      if (squared <= longest) continue;
      longest = squared;
      for (let corner = 0; corner < 3; corner++) this.vertices[corner] = indices[3 * triangle + ((edge + corner) % 3)];
    }
    return longest;
  }

  private placeAlong(axis: number, towardsEnd: number, towardsApex: number): number {
    const {
      mesh: { positions },
      vertices,
    } = this;
    const start = positions[3 * vertices[0] + axis];
    return (
      start +
      towardsEnd * (positions[3 * vertices[1] + axis] - start) +
      towardsApex * (positions[3 * vertices[2] + axis] - start)
    );
  }

  private send(towardsEnd: number, towardsApex: number, share: number, twiceArea: number): void {
    const { cross } = this;
    const half = this.isMirrored ? -share / 2 : share / 2;
    const x = this.placeAlong(0, towardsEnd, towardsApex);
    const y = this.placeAlong(1, towardsEnd, towardsApex);
    const z = this.placeAlong(2, towardsEnd, towardsApex);
    this.sink(x, y, z, cross[0] * half, cross[1] * half, cross[2] * half, (twiceArea * share) / 2);
  }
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
      for (const { mesh, placement } of uses) {
        const cutter = new Cutter(
          placed(mesh, placement),
          mat3.determinant(placement.worldFromObject) < 0,
          width,
          sink,
        );
        yield* inSteps(mesh.indices.length / 3, (triangle) => cutter.cut(triangle));
      }
    });
  }
}
