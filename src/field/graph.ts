/**
 * The graph behind every field. A node is an immutable operation on earlier nodes, and equal nodes are one object,
 * so common subexpressions are shared as they are built.
 */

import { Parameter } from './parameter.js';

/** `float`, `integer` and `mask` have one value per sample. A `uniform` is one integer for all samples in a vector. */
export type ValueType = 'float' | 'integer' | 'mask' | 'uniform';

export type Arithmetic =
  | 'add'
  | 'subtract'
  | 'multiply'
  | 'divide'
  | 'negate'
  | 'absolute'
  | 'minimum'
  | 'maximum'
  | 'floor'
  | 'squareRoot'
  | 'sine'
  | 'cosine'
  | 'exponential'
  | 'logarithm'
  | 'power'
  | 'arctangent'
  | 'detach';
export type Comparison = 'less' | 'lessOrEqual' | 'equal';
type Logic = 'and' | 'or' | 'xor' | 'not' | 'shiftLeft' | 'shiftRight' | 'select' | 'toFloat' | 'toInteger';
type Structure = 'constant' | 'input' | 'compound' | 'lookup' | 'index' | 'sum' | 'call' | 'output' | 'host';
/** Operations on lanes and memory, which kernels and back ends use, and fields do not. */
type Machine =
  | 'copy'
  | 'splat'
  | 'lane'
  | 'shuffle'
  | 'swizzle'
  | 'bytes'
  | 'any'
  | 'laneBits'
  | 'lowestBit'
  | 'load'
  | 'loadSplat'
  | 'gather'
  | 'scratch';
export type Operation = Arithmetic | Comparison | Logic | Structure | Machine;

/** What an operation needs besides its operands. Details with equal keys are interchangeable. */
type Detail = number | { readonly key: string } | undefined;

let created = 0;

export abstract class Node {
  abstract readonly type: ValueType;
  /** Rises with each node made, so operands always have lower ids. */
  readonly id: number = created++;
  /** Nodes whose newest operand is this one. With no global table, a graph is freed along with its inputs. */
  users: Node[] | Map<string, Node> | undefined;
  /** The node's name in generated code that people read. */
  label: string | undefined;

  constructor(
    readonly operation: Operation,
    readonly operands: readonly Node[] = [],
    readonly detail: Detail = undefined,
  ) {}

  get isConstant(): boolean {
    return this.operation === 'constant';
  }

  /** The value, if it is known while compiling. Graphs that differ in it cannot share what is built from it. */
  get constant(): number | undefined {
    if (this.operation !== 'constant') return undefined;
    const { detail } = this;
    if (!(detail instanceof Parameter)) return detail as number;
    return detail.family.agreeOn((member) => detail.family.valueFor(detail, member));
  }

  /** Whether this is the constant `value`. */
  is(value: number): boolean {
    if (this.operation !== 'constant') return false;
    const { detail } = this;
    if (!(detail instanceof Parameter)) return detail === value;
    return detail.family.agreeOn((member) => detail.family.valueFor(detail, member) === value);
  }

  /** Equal for nodes that are the same computation. */
  get key(): string {
    if (this.operation !== 'constant') return `${this.id}`;
    return this.detail instanceof Parameter ? this.detail.key : `=${this.detail}`;
  }

  /** Without this, `a < b` and `a + b` would silently compare and join two strings. */
  valueOf(): never {
    throw new TypeError('JavaScript operators do not work on fields. Use methods such as `plus` and `lessThan`.');
  }
}

export type NodeClass<T extends Node> = new (operation: Operation, operands?: readonly Node[], detail?: Detail) => T;

export const classOf = <T extends Node>(node: T): NodeClass<T> => node.constructor as NodeClass<T>;

/** Gives `node` a label, unless it has one. */
export function named<T extends Node>(label: string, node: T): T {
  node.label ??= label;
  return node;
}

export const axisLabel = (label: string, axis: number): string => label + 'XYZW'[axis];

export const namedByAxis = <T extends Node>(label: string, nodes: readonly T[]): T[] =>
  nodes.map((node, axis) => named(axisLabel(label, axis), node));

/** A key for a detail that equals no other. */
export const uniqueKey = (): string => `#${created++}`;

