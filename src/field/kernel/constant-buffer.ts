import { Field } from '../algebra.js';
import type { Compound } from '../compound.js';
import { intern, type Node } from '../graph.js';
import { Parameter } from '../parameter.js';
import { rewriter } from '../placeholder.js';
import { Uniform, WORD_BYTES } from './lanes.js';
import { bind } from './statements.js';
import type { Procedure, Statement } from './syntax.js';

function rewritten(statement: Statement, rewrite: <T extends Node>(node: T) => T): Statement {
  const each = (statements: readonly Statement[]): Statement[] => statements.map((inner) => rewritten(inner, rewrite));
  switch (statement.kind) {
    case 'store':
      return { ...statement, address: rewrite(statement.address), value: rewrite(statement.value) };
    case 'branch': {
      const { condition, ifTrue, ifFalse } = statement;
      return { ...statement, condition: rewrite(condition), ifTrue: each(ifTrue), ifFalse: each(ifFalse) };
    }
    case 'loop':
      return { ...statement, body: each(statement.body) };
    case 'exit':
      return { ...statement, condition: rewrite(statement.condition) };
    default:
      return { ...statement, values: statement.values.map(rewrite) };
  }
}

/** The parameters of shared code, as floats in memory. Each graph that shares the code has a buffer of its own. */
export class ConstantBuffer {
  /** In the order that they lie in memory. */
  readonly parameters: Parameter[] = [];
  private readonly address = new Uniform('input');

  /** Without parameters, procedures are left as they are. */
  constructor(private readonly hasParameters: boolean) {}

  /** A procedure calls this first, to say where its buffer is. */
  locate(address: () => Uniform): void {
    if (this.hasParameters) bind([this.address], [address()]);
  }

  /** `procedure`, with a load from the buffer in place of each parameter. */
  link(procedure: Procedure): Procedure {
    if (!this.hasParameters) return procedure;
    const rewriteField = rewriter(({ operation, operands, detail }): Field | undefined => {
      if (detail instanceof Parameter) return intern(Field, 'loadSplat', [this.address], this.offsetOf(detail));
      // A compound may fold its constants as it expands, which must happen before they become loads.
      return operation === 'compound' ? rewriteField((detail as Compound).expand(operands as Field[])) : undefined;
    });
    const rewrite = <T extends Node>(node: T): T => rewriteField(node as Node as Field) as Node as T;
    const body = procedure.body.map((statement) => rewritten(statement, rewrite));
    return { ...procedure, body, results: procedure.results.map(rewrite) };
  }

  private offsetOf(parameter: Parameter): number {
    if (!this.parameters.includes(parameter)) this.parameters.push(parameter);
    return this.parameters.indexOf(parameter) * WORD_BYTES;
  }
}
