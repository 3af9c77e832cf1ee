import { inSteps, type Work } from '../../support/work.js';
import { boundsOfPoints, type Triangles } from './mesh.js';

/**
 * Vertex clustering. It merges the vertices in each cube of side `grain` at their mean, and drops the triangles that
 * collapse: "Multi-resolution 3D Approximations for Rendering Complex Scenes", Jarek Rossignac and Paul Borrel.
 */
export function* simplified({ positions, indices }: Triangles, grain: number): Work<Triangles> {
  const { low, high } = boundsOfPoints(positions);
  const counts = high.map((end, axis) => Math.floor((end - low[axis]) / grain) + 1);
  // Cubes this small cannot be numbered exactly, and would merge next to nothing.
  if (!Number.isSafeInteger(counts[0] * counts[1] * counts[2])) return { positions, indices };
  const clusters = new Map<number, number>();
  const clusterOf = new Uint32Array(positions.length / 3);
  const sums = new Float64Array(positions.length);
  const members = new Uint32Array(clusterOf.length);
  yield* inSteps(clusterOf.length, (vertex) => {
    let cube = 0;
    for (let axis = 0; axis < 3; axis++)
      cube = cube * counts[axis] + Math.floor((positions[3 * vertex + axis] - low[axis]) / grain);
    const cluster = clusters.get(cube) ?? clusters.size;
    clusters.set(cube, cluster);
    clusterOf[vertex] = cluster;
    members[cluster]++;
    for (let axis = 0; axis < 3; axis++) sums[3 * cluster + axis] += positions[3 * vertex + axis];
  });
  const kept = new Uint32Array(indices.length);
  let corners = 0;
  yield* inSteps(indices.length / 3, (triangle) => {
    for (let corner = 0; corner < 3; corner++) kept[corners + corner] = clusterOf[indices[3 * triangle + corner]];
    if (
      kept[corners] !== kept[corners + 1] &&
      kept[corners + 1] !== kept[corners + 2] &&
      kept[corners + 2] !== kept[corners]
    )
      corners += 3;
  });
  const means = sums.subarray(0, 3 * clusters.size).map((sum, i) => sum / members[Math.floor(i / 3)]);
  return { positions: means, indices: kept.slice(0, corners) };
}
