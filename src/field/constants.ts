/** Ways to compute with constants, and to branch on them, that let graphs with other constants share the result. */
import { classOf, type Node } from './graph.js';
import { type Constant, type Family, Parameter } from './parameter.js';

const familyOf = (nodes: readonly Node[]): Family | undefined =>
  (nodes.find(({ detail }) => detail instanceof Parameter)?.detail as Parameter | undefined)?.family;

/** Whether both are constants, and at least one is a parameter. */
export const foldsPerMember = (first: Node, second: Node = first): boolean =>
  first.isConstant && second.isConstant && (first.detail instanceof Parameter || second.detail instanceof Parameter);

/**
 * Folds `operands`, which are all constants, by giving `fold` their plain values in each member of their family.
 * `name` tells this fold from others.
 */
export function foldPerMember<const Operands extends readonly Node[], Result extends Node>(
  name: string,
  operands: Operands,
  fold: (...plain: Operands) => Result,
): Result {
  const family = familyOf(operands);
  if (!family) return fold(...operands);
  const plainIn = (member: number, operand: Node): Node =>
    operand.detail instanceof Parameter
      ? new (classOf(operand))('constant', [], family.valueFor(operand.detail, member))
      : operand;
  const foldIn = (member: number): Result =>
    fold(...(operands.map((operand) => plainIn(member, operand)) as unknown as Operands));
  return family.remember(`${name} ${operands.map(({ key }) => key)}`, () => {
    const constant = family.constantFor((member) => foldIn(member).constant as number);
    return new (classOf(foldIn(0)))('constant', [], constant);
  });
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
export const isSame = (first: Node, second: Node): boolean =>
  first.key === second.key || (foldsPerMember(first, second) && ask([first, second], ([a, b]) => `${a}` === `${b}`));
