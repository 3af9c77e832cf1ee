import type { Sampler } from './sampling.js';

/** A spike is this many times as far from the surface as the median vertex, and between these counts of cells. */
const SPIKE = { overUsual: 4, leastCells: 0.05, mostCells: 4 };

/**
 * The tangent planes of a fillet that is finer than a `cell` meet far outside it. So a vertex that is much further from the
 * surface than most is pulled back by a step of Newton's method, if that brings it nearer.
 */
export function trimSpikes(sampler: Sampler, positions: Float32Array, cell: number): void {
  const { values, gradients } = sampler.at(positions);
  const after = new Float32Array(values.length);
  const slopes = values.map((_, i) => Math.hypot(gradients[3 * i], gradients[3 * i + 1], gradients[3 * i + 2]));
  const gaps = values.map((value, i) => Math.abs(value) / slopes[i]);
  const allowed = Math.max(SPIKE.leastCells * cell, SPIKE.overUsual * gaps.toSorted()[gaps.length >> 1]);
  const pulled = positions.map(
    (part, i) => part - (gradients[i] * values[Math.floor(i / 3)]) / slopes[Math.floor(i / 3)] ** 2,
  );
  sampler.values(after, [pulled]);
  for (const [i, gap] of gaps.entries())
    if (gap > allowed && gap < SPIKE.mostCells * cell && Math.abs(after[i]) < Math.abs(values[i]) / 2)
      positions.set(pulled.subarray(3 * i, 3 * i + 3), 3 * i);
}
