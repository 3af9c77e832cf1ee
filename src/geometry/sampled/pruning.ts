/**
 * Leaves out the parts of a field that cannot matter in a cell. Where the bounds show that one side of a `min` or a `max` wins
 * throughout, the other's noises need not be worked out, so a solid of many parts costs about as much as one of them.
 */

import type { Integer, Mask } from '../../field/algebra.js';
import { type Field, select, sum, truth } from '../../field/algebra.js';
import { callWhere, isCall } from '../../field/function.js';
import type { Node } from '../../field/graph.js';
import { dependentsIn, reachable } from '../../field/graph.js';
import type { Interval } from '../../field/interval.js';
import { rewriter } from '../../field/placeholder.js';

/** One side of a `min` or a `max` that has a noise in it. Each has a bit, which is set where that side is idle. */
export interface Branch {
  readonly choice: Node;
  readonly side: number;
}

/** A cell keeps their bits in one word with others. */
const MOST_BRANCHES = 18;

const isChoice = ({ operation }: Node): boolean => operation === 'minimum' || operation === 'maximum';

/** The outermost branches of `field`. A noise's own argument is not searched. */
export function branchesOf(field: Field): Branch[] {
  const costly = dependentsIn(field, isCall);
  return [...reachable([field], (node) => (isCall(node) ? [] : node.operands))]
    .filter(isChoice)
    .reverse()
    .flatMap((choice) => [0, 1].filter((side) => costly.has(choice.operands[side])).map((side) => ({ choice, side })))
    .slice(0, MOST_BRANCHES);
}

/** The sum of the bits of those `branches` that lose throughout the box in which `rangeOf` bounds each node. */
export const idleBits = (branches: readonly Branch[], rangeOf: (node: Node) => Interval): Field =>
  sum(
    branches.map(({ choice, side }, bit) => {
      const [own, other] = [side, 1 - side].map((each) => rangeOf(choice.operands[each]));
      const loses = choice.operation === 'minimum' ? other.high.lessThan(own.low) : own.high.lessThan(other.low);
      return select(loses, 2 ** bit, 0);
    }),
  );

/** `parts` of a field, in which the branches that are set in `idle` lose without being worked out. Each is right where `wanted`. */
export function pruned(
  parts: readonly Field[],
  branches: readonly Branch[],
  idle: Integer,
  wanted: (part: number) => Mask = () => truth(true),
): Field[] {
  const isLive = (choice: Node, side: number): Mask => {
    const bit = branches.findIndex((branch) => branch.choice === choice && branch.side === side);
    return bit < 0 ? truth(true) : idle.and(2 ** bit).equals(0);
  };
  // A node is needed wherever a node that is needed reads it.
  const needs = new Map<Node, Mask>();
  const need = (node: Node, here: Mask): void => {
    const before = needs.get(node) ?? here;
    needs.set(node, before === here ? here : before.or(here));
  };
  for (const [i, part] of parts.entries()) need(part, wanted(i));
  for (const node of [...reachable(parts)].reverse())
    for (const [side, operand] of node.operands.entries())
      need(operand, (needs.get(node) as Mask).and(isLive(node, side)));
  const rewrite = rewriter((node, operands) => {
    if (isCall(node)) return callWhere(node, operands, needs.get(node) as Mask);
    if (!isChoice(node)) return undefined;
    const loser = node.operation === 'minimum' ? Infinity : -Infinity;
    const [first, second] = operands.map((operand, side) => select(isLive(node, side), operand, loser));
    return node.operation === 'minimum' ? first.min(second) : first.max(second);
  });
  return parts.map(rewrite);
}
