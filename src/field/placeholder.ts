/** Values that are left open while a field is built, and filled in once the whole of it is known. */
import { Field, float } from './algebra.js';
import type { Compound } from './compound.js';
import { classOf, intern, type Node, walk } from './graph.js';
import { type Bounds, UNBOUNDED } from './interval.js';

/** A node that counts as constant to differentiation, and that must be rewritten before it is compiled. */
export abstract class Placeholder implements Compound {
  abstract readonly key: string;

  /** Equal placeholders on equal operands are one node. */
  on(operands: readonly Field[]): Field {
    return intern(Field, 'compound', operands, this);
  }

  expand(): Field {
    throw new Error(`The placeholder "${this.key}" was never filled in.`);
  }

  partials(operands: readonly Field[]): Field[] {
    return operands.map(() => float(0));
  }

  bounds(_operands: readonly Bounds[]): Bounds {
    return UNBOUNDED;
  }
}

/** Gives what takes the place of `node`, or nothing to keep it. `operands` gives its own, rewritten. */
type Replacement = (node: Node, operands: readonly Field[]) => Field | undefined;

/** Copies fields with some nodes replaced. Each node is visited once over all calls, after its operands. */
export function rewriter(replace: Replacement): (field: Field) => Field {
  const copies = new Map<Node, Node>();
  const copyOf = (node: Node): Node => {
    const operands = node.operands.map((operand) => copies.get(operand) as Node);
    const replaced = replace(node, operands as Field[]);
    if (replaced) return replaced;
    const isChanged = operands.some((operand, i) => operand !== node.operands[i]);
    return isChanged ? intern(classOf(node), node.operation, operands, node.detail) : node;
  };
  return (field) => {
    walk(
      [field],
      (node) => copies.has(node),
      (node) => copies.set(node, copyOf(node)),
    );
    return copies.get(field) as Field;
  };
}
