/** Measures a solid's thin walls and gaps along lines that are sampled more finely than any grid. */

import type { Batch } from '../../field/backend/wasm/batch.js';
import { R2_STEPS } from '../../support/r2.js';
import type { Work } from '../../support/work.js';
import type { Grid } from './grid.js';

const LINES_PER_AXIS = 144;
const SAMPLES_PER_LINE = 800;
/** Every edge and outline gives a few short chords, so the thinnest of this share are passed over. */
const SHORT_SHARE = 0.1;

export interface Walls {
  /** The width of the thin ones, in cells. It is infinite if no line meets the solid. */
  readonly width: number;
  /** The same for a wall and the gap beside it, together. */
  readonly period: number;
  /** About how many of the grid's edges would be crossed, if it missed nothing. */
  readonly crossings: number;
}

/** `evaluate` gives a field that is negative inside. */
export function* wallsOf(evaluate: Batch, { low, spacing, counts }: Grid): Work<Walls> {
  const points = new Float32Array(3 * SAMPLES_PER_LINE);
  const values = new Float32Array(SAMPLES_PER_LINE);
  const chords: number[] = [];
  const periods: number[] = [];
  let crossings = 0;
  for (let axis = 0; axis < 3; axis++) {
    const others = [(axis + 1) % 3, (axis + 2) % 3];
    const step = (counts[axis] - 1) / (SAMPLES_PER_LINE - 1);
    for (let line = 0; line < LINES_PER_AXIS; line++) {
      const [first, second] = others.map(
        (other, i) => low[other] + ((0.5 + line * R2_STEPS[i]) % 1) * (counts[other] - 1) * spacing[other],
      );
      for (let i = 0; i < SAMPLES_PER_LINE; i++) {
        points[3 * i + axis] = low[axis] + i * step * spacing[axis];
        points[3 * i + others[0]] = first;
        points[3 * i + others[1]] = second;
      }
      evaluate(values, [points]);
      for (let i = 1, last = 0, earlier = 0; i < SAMPLES_PER_LINE; i++) {
        if (values[i] < 0 === values[i - 1] < 0) continue;
        if (last > 0) chords.push((i - last) * step);
        if (earlier > 0) periods.push((i - earlier) * step);
        [earlier, last] = [last, i];
        crossings += (counts[others[0]] * counts[others[1]]) / LINES_PER_AXIS;
      }
    }
    yield;
  }
  const thinOf = (lengths: number[]): number =>
    lengths.sort((a, b) => a - b)[Math.floor(SHORT_SHARE * chords.length)] ?? Infinity;
  return { width: thinOf(chords), period: thinOf(periods), crossings };
}
