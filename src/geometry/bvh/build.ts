/** Builds a four-wide BVH from the top down, by the surface area heuristic (SAH). */
import { LANES } from '../../field/kernel/lanes.js';
import { inSteps, type Work } from '../../support/work.js';
import { ITEM, RANGE, Splitter } from './splitter.js';

/** In a flat array, a box is its minimum corner and then its maximum corner. */
export const BOX_FLOATS = 6;
const HIGH = 3;
/** Past this depth a range is split in half instead of by the SAH, which bounds the traversal stack on any input. */
const DEEPEST_SAH_SPLIT = 48;
export const DEEPEST_TREE = DEEPEST_SAH_SPLIT + 16;
const ITEMS_PER_PAUSE = 1 << 18;

export interface Tree {
  /** The boxes of each node's four children. Node 0 is the root. */
  readonly boxes: Float32Array;
  /** For each child: a node's index, the complement (`~`) of a leaf's index, or 0 for none. */
  readonly children: Int32Array;
  /** Each leaf's start and end in `order`. */
  readonly leaves: Int32Array;
  readonly order: Uint32Array;
}

/** Writes an item's minimum corner at index `low` of `floats`, and its maximum corner at `high`. */
type BoxWriter = (item: number, floats: Float32Array, low: number, high: number) => void;

/** Makes the nodes depth first. The ranges of items that still need a node are on a stack in the splitter's memory. */
class Builder {
  // These arrays are sized for the worst case. Pages that stay untouched take no memory.
  private readonly children: Int32Array;
  private readonly boxes: Float32Array;
  private readonly leaves: Int32Array;
  private nodeCount = 1;
  private leafCount = 0;
  /** For each range on the stack, its node and that node's depth. */
  private readonly nodes: number[] = [0];
  private readonly depths: number[] = [0];

  constructor(
    private readonly splitter: Splitter,
    count: number,
    private readonly leafSize: number,
  ) {
    this.children = new Int32Array(count * LANES);
    this.boxes = new Float32Array(this.children.length * BOX_FLOATS);
    this.leaves = new Int32Array(2 * count);
    splitter.begin();
  }

  /** Makes nodes until about `items` items have been processed, and returns whether any nodes are left to make. */
  advance(items: number): boolean {
    for (let done = 0; done < items && this.nodes.length > 0; ) {
      const first = (this.nodes.length - 1) * RANGE.words;
      const node = this.nodes.pop() as number;
      const depth = this.depths.pop() as number;
      done += this.splitter.sizeOf(first);
      const count = this.divide(first, depth < DEEPEST_SAH_SPLIT);
      for (let lane = 0; lane < count; lane++) this.addChild(node * LANES + lane, first + lane * RANGE.words, depth);
    }
    return this.nodes.length > 0;
  }

  tree(order: Uint32Array): Tree {
    return {
      boxes: this.boxes.subarray(0, this.nodeCount * LANES * BOX_FLOATS),
      children: this.children.subarray(0, this.nodeCount * LANES),
      leaves: this.leaves.subarray(0, 2 * this.leafCount),
      order,
    };
  }

  /**
   * Splits the range `first` into up to four, and returns how many. Each split takes the part with the largest surface
   * area or, without the SAH, the most items.
   */
  private divide(first: number, useSah: boolean): number {
    const { splitter, leafSize } = this;
    let count = 1;
    for (; count < LANES; count++) {
      const end = first + count * RANGE.words;
      let heaviest = -1;
      for (let range = first, most = -1; range < end; range += RANGE.words) {
        const weight = useSah ? splitter.floats[range + RANGE.area] : splitter.sizeOf(range);
        if (splitter.sizeOf(range) <= leafSize || weight <= most) continue;
        heaviest = range;
        most = weight;
      }
      if (heaviest < 0) break;
      splitter.split(heaviest, end, leafSize, useSah);
    }
    return count;
  }

  private addChild(child: number, range: number, depth: number): void {
    const { splitter, boxes, children, leaves } = this;
    for (let axis = 0; axis < 3; axis++) {
      boxes[child * BOX_FLOATS + axis] = splitter.floats[range + RANGE.low + axis];
      boxes[child * BOX_FLOATS + HIGH + axis] = splitter.floats[range + RANGE.high + axis];
    }
    if (splitter.sizeOf(range) > this.leafSize) {
      splitter.integers.copyWithin(this.nodes.length * RANGE.words, range, range + RANGE.words);
      children[child] = this.nodeCount;
      this.nodes.push(this.nodeCount++);
      this.depths.push(depth + 1);
    } else {
      leaves[2 * this.leafCount] = splitter.firstOf(range);
      leaves[2 * this.leafCount + 1] = splitter.firstOf(range) + splitter.sizeOf(range);
      children[child] = ~this.leafCount++;
    }
  }
}

/** One node with a leaf for each item. A tree this small needs no splits, which saves compiling the splitter. */
function flatTree(count: number, writeBox: BoxWriter): Tree {
  const boxes = new Float32Array(LANES * BOX_FLOATS);
  const children = new Int32Array(LANES);
  const order = Uint32Array.from({ length: count }, (_, item) => item);
  for (const item of order) {
    writeBox(item, boxes, item * BOX_FLOATS, item * BOX_FLOATS + HIGH);
    children[item] = ~item;
  }
  return { boxes, children, leaves: Int32Array.from([...order].flatMap((item) => [item, item + 1])), order };
}

/** Builds a BVH over `count` items, with at most `leafSize` in a leaf. */
export function* buildTree(count: number, leafSize: number, writeBox: BoxWriter): Work<Tree> {
  if (count <= LANES) return flatTree(count, writeBox);
  const splitter = new Splitter(count, (DEEPEST_TREE + 1) * LANES);
  const { items } = splitter;
  yield* inSteps(count, (item) => {
    writeBox(item, items, item * ITEM.words + ITEM.low, item * ITEM.words + ITEM.high);
    items[item * ITEM.words + ITEM.number] = item;
  });
  const builder = new Builder(splitter, count, leafSize);
  while (builder.advance(ITEMS_PER_PAUSE)) yield;
  const order = new Uint32Array(count);
  for (let place = 0; place < count; place++) order[place] = items[place * ITEM.words + ITEM.number];
  return builder.tree(order);
}
