/**
 * The mean normals of a mesh. All its instances go into one pyramid, so a pattern is continuous where two of them
 * touch.
 */
import { mat3, vec3 } from 'gl-matrix';
import type { Program } from '../../field/kernel/program.js';
import { inSteps, type Work } from '../../support/work.js';
import { boxAround } from '../box.js';
import { boundsOfPoints, type Triangles } from '../mesh/mesh.js';
import { simplified } from '../mesh/simplify.js';
import { crossOf } from '../mesh/source.js';
import { type Transform, UNMOVED, worldBounds } from '../transform.js';
import { Cutter, squaredEdge } from './cutter.js';
import { PATCH, Patches } from './patches.js';
import { type Demand, Pyramid } from './pyramid.js';
import type { MeanNormalSource } from './source.js';

interface Prototype {
  readonly mesh: Triangles;
  readonly transforms?: readonly Transform[];
}

interface Instance {
  readonly mesh: Triangles;
  readonly transform: Transform;
}

/** A patch is at most this fraction of a cell wide. */
const PATCH_WIDTH = 0.7;
/**
 * Slivers and instances make more patches than there are stored triangles. This many extra are allowed for each cell of
 * the budget.
 */
const SPARE_PATCHES = 32;
/** A batch of this size stays in the CPU's cache. */
const PATCHES_PER_BATCH = 1024;

/** An upper bound on how much a transform stretches any length: its Frobenius norm. */
const stretchOf = ({ worldFromObject }: Transform): number => mat3.frob(worldFromObject);
/** The factor by which a transform scales areas. It is exact for a uniform scale, and an estimate otherwise. */
const areaScaleOf = ({ worldFromObject }: Transform): number =>
  mat3.frob(mat3.adjoint([], worldFromObject)) / Math.sqrt(3);

/** A mesh's total area, and the total length of each triangle's first two edges. */
function* measure(mesh: Triangles): Work<{ area: number; edges: number }> {
  const { positions, indices } = mesh;
  const cross = new Float64Array(3);
  const totals = { area: 0, edges: 0 };
  yield* inSteps(indices.length / 3, (triangle) => {
    crossOf(mesh, triangle, cross);
    totals.area += Math.sqrt(cross[0] * cross[0] + cross[1] * cross[1] + cross[2] * cross[2]) / 2;
    for (let end = 3 * triangle + 1; end < 3 * triangle + 3; end++)
      totals.edges += Math.sqrt(squaredEdge(positions, indices[3 * triangle], indices[end]));
  });
  return totals;
}

function transformed({ positions, indices }: Triangles, transform: Transform): Triangles {
  if (transform === UNMOVED) return { positions, indices };
  const moved = new Float64Array(positions.length);
  const point = [0, 0, 0] as vec3;
  for (let first = 0; first < moved.length; first += 3) {
    vec3.set(point, positions[first], positions[first + 1], positions[first + 2]);
    moved.set(vec3.add(point, vec3.transformMat3(point, point, transform.worldFromObject), transform.origin), first);
  }
  return { positions: moved, indices };
}

/** Yields the instances' patches in batches. Each batch is overwritten by the next. */
function* patchesOf(instances: readonly Instance[], width: number): Iterable<Patches> {
  const patches = new Patches();
  const fill = (cutter: Cutter, first: number, count: number): number => {
    let triangle = first;
    for (patches.length = 0; triangle < count && patches.length < PATCHES_PER_BATCH * PATCH.numbers; triangle++)
      cutter.cut(triangle);
    return triangle;
  };
  for (const { mesh, transform } of instances) {
    const cutter = new Cutter(
      transformed(mesh, transform),
      mat3.determinant(transform.worldFromObject) < 0,
      width,
      patches,
    );
    for (let done = 0, count = mesh.indices.length / 3; done < count; yield patches) done = fill(cutter, done, count);
  }
}

export function* meanNormalsOfTriangles(
  program: Program,
  prototypes: readonly Prototype[],
  demand: Demand,
): Work<MeanNormalSource> {
  const parts = [];
  let area = 0;
  let stored = 0;
  for (const { mesh, transforms = [UNMOVED] } of prototypes) {
    const own = { mesh, transforms, box: boundsOfPoints(mesh.positions), ...(yield* measure(mesh)) };
    area += own.area * transforms.reduce((total, transform) => total + areaScaleOf(transform), 0);
    stored += mesh.indices.length / 3;
    parts.push(own);
  }
  const boxes = parts.flatMap(({ box, transforms }) => transforms.map((transform) => worldBounds(transform, box)));
  // The unit is the side of a cube of this area, so a box has the same grids as a mesh and as a field.
  const pyramid = new Pyramid(boxAround(boxes.flatMap(({ low, high }) => [low, high])), Math.sqrt(area / 6), demand);

  for (let finest = pyramid.finestFor(area); ; finest--) {
    const width = PATCH_WIDTH * pyramid.spacingOf(finest);
    const instances: Instance[] = [];
    let patches = 0;
    for (const { mesh, transforms, edges } of parts) {
      // Instances share simplified meshes, so that their cost follows their area and not their triangle count.
      const byGrain = new Map<number, { mesh: Triangles; edges: number }>();
      for (const transform of transforms) {
        const grain = 2 ** Math.floor(Math.log2(width / stretchOf(transform)));
        if (!byGrain.has(grain)) {
          const coarse = transforms.length > 1 ? yield* simplified(mesh, grain) : mesh;
          byGrain.set(grain, { mesh: coarse, edges: coarse === mesh ? edges : (yield* measure(coarse)).edges });
        }
        const shared = byGrain.get(grain) as { mesh: Triangles; edges: number };
        patches += shared.mesh.indices.length / 3 + (shared.edges * stretchOf(transform)) / (4 * width);
        instances.push({ mesh: shared.mesh, transform });
      }
    }
    if (finest > 0 && patches > 2 * stored + SPARE_PATCHES * pyramid.budget) continue;
    return yield* pyramid.build(program, finest, patchesOf(instances, width));
  }
}
