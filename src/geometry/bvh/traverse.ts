/** A hierarchy in kernel memory, and the walk through it that the triangles and the objects share. */
import type { Field } from '../../field/algebra.js';
import type { Arena } from '../../field/kernel/arena.js';
import { LANES, laneBits, laneOf, Uniform, uniform, VECTOR_BYTES, WORD_BYTES } from '../../field/kernel/lanes.js';
import { ColumnLayout } from '../../field/kernel/layout.js';
import type { Program } from '../../field/kernel/program.js';
import { exitUnless, forEachBit, load, loop, scratch, store, variable, when } from '../../field/kernel/statements.js';
import type { Vector } from '../../field/vector.js';
import { BOX_FLOATS, DEEPEST_TREE, type Tree } from './build.js';

/** A child is a node's address, a leaf's address plus `LEAF_FLAG`, or 0. */
const NODE = new ColumnLayout({ low: 'vector', high: 'vector', child: 'integer' }, LANES);
const LEAF_FLAG = 1;

/** A stack entry is the bits of the distance to a child, then the child. */
const ENTRY_BYTES = 2 * WORD_BYTES;

/** Copies `tree` into `arena`, and returns its root. */
export function placeTree(arena: Arena, { boxes, children }: Tree, leafAddress: (leaf: number) => number): number {
  const nodeWords = NODE.bytes / WORD_BYTES;
  const words = (children.length / LANES) * nodeWords;
  const root = arena.allocate(words * WORD_BYTES);
  const [floats, integers] = [arena.floats(root, words), arena.integers(root, words)];
  const childColumn = NODE.offsetOf('child') / WORD_BYTES;
  for (let i = 0; i < children.length; i++) {
    const row = Math.floor(i / LANES) * nodeWords + (i % LANES);
    const child = children[i];
    for (let part = 0; part < BOX_FLOATS; part++) floats[row + part * LANES] = boxes[i * BOX_FLOATS + part];
    if (child !== 0)
      integers[row + childColumn] = child < 0 ? leafAddress(~child) + LEAF_FLAG : root + child * NODE.bytes;
  }
  return root;
}

export interface Search {
  /** How far it is to each of four boxes, and infinity for those that are missed. */
  distancesTo(low: Vector, high: Vector): Field;
  /** In its first lane, the distance past which nothing matters any more. Negative ends the search. */
  cutoff(): Field;
  visit(leaf: Uniform): void;
}

/** Visits the leaves that `search` reaches, nearer children first. */
export function traverse(program: Program, root: Uniform, search: Search): void {
  const bottom = scratch(program.reserveScratch(DEEPEST_TREE * LANES * ENTRY_BYTES));
  const distances = scratch(program.reserveScratch(VECTOR_BYTES));
  const top = variable(bottom.plus(ENTRY_BYTES));
  const put = (entry: Uniform, distance: Uniform, child: Uniform): void => {
    store(entry, distance);
    store(entry, child, WORD_BYTES);
  };

  const pushChildren = (node: Uniform): void => {
    const { low, high, child } = NODE.at(node);
    const reached = search.distancesTo(low, high);
    store(distances, reached);
    const firstSibling = top.get();
    forEachBit(laneBits(reached.lessThan(Infinity).and(child.equals(0).not())), (lane) => {
      const distance = load(Uniform, distances.plus(lane.times(WORD_BYTES)));
      const place = variable(top.get());
      loop(() => {
        const entry = place.get();
        exitUnless(firstSibling.lessThan(entry));
        const below = entry.minus(ENTRY_BYTES);
        const belowDistance = load(Uniform, below);
        exitUnless(belowDistance.lessThan(distance));
        put(entry, belowDistance, load(Uniform, below, WORD_BYTES));
        place.set(below);
      });
      put(place.get(), distance, load(Uniform, node.plus(lane.times(WORD_BYTES)), NODE.offsetOf('child')));
      top.set(top.get().plus(ENTRY_BYTES));
    });
  };

  put(bottom, uniform(0), root);
  loop(() => {
    exitUnless(bottom.lessThan(top.get()));
    const entry = top.get().minus(ENTRY_BYTES);
    top.set(entry);
    when(laneOf(search.cutoff(), 0).lessThan(load(Uniform, entry)).not(), () => {
      const child = load(Uniform, entry, WORD_BYTES);
      when(
        child.and(LEAF_FLAG),
        () => search.visit(child.minus(LEAF_FLAG)),
        () => pushChildren(child),
      );
    });
  });
}
