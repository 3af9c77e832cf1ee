/** Ways to compute with constants, and to branch on them, that let graphs with other constants share the result. */
import type { Node, NodeClass } from './graph.js';
import { type Constant, type Family, type Fold, Parameter } from './parameter.js';

const familyOf = (nodes: readonly Node[]): Family | undefined =>
  (nodes.find(({ detail }) => detail instanceof Parameter)?.detail as Parameter | undefined)?.family;

/** The constant that `fold` makes of up to three constants. If any is a parameter, it is applied for each member. */
export function folded<Result extends Node>(
  Type: NodeClass<Result>,
  fold: Fold,
  first: Node,
  second = first,
  third = first,
): Result {
  const a = first.detail as Constant;
  const b = second.detail as Constant;
  const c = third.detail as Constant;
  if (typeof a === 'number' && typeof b === 'number' && typeof c === 'number')
    return new Type('constant', [], fold(a, b, c));
  return new Type('constant', [], (familyOf([first, second, third]) as Family).combine(fold, a, b, c));
}

/**
 * Answers a question about the values of `nodes`, in which one that is not constant is NaN. Graphs share code if they
 * give the same answer, whereas reading `constant` lets them share only if they have the same value.
 */
export function ask<Answer extends boolean | number | string>(
  nodes: readonly Node[],
  question: (values: number[]) => Answer,
): Answer {
  const constants = nodes.map((node) => (node.isConstant ? (node.detail as Constant) : Number.NaN));
  const family = familyOf(nodes);
  if (!family) return question(constants as number[]);
  return family.agreeOn((member) => question(constants.map((constant) => family.valueFor(constant, member))));
}

/** Whether two nodes are the same computation, or constants of the same value. */
export function isSame(first: Node, second: Node): boolean {
  if (first.key === second.key) return true;
  const mayBeEqual = first.isConstant && second.isConstant && familyOf([first, second]) !== undefined;
  return mayBeEqual && ask([first, second], ([a, b]) => a === b || Object.is(a, b));
}
