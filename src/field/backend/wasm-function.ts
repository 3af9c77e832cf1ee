/** The WebAssembly text for one procedure. Every value gets a local, and V8 allocates the registers. */
import { InputError } from '../../support/input-error.js';
import { float, input, integer } from '../algebra.js';
import type { Node } from '../graph.js';
import { Uniform } from '../kernel/lanes.js';
import type { Procedure, Statement } from '../kernel/statements.js';
import { type Lowering, Schedule, type Step, type Variant } from './schedule.js';
import { constantText, instructionFor, wasmType } from './wasm-instructions.js';

/** The most that WebAssembly engines accept in one function. */
const MAXIMUM_LOCALS = 50_000;

/** What a function needs from the module around it. */
export interface Linker {
  readonly lowering: Lowering;
  nameOf(callee: Procedure | Variant): string;
}

/** The nodes that a statement reads, leaving out those of statements nested in it. */
function readBy(statement: Statement): readonly Node[] {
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

function allReadBy(statements: readonly Statement[]): Node[] {
  return statements.flatMap((statement) => {
    if (statement.kind === 'loop') return allReadBy(statement.body);
    if (statement.kind !== 'branch') return readBy(statement);
    return [statement.condition, ...allReadBy(statement.ifTrue), ...allReadBy(statement.ifFalse)];
  });
}

const typeList = (keyword: string, nodes: readonly Node[]): string =>
  nodes.length === 0 ? '' : `(${keyword} ${nodes.map(wasmType).join(' ')})`;

class FunctionText {
  private readonly lines: string[] = [];
  private readonly locals = new Map<Node, number>();
  private readonly anchored = new Set<Node>();
  private readonly schedule: Schedule;

  constructor(
    private readonly procedure: Procedure,
    private readonly linker: Linker,
  ) {
    this.schedule = new Schedule([...allReadBy(procedure.body), ...procedure.results], linker.lowering);
  }

  print(name: string): string {
    const { parameters, body, results } = this.procedure;
    for (const parameter of parameters) this.local(parameter);
    this.schedule.provide(parameters);
    this.statements(body);
    this.steps(this.schedule.require(results));
    this.push(results);
    if (this.locals.size > MAXIMUM_LOCALS) {
      throw new InputError('an expression and its derivatives are too large to compile. Simplify the largest one.');
    }
    const locals = typeList('local', [...this.locals.keys()].slice(parameters.length));
    const type = `${typeList('param', parameters)} ${typeList('result', results)}`;
    return `(func ${name} ${type} ${locals}\n${this.lines.join('\n')})`;
  }

  private local(node: Node): number {
    if (!this.locals.has(node)) this.locals.set(node, this.locals.size);
    return this.locals.get(node) as number;
  }

  private get(original: Node): string {
    const node = this.schedule.resolve(original);
    return node.constant === undefined ? `local.get ${this.local(node)}` : constantText(node.type, node.constant);
  }

  private push(nodes: readonly Node[]): void {
    for (const node of nodes) this.lines.push(this.get(node));
  }

  private pop(nodes: readonly Node[]): void {
    for (const node of nodes.toReversed()) this.lines.push(`local.set ${this.local(node)}`);
  }

  private assign(node: Node, text: string): void {
    this.lines.push(text);
    this.pop([node]);
  }

  private clear(nodes: readonly Node[]): void {
    this.push(nodes.map(() => integer(0)));
    this.pop(nodes);
  }

  private steps(steps: readonly Step[]): void {
    for (const step of steps) {
      if (step.kind === 'call') this.call(step);
      else if (step.kind === 'block') this.block(step);
      else {
        const { node } = step;
        const operands = node.operands.map((operand) => this.get(operand));
        this.assign(node, instructionFor(node, operands));
      }
    }
  }

  private call({ variant, needed, values, outputs }: Extract<Step, { kind: 'call' }>): void {
    const isGuarded = !needed.constant;
    if (isGuarded) {
      this.clear(outputs);
      this.lines.push(`${this.get(needed)} v128.any_true if`);
    }
    this.push(values);
    this.lines.push(`call ${this.linker.nameOf(variant)}`);
    this.pop(outputs);
    if (isGuarded) this.lines.push('end');
  }

  private block({ block, hoisted, sums, steps }: Extract<Step, { kind: 'block' }>): void {
    // V8 would move these back into each branch that uses them. A write to a global keeps them here.
    for (const node of hoisted.filter((value) => value.constant === undefined && !this.anchored.has(value))) {
      this.anchored.add(node);
      this.lines.push(`${this.get(node)} global.set $anchor`);
    }
    this.clear(block.kind === 'loop' ? [...sums, block.index] : sums);
    const score = block.kind === 'loop' ? block.score : undefined;
    const [least, isBeaten] = [input(), input()];
    if (score) this.assign(least, this.get(float(Infinity)));
    this.lines.push(block.kind === 'loop' ? 'loop' : `${this.get(block.condition)} v128.any_true if`);
    this.steps(steps);
    if (score) {
      this.assign(isBeaten, `${this.get(score)} ${this.get(least)} f32x4.gt`);
      const keep = (kept: Node, term: Node): void =>
        this.assign(kept, `${this.get(kept)} ${this.get(term)} ${this.get(isBeaten)} v128.bitselect`);
      keep(least, score);
      for (const total of sums) keep(total, total.operands[0]);
    } else {
      for (const total of sums) {
        const term = this.get(total.operands[0]);
        this.assign(total, block.kind === 'loop' ? `${this.get(total)} ${term} f32x4.add` : term);
      }
    }
    if (block.kind === 'loop') {
      this.lines.push(
        `${this.get(block.index)} ${this.get(integer(1))} i32x4.add local.tee ${this.local(block.index)}`,
      );
      this.lines.push(`i32x4.extract_lane 0 i32.const ${block.count} i32.lt_s br_if 0`);
    }
    this.lines.push('end');
  }

  private nested(statements: readonly Statement[]): void {
    this.schedule.scoped(() => this.statements(statements));
  }

  private statements(statements: readonly Statement[]): void {
    for (const statement of statements) {
      this.steps(this.schedule.require(readBy(statement)));
      if (statement.kind === 'evaluate') continue;
      this.push(readBy(statement));
      this.statement(statement);
    }
  }

  /** What the statement reads is already on the stack. */
  private statement(statement: Exclude<Statement, { kind: 'evaluate' }>): void {
    switch (statement.kind) {
      case 'store': {
        const { value, offset, lane } = statement;
        const whole = `${wasmType(value)}.store offset=${offset}`;
        this.lines.push(lane === undefined ? whole : `v128.store32_lane offset=${offset} ${lane}`);
        return;
      }
      case 'branch':
        this.lines.push('if');
        this.nested(statement.ifTrue);
        this.lines.push('else');
        this.nested(statement.ifFalse);
        this.lines.push('end');
        return;
      case 'loop':
        this.lines.push('block $exit loop');
        this.nested(statement.body);
        this.lines.push('br 0 end end');
        return;
      case 'exit':
        this.lines.push('br_if $exit');
        return;
      case 'call': {
        const { callee, values, targets } = statement;
        const type = `${typeList('param', values)} ${typeList('result', targets)}`;
        this.lines.push(callee instanceof Uniform ? `call_indirect ${type}` : `call ${this.linker.nameOf(callee)}`);
        break;
      }
    }
    this.pop(statement.targets);
    this.schedule.provide(statement.targets);
  }
}

export const functionText = (name: string, procedure: Procedure, linker: Linker): string =>
  new FunctionText(procedure, linker).print(name);
