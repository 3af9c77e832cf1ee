import { type Field, float } from '../../field/algebra.js';
import { type Batch, compileKernel } from '../../field/backend/wasm/batch.js';
import { uniform } from '../../field/kernel/lanes.js';
import { Program } from '../../field/kernel/program.js';
import { bind } from '../../field/kernel/statements.js';
import type { Vector } from '../../field/vector.js';
import type { Work } from '../../support/work.js';
import type { Chart } from '../chart.js';
import { meanNormalsOfTriangles } from '../mean-normals/of-triangles.js';
import { filledFrom, finestCellIn } from '../mean-normals/request.js';
import { callsTo } from '../mean-normals/source.js';
import { batchOf, type SharedField } from '../shared-field.js';
import { type Transform, UNMOVED } from '../transform.js';
import { mapCorners } from './corners.js';
import type { Mesh } from './mesh.js';
import { averagedNormals, normalizeEach } from './normals.js';

const VERTICES_PER_PAUSE = 1 << 14;

export interface Displacement {
  /** The inputs of `height`. */
  readonly position: Vector;
  readonly normal: Vector;
  readonly chart: Chart;
  readonly height: Field;
  /** The code of `height`, if it needs no mean normals from the mesh. */
  readonly shared?: SharedField;
  /** Where the mesh is in the space of `position`. It is only ever moved, not turned or scaled. */
  readonly transform?: Transform;
}

/** The height as a function of positions, normals and uvs. Its mean normals are those of `mesh` before it is displaced. */
function* compileHeight(
  mesh: Mesh,
  { position, normal, chart, height, transform = UNMOVED }: Displacement,
): Work<Batch> {
  const program = new Program({ shared: false, isScattered: true });
  const finestCell = finestCellIn([height]).constant as number;
  const { procedure, data } =
    finestCell < Infinity
      ? yield* meanNormalsOfTriangles(program, [{ mesh, transforms: [transform] }], { finestCell, sharers: 1 })
      : { procedure: 0, data: 0 };
  return compileKernel(program, [3, 3, 2], 1, (values) => {
    const [u, v, ...slopes] = chart;
    const level = slopes.flatMap(({ parts }) => parts);
    bind([...position.parts, ...normal.parts, u, v, ...level], [...values.flat(), ...level.map(() => float(0))]);
    return [filledFrom(callsTo(uniform(procedure), uniform(data), position))(height)];
  });
}

/** Each vertex's uv, with v up. On a seam one side decides, so that the two stay joined. */
function uvsOfVertices({ positions, indices, uvs }: Mesh): Float32Array {
  const pairs = new Float32Array((2 * positions.length) / 3);
  for (let corner = 0; uvs && corner < indices.length; corner++) {
    pairs[2 * indices[corner]] = uvs[2 * corner] || 0;
    pairs[2 * indices[corner] + 1] = 1 - uvs[2 * corner + 1] || 0;
  }
  return pairs;
}

/** The normals of `mesh` once its vertices are at `positions`. */
function* normalsAfter(mesh: Mesh, positions: Float32Array): Work<Float32Array> {
  const { indices, normalIndices = indices } = mesh;
  const count = mesh.normals.length / 3;
  const after = yield* averagedNormals(positions, indices, normalIndices, count);
  if (!mesh.hasFlatFaces) return after;
  // An average would bend a flat face towards its fillet again, so the normals take only the change in that average.
  const before = yield* averagedNormals(mesh.positions, indices, normalIndices, count);
  return normalizeEach(after.map((part, i) => part + mesh.normals[i] - before[i]));
}

/**
 * Moves each vertex along its normal, which at a crease is the mean of all sides', so that the sides stay joined. One
 * whose height is not finite stays where it is, and is counted.
 */
export function* displaceMesh(mesh: Mesh, displacement: Displacement): Work<{ mesh: Mesh; nonFinite: number }> {
  const { indices, normalIndices } = mesh;
  const { origin } = displacement.transform ?? UNMOVED;
  const evaluate = displacement.shared ? batchOf(displacement.shared, true) : yield* compileHeight(mesh, displacement);
  const positions = mesh.positions.slice();
  const directions = normalIndices
    ? yield* averagedNormals(positions, indices, indices, positions.length / 3)
    : mesh.normals;
  const uvs = uvsOfVertices(mesh);
  let nonFinite = 0;
  for (let start = 0; start < positions.length; start += 3 * VERTICES_PER_PAUSE) {
    const [moved, normals] = [positions, directions].map((values) =>
      values.subarray(start, start + 3 * VERTICES_PER_PAUSE),
    );
    const heights = new Float32Array(moved.length / 3);
    evaluate(heights, [
      moved.map((part, i) => part + origin[i % 3]),
      normals,
      ...(displacement.shared ? [] : [uvs.subarray((2 * start) / 3, (2 * (start + moved.length)) / 3)]),
    ]);
    for (let vertex = 0; vertex < heights.length; vertex++) {
      if (!Number.isFinite(heights[vertex])) nonFinite++;
      else for (let i = 3 * vertex; i < 3 * vertex + 3; i++) moved[i] += heights[vertex] * normals[i];
    }
    yield;
  }
  return {
    mesh: {
      positions,
      indices,
      normals: yield* normalsAfter(mesh, positions),
      normalIndices,
      labels: mesh.labels,
      pieces: mesh.pieces,
      ...mapCorners(mesh),
    },
    nonFinite,
  };
}
