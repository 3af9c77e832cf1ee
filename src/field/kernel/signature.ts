/** Named, typed values for the parameters of procedures and the fields of records. */
import { Field, Integer, Mask } from '../algebra.js';
import { classOf, type Node, type NodeClass } from '../graph.js';
import { Vector } from '../vector.js';
import { Uniform } from './lanes.js';
import { checkInScope, confine, KernelError, record } from './recording.js';
import { assign, declare, emit, type Variable, variable, vectorVariable } from './statements.js';
import type { Procedure } from './syntax.js';

interface ValueOfKind {
  float: Field;
  vector: Vector;
  integer: Integer;
  mask: Mask;
  uniform: Uniform;
}

export type Kind = keyof ValueOfKind;
export type Kinds = Readonly<Record<string, Kind>>;
export type Values<K extends Kinds> = { readonly [Name in keyof K]: ValueOfKind[K[Name]] };

const CLASSES = { float: Field, integer: Integer, mask: Mask, uniform: Uniform };

/** A value of some kind, from the nodes that `make` gives for each of its parts. */
export function valueOfKind(kind: Kind, make: (Type: NodeClass<Node>, part: number) => Node): Node | Vector {
  return kind === 'vector' ? Vector.each((axis) => make(Field, axis) as Field) : make(CLASSES[kind], 0);
}

export const partsOf = (value: Node | Vector): Node[] => (value instanceof Vector ? value.parts : [value]);

function placeholders<K extends Kinds>(kinds: K): Values<K> {
  const entries = Object.entries(kinds).map(([name, kind]) => [name, valueOfKind(kind, (Type) => new Type('input'))]);
  return Object.fromEntries(entries);
}

function flatten<K extends Kinds>(kinds: K, values: Values<K>): Node[] {
  return Object.entries(kinds).flatMap(([name, kind]) => {
    const value = values[name];
    if (value instanceof (kind === 'vector' ? Vector : CLASSES[kind])) return partsOf(value);
    throw new KernelError(`The signature needs a ${kind} for "${name}".`);
  });
}

export type Named = Readonly<Record<string, Node | Vector>>;

/** One variable of several named values. */
export function variables<T extends Named>(initial: T): Variable<T> {
  const cells = Object.entries(initial).map(
    ([name, value]) =>
      [name, (value instanceof Vector ? vectorVariable(value) : variable(value)) as Variable<Node | Vector>] as const,
  );
  return {
    get: () => Object.fromEntries(cells.map(([name, cell]) => [name, cell.get()])) as T,
    set(values) {
      for (const [name, cell] of cells) cell.set(values[name]);
    },
    setWhere(condition, values) {
      for (const [name, cell] of cells) cell.setWhere(condition, values[name]);
    },
  };
}

/** The values of whichever of two branches is taken. */
export function either<T extends Named>(condition: Uniform, ifTrue: () => T, ifFalse: () => T): T {
  if (condition.constant !== undefined) return condition.constant ? ifTrue() : ifFalse();
  const cells: Record<string, Node | Vector> = {};
  const branch = (make: () => T) =>
    record('branch', () => {
      for (const [name, value] of Object.entries(make())) {
        cells[name] ??= value instanceof Vector ? Vector.input() : new (classOf(value))('input');
        assign(partsOf(cells[name]), partsOf(value));
      }
    });
  const statement = { kind: 'branch', condition, ifTrue: branch(ifTrue), ifFalse: branch(ifFalse) } as const;
  const parts = Object.values(cells).flatMap(partsOf);
  declare(
    parts,
    parts.map((cell) => new (classOf(cell))('constant', [], 0)),
  );
  emit(statement);
  return cells as T;
}

/** The type of a procedure. Any procedure of that type can stand behind a call through a table slot. */
export class Signature<const In extends Kinds, const Out extends Kinds> {
  constructor(
    readonly inputs: In,
    readonly outputs: Out,
  ) {}

  define(name: string, body: (inputs: Values<In>) => Values<Out>): Procedure {
    const inputs = placeholders(this.inputs);
    const parameters = flatten(this.inputs, inputs);
    let results: Node[] = [];
    const statements = record('procedure', () => {
      confine(parameters);
      results = flatten(this.outputs, body(inputs));
      checkInScope(results);
    });
    return { name, parameters, body: statements, results };
  }

  call(callee: Procedure | Uniform, inputs: Values<In>): Values<Out> {
    const outputs = placeholders(this.outputs);
    const targets = flatten(this.outputs, outputs);
    confine(targets);
    emit({ kind: 'call', callee, values: flatten(this.inputs, inputs), targets });
    return outputs;
  }
}

export type InputsOf<S> = S extends Signature<infer In, infer _Out> ? Values<In> : never;
export type OutputsOf<S> = S extends Signature<infer _In, infer Out> ? Values<Out> : never;
