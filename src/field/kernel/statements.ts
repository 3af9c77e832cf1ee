/**
 * Variables, memory and control flow, for kernels such as a BVH traversal that are more than a formula. Calling these
 * records a statement in the procedure being defined; nothing runs until the module does. `docs/kernels.md` is the guide.
 */
import { Mask } from '../algebra.js';
import { classOf, type Node, type NodeClass } from '../graph.js';
import { Vector } from '../vector.js';
import { anyOf, Uniform, uniform } from './lanes.js';
import { append, checkBoundOnce, checkInLoop, checkInScope, confine, KernelError, record } from './recording.js';
import { readBy, type Statement } from './syntax.js';

export function emit(statement: Statement): void {
  checkInScope(readBy(statement));
  append(statement);
}

/** Computes `values` here, not at their first use. */
export function evaluateNow(values: readonly Node[]): void {
  emit({ kind: 'evaluate', values });
}

/** A read of a variable or of memory gives what is there at this point, so it belongs to the present block. */
function pinned<T extends Node>(node: T): T {
  confine([node]);
  evaluateNow([node]);
  return node;
}

/** Writes `cells`, which must have been declared. */
export function assign(cells: readonly Node[], values: readonly Node[]): void {
  const wrong = cells.findIndex((cell, i) => cell.type !== values[i]?.type);
  if (wrong >= 0) throw new KernelError(`A ${cells[wrong].type} is given a value of type ${values[wrong]?.type}.`);
  emit({ kind: 'assign', targets: cells, values });
}

/** Gives values to the inputs of fields that were built before this procedure. */
export function bind(inputs: readonly Node[], values: readonly Node[]): void {
  checkBoundOnce(inputs);
  assign(inputs, values);
}

/** Makes `cells` writable for the rest of the present block. They start as `values`. */
export function declare(cells: readonly Node[], values: readonly Node[]): void {
  confine(cells);
  assign(cells, values);
}

export interface Variable<T> {
  /** The value at this point. Later writes do not change it. */
  get(): T;
  /** Sets all four lanes, even inside a `when` whose mask holds in only some. */
  set(value: T): void;
  /** Sets only the lanes where `condition` holds. */
  setWhere(condition: Mask, value: T): void;
}

export function variable<T extends Node>(initial: T): Variable<T> {
  const cell = new (classOf(initial))('input');
  const get = (): T => pinned(new (classOf(initial))('copy', [cell]));
  const set = (value: T): void => {
    checkInScope([cell]);
    assign([cell], [value]);
  };
  declare([cell], [initial]);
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
function decide(condition: Uniform | Mask): Uniform {
  if (condition instanceof Mask) return anyOf(condition);
  if (condition instanceof Uniform) return condition;
  throw new KernelError('A condition must be a mask or a uniform. Use `if` for what is known while compiling.');
}

/** Runs `ifTrue` for all four lanes if any of them meets `condition`, and otherwise `ifFalse`. */
export function when(condition: Uniform | Mask, ifTrue: () => void, ifFalse: () => void = () => {}): void {
  const decision = decide(condition);
  if (decision.constant !== undefined) (decision.constant ? ifTrue : ifFalse)();
  else
    emit({ kind: 'branch', condition: decision, ifTrue: record('branch', ifTrue), ifFalse: record('branch', ifFalse) });
}

/** Repeats `body` until it calls `exitUnless` with a false condition. */
export function loop(body: () => void): void {
  emit({ kind: 'loop', body: record('loop', body) });
}

export function exitUnless(condition: Uniform | Mask): void {
  checkInLoop();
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

/** Changes a word that all threads share, after all earlier stores can be seen. Returns the word that was there. */
export function atomically(operation: 'add' | 'exchange', address: Uniform, word: Uniform): Uniform {
  const earlier = new Uniform('input');
  emit({ kind: 'atomic', operation, values: [address, word], targets: [earlier] });
  confine([earlier]);
  return earlier;
}

/** An address in the memory that belongs to the running thread. */
export const scratch = (offset: number): Uniform => new Uniform('scratch').plus(offset);
