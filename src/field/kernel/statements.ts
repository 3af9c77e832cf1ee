/**
 * Variables, memory and control flow, for kernels such as a BVH traversal that are more than a formula. Calling these
 * records a statement in the procedure being defined; nothing runs until the module does.
 */
import { Mask } from '../algebra.js';
import { classOf, type Node, type NodeClass } from '../graph.js';
import { Vector } from '../vector.js';
import { anyOf, Uniform, uniform } from './lanes.js';

export interface Procedure {
  readonly name: string;
  readonly parameters: readonly Node[];
  readonly body: readonly Statement[];
  readonly results: readonly Node[];
}

export type Statement =
  | { kind: 'evaluate'; values: readonly Node[] }
  | { kind: 'assign'; targets: readonly Node[]; values: readonly Node[] }
  | { kind: 'store'; address: Uniform; offset: number; value: Node; lane?: number }
  | { kind: 'branch'; condition: Uniform; ifTrue: readonly Statement[]; ifFalse: readonly Statement[] }
  | { kind: 'loop'; body: readonly Statement[] }
  /** Leaves the innermost loop. */
  | { kind: 'exit'; condition: Uniform }
  /** A uniform callee is a slot in the program's table of procedures. */
  | { kind: 'call'; callee: Procedure | Uniform; values: readonly Node[]; targets: readonly Node[] };

let recording: Statement[] | undefined;

export function emit(statement: Statement): void {
  if (!recording) throw new Error('A statement was made outside any procedure.');
  recording.push(statement);
}

export function record(body: () => void): Statement[] {
  const outer = recording;
  const statements: Statement[] = [];
  recording = statements;
  try {
    body();
  } finally {
    recording = outer;
  }
  return statements;
}

/** Computes `values` here, not at their first use. */
export function evaluateNow(values: readonly Node[]): void {
  emit({ kind: 'evaluate', values });
}

function pinned<T extends Node>(node: T): T {
  evaluateNow([node]);
  return node;
}

/** Gives values to the inputs of fields that were built before this procedure. */
export function bind(inputs: readonly Node[], values: readonly Node[]): void {
  emit({ kind: 'assign', targets: inputs, values });
}

/** Lets `inputs` keep the values that a branch binds them to. */
export function declare(inputs: readonly Node[]): void {
  bind(
    inputs,
    inputs.map((cell) => new (classOf(cell))('constant', [], 0)),
  );
}

export interface Variable<T> {
  get(): T;
  set(value: T): void;
  /** Sets only the lanes where `condition` holds. */
  setWhere(condition: Mask, value: T): void;
}

export function variable<T extends Node>(initial: T): Variable<T> {
  const cell = new (classOf(initial))('input');
  const get = (): T => pinned(new (classOf(initial))('copy', [cell]));
  const set = (value: T): void => bind([cell], [value]);
  set(initial);
  return { get, set, setWhere: (condition, value) => set(condition.choose(value, get())) };
}

export function vectorVariable(initial: Vector): Variable<Vector> {
  const cells = initial.parts.map(variable);
  const get = (): Vector => Vector.each((axis) => cells[axis].get());
  const set = (value: Vector): void => {
    for (const [axis, cell] of cells.entries()) cell.set(value.parts[axis]);
  };
  return { get, set, setWhere: (condition, value) => set(Vector.select(condition, value, get())) };
}

/** A mask counts as true if any lane is. */
const decide = (condition: Uniform | Mask): Uniform => (condition instanceof Mask ? anyOf(condition) : condition);

export function when(condition: Uniform | Mask, ifTrue: () => void, ifFalse: () => void = () => {}): void {
  const decision = decide(condition);
  if (decision.constant !== undefined) (decision.constant ? ifTrue : ifFalse)();
  else emit({ kind: 'branch', condition: decision, ifTrue: record(ifTrue), ifFalse: record(ifFalse) });
}

/** Repeats `body` until it calls `exitUnless` with a false condition. */
export function loop(body: () => void): void {
  emit({ kind: 'loop', body: record(body) });
}

export function exitUnless(condition: Uniform | Mask): void {
  emit({ kind: 'exit', condition: decide(condition).not() });
}

/** Runs `body` for 0, `stride`, 2 × `stride` and so on, below `end`. */
export function forRange(end: Uniform, stride: number, body: (index: Uniform) => void): void {
  if (end.constant !== undefined && end.constant <= stride) {
    if (end.constant > 0) body(uniform(0));
    return;
  }
  const counter = variable(uniform(0));
  loop(() => {
    const index = counter.get();
    exitUnless(index.lessThan(end));
    body(index);
    counter.set(index.plus(stride));
  });
}

/** Runs `body` with the position of each set bit, lowest first. */
export function forEachBit(bits: Uniform, body: (position: Uniform) => void): void {
  const remaining = variable(bits);
  loop(() => {
    const current = remaining.get();
    exitUnless(current);
    body(current.lowestBit());
    remaining.set(current.and(current.minus(1)));
  });
}

/** Reads a whole vector, or one word for a uniform. */
export const load = <T extends Node>(Type: NodeClass<T>, address: Uniform, offset = 0): T =>
  pinned(new Type('load', [address], offset));

/** Reads one word into every lane. */
export const loadSplat = <T extends Node>(Type: NodeClass<T>, address: Uniform, offset = 0): T =>
  pinned(new Type('loadSplat', [address], offset));

/** Reads one word for each lane, from that lane's address. */
export const gather = <T extends Node>(Type: NodeClass<T>, addresses: readonly Uniform[], offset = 0): T =>
  pinned(new Type('gather', addresses, offset));

export function store(address: Uniform, value: Node, offset = 0): void {
  emit({ kind: 'store', address, offset, value });
}

export function scatter(addresses: readonly Uniform[], value: Node, offset = 0): void {
  for (const [lane, address] of addresses.entries()) emit({ kind: 'store', address, offset, value, lane });
}

/** An address in the memory that belongs to the running thread. */
export const scratch = (offset: number): Uniform => new Uniform('scratch').plus(offset);