/** Most nodes have a few users, which a list holds in far less memory than a map does. */
const MOST_LISTED_USERS = 8;

export const detailKey = (detail: Detail): unknown => (typeof detail === 'object' ? detail.key : detail);

const keyOf = (type: string, operation: Operation, operands: readonly Node[], detail: Detail): string =>
  operands.reduce((key, operand) => `${key} ${operand.key}`, `${type} ${operation} ${detailKey(detail)}`);

const isSameOperand = (first: Node, second: Node): boolean =>
  first === second ||
  (first.operation === 'constant' &&
    second.operation === 'constant' &&
    (first.detail === second.detail || first.key === second.key));

/** The one node for this operation on these operands. */
export function intern<T extends Node>(
  Type: NodeClass<T>,
  operation: Operation,
  operands: readonly Node[],
  detail?: Detail,
): T {
  let newest: Node | undefined;
  for (const operand of operands)
    if (operand.operation !== 'constant' && (!newest || operand.id > newest.id)) newest = operand;
  if (!newest) return new Type(operation, operands, detail);
  const { users = [] } = newest;
  if (users instanceof Map) {
    const key = keyOf(Type.name, operation, operands, detail);
    if (!users.has(key)) users.set(key, new Type(operation, operands, detail));
    return users.get(key) as T;
  }
  const known = users.find(
    (user) =>
      user.operation === operation &&
      user.constructor === Type &&
      user.operands.length === operands.length &&
      user.operands.every((operand, i) => isSameOperand(operand, operands[i])) &&
      detailKey(user.detail) === detailKey(detail),
  );
  if (known) return known as T;
  const node = new Type(operation, operands, detail);
  // Unlike `push`, `concat` leaves no spare room.
  const listed = users.concat(node);
  newest.users =
    listed.length > MOST_LISTED_USERS
      ? new Map(listed.map((user) => [keyOf(user.constructor.name, user.operation, user.operands, user.detail), user]))
      : listed;
  return node;
}

/**
 * Calls `visit` on each node under `roots`, operands first. `visit` must make `isDone` true for its node.
 * There is no recursion, because users' expressions can make graphs deeper than the call stack.
 */
export function walk(
  roots: readonly Node[],
  isDone: (node: Node) => boolean,
  visit: (node: Node) => void,
  operandsOf: (node: Node) => readonly Node[] = (node) => node.operands,
): void {
  // For each node on the way down: its operands, and how many of them have been seen to.
  const nodes: (Node | undefined)[] = [undefined];
  const lists = [roots];
  const places = [0];
  while (nodes.length > 0) {
    const top = nodes.length - 1;
    if (places[top] < lists[top].length) {
      const operand = lists[top][places[top]++];
      if (isDone(operand)) continue;
      nodes.push(operand);
      lists.push(operandsOf(operand));
      places.push(0);
    } else {
      const node = nodes.pop();
      lists.pop();
      places.pop();
      if (node && !isDone(node)) visit(node);
    }
  }
}

/** Every node that `roots` depend on, themselves included, operands first. */
export function reachable(roots: readonly Node[], operandsOf?: (node: Node) => readonly Node[]): Set<Node> {
  const seen = new Set<Node>();
  walk(
    roots,
    (node) => seen.has(node),
    (node) => seen.add(node),
    operandsOf,
  );
  return seen;
}

/** The nodes under `root` that are sources or depend on one. */
export function dependentsIn(root: Node, isSource: (node: Node) => boolean): Set<Node> {
  const found = new Set<Node>();
  for (const node of reachable([root]))
    if (isSource(node) || node.operands.some((operand) => found.has(operand))) found.add(node);
  return found;
}

/** Equal for fields that are the same computation of their own `inputs`. */
export function structureOf(root: Node, inputs: readonly Node[]): string {
  const places = new Map([...reachable([root])].map((node, place) => [node, place]));
  return Array.from(places.keys(), (node) => {
    const { operation, detail, operands } = node;
    if (operands.length === 0) return inputs.includes(node) ? `input ${inputs.indexOf(node)}` : node.key;
    return `${operation} ${detailKey(detail)} ${operands.map((operand) => places.get(operand))}`;
  }).join(';');
}
