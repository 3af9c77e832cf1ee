/** A quick look for shells that pass through themselves, along a grid of parallel lines. */
import { inSteps, type Work } from '../../../support/work.js';
import { boundsOfPoints, type Triangles } from '../mesh.js';
import type { Shells } from './shells.js';

const LINES = 160;
/** Where each line is in its cell of the grid, so that none runs along an edge. */
const OFFSETS = [0.4142, 0.7321];

interface Crossing {
  readonly shell: number;
  readonly depth: number;
  readonly side: number;
}

function* crossingsOf({ positions, indices }: Triangles, { ofTriangle }: Shells): Work<Crossing[][]> {
  const { low, high } = boundsOfPoints(positions);
  const lines = Array.from({ length: LINES ** 2 }, (): Crossing[] => []);
  const [xs, ys] = [0, 1].map(() => new Float64Array(3));
  const placeOf = (corner: number, axis: number): number =>
    ((positions[3 * indices[corner] + axis] - low[axis]) * LINES) / (high[axis] - low[axis]) - OFFSETS[axis];
  const turnOf = (from: number, to: number, x: number, y: number): number =>
    (xs[from] - x) * (ys[to] - y) - (ys[from] - y) * (xs[to] - x);
  yield* inSteps(ofTriangle.length, (triangle) => {
    for (let turn = 0; turn < 3; turn++) {
      xs[turn] = placeOf(3 * triangle + turn, 0);
      ys[turn] = placeOf(3 * triangle + turn, 1);
    }
    for (let y = Math.ceil(Math.min(ys[0], ys[1], ys[2])); y <= Math.max(ys[0], ys[1], ys[2]); y++) {
      for (let x = Math.ceil(Math.min(xs[0], xs[1], xs[2])); x <= Math.max(xs[0], xs[1], xs[2]); x++) {
        const weights = [turnOf(1, 2, x, y), turnOf(2, 0, x, y), turnOf(0, 1, x, y)];
        if (!(weights[0] * weights[1] > 0 && weights[1] * weights[2] > 0)) continue;
        const total = weights[0] + weights[1] + weights[2];
        const depth = weights.reduce(
          (sum, weight, turn) => sum + weight * positions[3 * indices[3 * triangle + turn] + 2],
          0,
        );
        lines[y * LINES + x].push({ shell: ofTriangle[triangle], depth: depth / total, side: Math.sign(total) });
      }
    }
  });
  return lines;
}

/** The shells that some line enters twice in a row. A line that goes through a hole says nothing. */
export function* foldedShells(mesh: Triangles, shells: Shells): Work<Set<number>> {
  const folded = new Set<number>();
  for (const line of yield* crossingsOf(mesh, shells)) {
    if (line.length <= 2 || line.reduce((total, { side }) => total + side, 0) !== 0) continue;
    line.sort((a, b) => a.shell - b.shell || a.depth - b.depth);
    for (let i = 1; i < line.length; i++)
      if (line[i].shell === line[i - 1].shell && line[i].side === line[i - 1].side) folded.add(line[i].shell);
  }
  return folded;
}
