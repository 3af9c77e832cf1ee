/** What a procedure is made of, once it has been recorded. */
import type { Node } from '../graph.js';
import { Uniform } from './lanes.js';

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
  /** `values` are an address and a word. The target is the word that was there before. */
  | { kind: 'atomic'; operation: 'add' | 'exchange'; values: readonly Node[]; targets: readonly Node[] }
  /** A uniform callee is a slot in the program's table of procedures. */
  | { kind: 'call'; callee: Procedure | Uniform; values: readonly Node[]; targets: readonly Node[] };

/** The nodes that a statement reads, leaving out those of statements nested in it. */
export function readBy(statement: Statement): readonly Node[] {
  switch (statement.kind) {
    case 'store':
      return [statement.address, statement.value];
    case 'branch':
    case 'exit':
      return [statement.condition];
    case 'loop':
      return [];
    case 'call':
      return statement.callee instanceof Uniform ? [...statement.values, statement.callee] : statement.values;
    default:
      return statement.values;
  }
}
