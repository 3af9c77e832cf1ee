/** A BVH in kernel memory, and the traversal that meshes and the top level share. */
import type { Field, Mask } from '../../field/algebra.js';
import type { Arena } from '../../field/kernel/arena.js';
import { LANES, laneBits, laneOf, Uniform, uniform, VECTOR_BYTES, WORD_BYTES } from '../../field/kernel/lanes.js';
import { ColumnLayout } from '../../field/kernel/layout.js';
import type { Program } from '../../field/kernel/program.js';
import { exitUnless, forEachBit, load, loop, scratch, store, variable, when } from '../../field/kernel/statements.js';
import { BOX_FLOATS, DEEPEST_TREE, type Tree } from './build.js';

/**
 * A node has four children. Each is a node's address, a leaf's address plus `LEAF_FLAG`, or 0 with an empty (inverted)
 * box.
 */
export const NODE = new ColumnLayout({ low: 'vector', high: 'vector', child: 'integer' }, LANES);
const LEAF_FLAG = 1;
/** Stands for "no child was hit". It has the leaf flag, so it ends a descent as a leaf does. */
const NO_CHILD = LEAF_FLAG;

/** A stack entry is the distance to a child, as float bits, and then the child. Such bits sort as the distances do. */
const ENTRY_BYTES = 2 * WORD_BYTES;

/** Copies `tree` into `arena`, and returns the address of its root. */
export function placeTree(arena: Arena, { boxes, children }: Tree, leafAddress: (leaf: number) => number): number {
  const nodeWords = NODE.bytes / WORD_BYTES;
  const words = (children.length / LANES) * nodeWords;
  const root = arena.allocate(words * WORD_BYTES);
  const floats = arena.floats(root, words);
  const integers = arena.integers(root, words);
  const childColumn = NODE.offsetOf('child') / WORD_BYTES;
  for (let i = 0; i < children.length; i++) {
    const row = Math.floor(i / LANES) * nodeWords + (i % LANES);
    const child = children[i];
    for (let part = 0; part < BOX_FLOATS; part++) {
      const nowhere = part < BOX_FLOATS / 2 ? Infinity : -Infinity;
      floats[row + part * LANES] = child === 0 ? nowhere : boxes[i * BOX_FLOATS + part];
    }
    if (child !== 0)
      integers[row + childColumn] = child < 0 ? leafAddress(~child) + LEAF_FLAG : root + child * NODE.bytes;
  }
  return root;
}

export interface Search {
  /** Tests a node's four boxes: which children may hold a hit, and the distance to each. No distance is negative. */
  reach(node: Uniform): { distances: Field; isReached: Mask };
  /** The distance past which children are culled, in the first lane. A negative distance ends the traversal. */
  cutoff(): Field;
  visit(leaf: Uniform): void;
}

interface Entry {
  readonly distance: Uniform;
  readonly child: Uniform;
}

const entryAt = (address: Uniform): Entry => ({
  distance: load(Uniform, address),
  child: load(Uniform, address, WORD_BYTES),
});

function put(address: Uniform, { distance, child }: Entry): void {
  store(address, distance);
  store(address, child, WORD_BYTES);
}

/**
 * Visits the leaves that `search` reaches. It descends into the nearest child first, and pushes the others on a stack.
 */
export function traverse(program: Program, root: Uniform, search: Search): void {
  const bottom = scratch(program.reserveScratch(DEEPEST_TREE * LANES * ENTRY_BYTES));
  const spilled = scratch(program.reserveScratch(VECTOR_BYTES));
  const top = variable(bottom);
  const current = variable(root);

  const descend = (node: Uniform): void => {
    const { distances, isReached } = search.reach(node);
    const reached = laneBits(isReached);
    const childIn = (lane: Uniform): Uniform =>
      load(Uniform, node.plus(lane.times(WORD_BYTES)), NODE.offsetOf('child'));
    const distanceIn = (lane: Uniform): Uniform => load(Uniform, spilled.plus(lane.times(WORD_BYTES)));
    const pushOthers = (others: Uniform): void => {
      store(spilled, distances);
      const nearest = variable(distanceIn(reached.lowestBit()));
      forEachBit(others, (lane) => {
        const next = { distance: distanceIn(lane), child: childIn(lane) };
        const best = { distance: nearest.get(), child: current.get() };
        const isNearer = next.distance.lessThan(best.distance);
        const either = (a: Entry, b: Entry): Entry => ({
          distance: isNearer.choose(a.distance, b.distance),
          child: isNearer.choose(a.child, b.child),
        });
        put(top.get(), either(best, next));
        top.set(top.get().plus(ENTRY_BYTES));
        nearest.set(either(next, best).distance);
        current.set(either(next, best).child);
      });
    };
    const enter = (): void => {
      current.set(childIn(reached.lowestBit()));
      const others = reached.and(reached.minus(1));
      when(others, () => pushOthers(others));
    };
    when(reached, enter, () => current.set(uniform(NO_CHILD)));
  };

  loop(() => {
    loop(() => {
      const node = current.get();
      exitUnless(node.and(LEAF_FLAG).not());
      descend(node);
    });
    const leaf = current.get().minus(LEAF_FLAG);
    when(leaf, () => search.visit(leaf));
    // Pop entries until one is within the cutoff.
    const cutoff = laneOf(search.cutoff(), 0);
    current.set(uniform(0));
    loop(() => {
      exitUnless(bottom.lessThan(top.get()));
      top.set(top.get().minus(ENTRY_BYTES));
      const { distance, child } = entryAt(top.get());
      const isBeyond = cutoff.lessThan(distance);
      current.set(isBeyond.choose(uniform(0), child));
      exitUnless(isBeyond);
    });
    exitUnless(current.get());
  });
}
