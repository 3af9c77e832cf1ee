/** Builds a four-wide bounding volume hierarchy by the binned surface area heuristic. */
import { LANES } from '../../field/kernel/lanes.js';
import type { Work } from '../../support/work.js';

/** A box in a flat array is its three least coordinates, then its three greatest. */
export const BOX_FLOATS = 6;
const HIGH = 3;
const BINS = 16;
/** Below this depth ranges are simply halved, which bounds the traversal stack on any input. */
const DEEPEST_HEURISTIC_SPLIT = 48;
export const DEEPEST_TREE = DEEPEST_HEURISTIC_SPLIT + 16;
const ITEMS_PER_PAUSE = 1 << 16;

export interface Tree {
  /** The boxes of each node's four children. Node 0 is the root. */
  readonly boxes: Float32Array;
  /** For each child: a node's index, the complement (`~`) of a leaf's index, or 0 for none. */
  readonly children: Int32Array;
  /** Each leaf's start and end in `order`. */
  readonly leaves: Int32Array;
  readonly order: Uint32Array;
}

interface Range {
  readonly start: number;
  readonly end: number;
  readonly box: Float32Array;
}

function empty(boxes: Float32Array, at: number): void {
  for (let axis = 0; axis < 3; axis++) {
    boxes[at + axis] = Infinity;
    boxes[at + HIGH + axis] = -Infinity;
  }
}

function include(boxes: Float32Array, at: number, source: Float32Array, from: number): void {
  for (let axis = 0; axis < 3; axis++) {
    if (source[from + axis] < boxes[at + axis]) boxes[at + axis] = source[from + axis];
    if (source[from + HIGH + axis] > boxes[at + HIGH + axis]) boxes[at + HIGH + axis] = source[from + HIGH + axis];
  }
}

function halfArea(box: Float32Array): number {
  const width = box[HIGH] - box[0];
  const height = box[HIGH + 1] - box[1];
  const depth = box[HIGH + 2] - box[2];
  return width * height + height * depth + depth * width;
}

/** Splits ranges of items in place, moving their boxes along with them so that passes read memory in order. */
class Splitter {
  readonly order: Uint32Array;
  private readonly binBoxes = new Float32Array(BINS * BOX_FLOATS);
  private readonly binCounts = new Int32Array(BINS);
  private readonly upperCosts = new Float64Array(BINS);
  private readonly sweep = new Float32Array(BOX_FLOATS);

  constructor(
    private readonly boxes: Float32Array,
    private readonly leafSize: number,
  ) {
    this.order = new Uint32Array(boxes.length / BOX_FLOATS).map((_, item) => item);
  }

  range(start: number, end: number): Range {
    const box = new Float32Array(BOX_FLOATS);
    empty(box, 0);
    for (let item = start; item < end; item++) include(box, 0, this.boxes, item * BOX_FLOATS);
    return { start, end, box };
  }

  split({ start, end }: Range, byHeuristic: boolean): Range[] {
    let middle = byHeuristic ? this.partition(start, end) : start;
    if (middle === start || middle === end) middle = (start + end) >>> 1;
    return [this.range(start, middle), this.range(middle, end)];
  }

  /** Twice the centre, which sorts the same. */
  private center(item: number, axis: number): number {
    return this.boxes[item * BOX_FLOATS + axis] + this.boxes[item * BOX_FLOATS + HIGH + axis];
  }

  private partition(start: number, end: number): number {
    let axis = 0;
    let least = 0;
    let spread = 0;
    for (let candidate = 0; candidate < 3; candidate++) {
      let low = Infinity;
      let high = -Infinity;
      for (let item = start; item < end; item++) {
        const center = this.center(item, candidate);
        if (center < low) low = center;
        if (center > high) high = center;
      }
      if (high - low <= spread) continue;
      axis = candidate;
      least = low;
      spread = high - low;
    }
    if (spread === 0) return start;

    const bins = Math.min(BINS, end - start);
    const scale = (bins * (1 - 1e-6)) / spread;
    for (let bin = 0; bin < bins; bin++) {
      this.binCounts[bin] = 0;
      empty(this.binBoxes, bin * BOX_FLOATS);
    }
    for (let item = start; item < end; item++) {
      const bin = ((this.center(item, axis) - least) * scale) | 0;
      this.binCounts[bin]++;
      include(this.binBoxes, bin * BOX_FLOATS, this.boxes, item * BOX_FLOATS);
    }
    const firstUpperBin = this.cheapestCut(bins);
    let middle = start;
    for (let item = start; item < end; item++) {
      if ((this.center(item, axis) - least) * scale < firstUpperBin) this.swap(item, middle++);
    }
    return middle;
  }

