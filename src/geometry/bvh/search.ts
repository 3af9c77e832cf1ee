/** Searches a BVH from JavaScript, for work that is done before any ray is traced. */
import { LANES } from '../../field/kernel/lanes.js';
import type { Box } from '../box.js';
import { BOX_FLOATS, type Tree } from './build.js';

type Visit = (item: number) => void;

/** `reaches` is given the index in `boxes` of each child's minimum corner. */
function search({ children, leaves, order }: Tree, reaches: (first: number) => boolean, visit: Visit): void {
  for (const nodes = [0]; nodes.length > 0; ) {
    const first = (nodes.pop() as number) * LANES;
    for (let slot = first; slot < first + LANES; slot++) {
      const child = children[slot];
      if (child === 0 || !reaches(slot * BOX_FLOATS)) continue;
      if (child > 0) nodes.push(child);
      else for (let place = leaves[2 * ~child]; place < leaves[2 * ~child + 1]; place++) visit(order[place]);
    }
  }
}

/** Visits the items of each leaf that meets `box`. */
export function forEachInBox(tree: Tree, { low, high }: Box, visit: Visit): void {
  const { boxes } = tree;
  const meets = (first: number): boolean => {
    for (let axis = 0; axis < 3; axis++)
      if (boxes[first + axis] > high[axis] || boxes[first + 3 + axis] < low[axis]) return false;
    return true;
  };
  search(tree, meets, visit);
}

/** Visits the items of each leaf that a ray meets. No part of `direction` may be 0. */
export function forEachOnRay(tree: Tree, origin: ArrayLike<number>, direction: ArrayLike<number>, visit: Visit): void {
  const { boxes } = tree;
  const meets = (first: number): boolean => {
    let enter = 0;
    let leave = Infinity;
    for (let axis = 0; axis < 3; axis++) {
      const toLow = (boxes[first + axis] - origin[axis]) / direction[axis];
      const toHigh = (boxes[first + 3 + axis] - origin[axis]) / direction[axis];
      enter = Math.max(enter, Math.min(toLow, toHigh));
      leave = Math.min(leave, Math.max(toLow, toHigh));
    }
    return enter <= leave;
  };
  search(tree, meets, visit);
}
