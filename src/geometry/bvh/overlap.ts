/** Which of many boxes overlap, by a sweep along x. */
import type { Box } from '../box.js';

/** A sweep gives up after this many comparisons. */
const MOST_COMPARISONS = 1e7;

export const overlap = (a: Box, b: Box): boolean =>
  [0, 1, 2].every((axis) => a.low[axis] <= b.high[axis] && b.low[axis] <= a.high[axis]);

/** Visits the indices of pairs that overlap, until `visit` returns true. The result is false only if it came to their end. */
export function sweep(boxes: readonly Box[], visit: (first: number, second: number) => boolean): boolean {
  const order = [...boxes.keys()].sort((a, b) => boxes[a].low[0] - boxes[b].low[0]);
  let comparisons = 0;
  for (const [place, first] of order.entries()) {
    for (let next = place + 1; next < order.length && boxes[order[next]].low[0] <= boxes[first].high[0]; next++) {
      if (++comparisons > MOST_COMPARISONS) return true;
      if (overlap(boxes[first], boxes[order[next]]) && visit(first, order[next])) return true;
    }
  }
  return false;
}

/** If there are too many to tell, it takes it that some do. */
export const anyOverlap = (boxes: readonly Box[]): boolean => sweep(boxes, () => true);