  /** A leaf costs the same however full it is, so sides are priced by whole leaves. */
  private cheapestCut(bins: number): number {
    const { sweep, binBoxes, binCounts, upperCosts, leafSize } = this;
    empty(sweep, 0);
    for (let bin = bins - 1, count = 0; bin > 0; bin--) {
      include(sweep, 0, binBoxes, bin * BOX_FLOATS);
      count += binCounts[bin];
      upperCosts[bin] = halfArea(sweep) * Math.ceil(count / leafSize);
    }
    empty(sweep, 0);
    let cheapest = 1;
    for (let bin = 1, count = 0, leastCost = Infinity; bin < bins; bin++) {
      include(sweep, 0, binBoxes, (bin - 1) * BOX_FLOATS);
      count += binCounts[bin - 1];
      const cost = halfArea(sweep) * Math.ceil(count / leafSize) + upperCosts[bin];
      if (cost >= leastCost) continue;
      leastCost = cost;
      cheapest = bin;
    }
    return cheapest;
  }

  private swap(a: number, b: number): void {
    const { boxes, order } = this;
    for (let part = 0; part < BOX_FLOATS; part++) {
      const held = boxes[a * BOX_FLOATS + part];
      boxes[a * BOX_FLOATS + part] = boxes[b * BOX_FLOATS + part];
      boxes[b * BOX_FLOATS + part] = held;
    }
    const held = order[a];
    order[a] = order[b];
    order[b] = held;
  }
}

const sizeOf = ({ start, end }: Range): number => end - start;

/** Reorders `itemBoxes` as it goes. No leaf has more than `leafSize` items. */
export function* buildTree(itemBoxes: Float32Array, leafSize: number): Work<Tree> {
  const splitter = new Splitter(itemBoxes, leafSize);
  const count = splitter.order.length;
  // Sized for the worst case. The pages that stay untouched take no memory.
  const children = new Int32Array(Math.max(1, count) * LANES);
  const boxes = new Float32Array(children.length * BOX_FLOATS);
  const leaves = new Int32Array(2 * count);
  let [nodeCount, leafCount, sincePause] = [1, 0, 0];

  const pending = count > 0 ? [{ node: 0, depth: 0, range: splitter.range(0, count) }] : [];
  for (let task = pending.pop(); task; task = pending.pop()) {
    const ranges = [task.range];
    while (ranges.length < LANES) {
      const splittable = ranges.filter((range) => sizeOf(range) > leafSize);
      if (splittable.length === 0) break;
      const byHeuristic = task.depth < DEEPEST_HEURISTIC_SPLIT;
      const weight = byHeuristic ? (range: Range): number => halfArea(range.box) : sizeOf;
      const heaviest = splittable.reduce((best, range) => (weight(range) > weight(best) ? range : best));
      ranges.splice(ranges.indexOf(heaviest), 1, ...splitter.split(heaviest, byHeuristic));
      sincePause += sizeOf(heaviest);
      if (sincePause < ITEMS_PER_PAUSE) continue;
      sincePause = 0;
      yield;
    }
    for (const [lane, range] of ranges.entries()) {
      const child = task.node * LANES + lane;
      boxes.set(range.box, child * BOX_FLOATS);
      if (sizeOf(range) > leafSize) {
        children[child] = nodeCount;
        pending.push({ node: nodeCount++, depth: task.depth + 1, range });
      } else {
        leaves[2 * leafCount] = range.start;
        leaves[2 * leafCount + 1] = range.end;
        children[child] = ~leafCount++;
      }
    }
  }
  return {
    boxes: boxes.subarray(0, nodeCount * LANES * BOX_FLOATS),
    children: children.subarray(0, nodeCount * LANES),
    leaves: leaves.subarray(0, 2 * leafCount),
    order: splitter.order,
  };
}
