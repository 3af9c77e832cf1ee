/**
 * A BVH whose leaves every ray visits in one order, whichever rays share its vector. That suits a sum over the leaves,
 * whose rounding would otherwise depend on the other lanes.
 */
import type { Field, Mask } from '../../field/algebra.js';
import type { Arena } from '../../field/kernel/arena.js';
import { type Uniform, uniform } from '../../field/kernel/lanes.js';
import { RecordLayout } from '../../field/kernel/layout.js';
import { exitUnless, loop, variable, when } from '../../field/kernel/statements.js';
import type { Vector } from '../../field/vector.js';
import { type Box, boxAround, centerOf, distanceToBox, halfSizeOf, inverseOf } from '../box.js';

/** Nodes lie depth first. `skip` is the count of bytes to the next node that is not under this one. `item` is 0 but in a leaf. */
const NODE = new RecordLayout({ low: 'vector', high: 'vector', skip: 'uniform', item: 'uniform' });

/** `item` must not be 0. */
type Leaf = Box & { readonly item: number };

function nodesOver(leaves: readonly Leaf[]): (Leaf & { skip: number })[] {
  if (leaves.length === 1) return [{ ...leaves[0], skip: NODE.bytes }];
  const spread = halfSizeOf(boxAround(leaves.map(centerOf)));
  const axis = spread.indexOf(Math.max(...spread));
  const sorted = leaves.toSorted((a, b) => a.low[axis] + a.high[axis] - (b.low[axis] + b.high[axis]));
  const [first, second] = [sorted.slice(0, sorted.length >> 1), sorted.slice(sorted.length >> 1)].map(nodesOver);
  const box = boxAround([first[0].low, first[0].high, second[0].low, second[0].high]);
  return [{ ...box, item: 0, skip: (1 + first.length + second.length) * NODE.bytes }].concat(first, second);
}

export class OrderedTree {
  private readonly first: number;
  private readonly end: number;

  /** There must be at least one leaf. */
  constructor(arena: Arena, leaves: readonly Leaf[]) {
    const nodes = nodesOver(leaves);
    this.first = NODE.place(arena, nodes);
    this.end = this.first + nodes.length * NODE.bytes;
  }

  /** Visits each item with the lanes that enter its box within `far`, which may shrink on the way. */
  forEachAlong(origin: Vector, direction: Vector, far: () => Field, visit: (item: Uniform, lanes: Mask) => void): void {
    const inverse = inverseOf(direction);
    const address = variable(uniform(this.first));
    loop(() => {
      const here = address.get();
      exitUnless(here.lessThan(this.end));
      const { low, high, skip, item } = NODE.at(here);
      const enters = distanceToBox(origin, inverse, far(), low, high).lessThan(Infinity);
      address.set(here.plus(skip));
      when(enters, () => {
        address.set(here.plus(NODE.bytes));
        when(item, () => visit(item, enters));
      });
    });
  }
}
