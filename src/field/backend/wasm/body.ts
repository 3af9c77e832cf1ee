/** The WebAssembly text for steps and statements. Every value gets a local of its own here. */
import { float, input, integer } from '../../algebra.js';
import type { Node, Operation } from '../../graph.js';
import type { HostCall } from '../../host.js';
import { Uniform } from '../../kernel/lanes.js';
import { type Procedure, readBy, type Statement } from '../../kernel/syntax.js';
import type { Schedule, Step, Variant } from '../schedule.js';
import { Fences } from './fences.js';
import { hostCallText } from './imports.js';
import { anyText, constantText, instructionFor, notAllText, wasmType } from './instructions.js';

export function allReadBy(statements: readonly Statement[]): Node[] {
  return statements.flatMap((statement) => {
    if (statement.kind === 'loop') return allReadBy(statement.body);
    if (statement.kind !== 'branch') return readBy(statement);
    return [statement.condition, ...allReadBy(statement.ifTrue), ...allReadBy(statement.ifFalse)];
  });
}

const STAY_PUT: readonly Operation[] = [
  'constant',
  'input',
  'index',
  'copy',
  'load',
  'loadSplat',
  'gather',
  'output',
  'sum',
];

/** What a function needs from the module around it. */
export interface Linker {
  /** Where the samples that field functions are called for are counted in scratch memory, if they are. */
  readonly counterOffset: number | undefined;
  indexOf(callee: Procedure | Variant): number;
  importOf(host: HostCall): number;
  typeOf(parameters: readonly Node[], results: readonly Node[]): number;
}

export class BodyText {
  readonly lines: string[] = [];
  private readonly anchored = new Set<Node>();
  private loopDepth = 0;
  private readonly fences = new Fences();

  /** `locals` numbers those of the whole function. */
  constructor(
    private readonly schedule: Schedule,
    private readonly locals: Map<Node, number>,
    private readonly linker: Linker,
  ) {}

  /** Leaves the values of `nodes` on the stack. */
  compute(nodes: readonly Node[]): void {
    this.steps(this.schedule.require(nodes));
    this.push(nodes);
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
      if (step.kind === 'compute') this.operation(step.node);
      else if (step.kind === 'run') this.run(step);
      else {
        this.fences.restart();
        if (step.kind === 'call') this.call(step);
        else this.block(step);
        this.fences.restart();
      }
    }
  }

  private operation(node: Node, mayFence = true): void {
    const operands = node.operands.map((operand) => this.schedule.resolve(operand));
    const texts = operands.map((operand) => this.get(operand));
    this.assign(
      node,
      node.operation === 'host'
        ? hostCallText(this.linker.importOf(node.detail as HostCall), texts)
        : instructionFor(node, texts),
    );
    if (this.fences.add(node, operands) && mayFence) this.fence();
  }

  private fence(): void {
    this.lines.push(this.fences.text((node) => this.get(node)));
  }

  private run({ sums, steps }: Extract<Step, { kind: 'run' }>): void {
    this.unbroken(steps);
    for (const total of sums) {
      const [term, start] = total.operands.map((operand) => this.schedule.resolve(operand));
      this.assign(total, `${this.get(start)} ${this.get(term)} f32x4.add`);
      this.fences.add(total, [term, start]);
    }
    this.fence();
  }

  /** Emits one term of a sum with no fence inside it, since a term is about the right length for a run. */
  private unbroken(steps: readonly Step[]): void {
    for (const step of steps) {
      if (step.kind === 'compute') this.operation(step.node, false);
      else this.steps([step]);
    }
  }

  private call({ variant, needed, values, outputs }: Extract<Step, { kind: 'call' }>): void {
    const isGuarded = !needed.constant;
    if (isGuarded) {
      this.clear(outputs);
      this.lines.push(`${anyText(this.get(needed))} if`);
    }
    this.push(values);
    this.lines.push(`call ${this.linker.indexOf(variant)}`);
    this.pop(outputs);
    this.count(needed);
    if (isGuarded) this.lines.push('end');
  }

  /** A lane that is set holds −1, so subtracting the mask counts it. */
  private count(lanes: Node): void {
    const offset = this.linker.counterOffset;
    if (offset === undefined) return;
    const total = `global.get $scratch v128.load offset=${offset} ${this.get(lanes)} i32x4.sub`;
    this.lines.push(`global.get $scratch ${total} v128.store offset=${offset}`);
  }

  /** V8 would sink `nodes` into each loop or branch that uses them. A write to a global keeps them here. */
  private anchor(nodes: readonly Node[]): void {
    for (const node of nodes) {
      if (STAY_PUT.includes(node.operation) || this.anchored.has(node)) continue;
      this.anchored.add(node);
      this.lines.push(`${this.get(node)} ${node.type === 'uniform' ? 'i32x4.splat' : ''} global.set $anchor`);
    }
  }

  private block({ block, hoisted, sums, steps }: Extract<Step, { kind: 'block' }>): void {
    this.anchor(hoisted);
    for (const total of sums) this.assign(total, this.get(total.operands[1]));
    if (block.kind === 'loop') this.clear([block.index]);
    const score = block.kind === 'loop' ? block.score : undefined;
    const least = input();
    const isBeaten = input();
    if (score) this.assign(least, this.get(float(Infinity)));
    this.lines.push(block.kind === 'loop' ? 'loop' : `${notAllText(this.get(block.isZero))} if`);
    if (block.kind === 'loop') this.steps(steps);
    else this.unbroken(steps);
    if (score) {
      this.assign(isBeaten, `${this.get(score)} ${this.get(least)} f32x4.gt`);
      const keep = (kept: Node, term: Node): void =>
        this.assign(kept, `${this.get(kept)} ${this.get(term)} ${this.get(isBeaten)} v128.bitselect`);
      keep(least, score);
      for (const total of sums) keep(total, total.operands[0]);
    } else {
      for (const total of sums) this.assign(total, `${this.get(total)} ${this.get(total.operands[0])} f32x4.add`);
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
    this.fences.restart();
    this.schedule.scoped(() => this.statements(statements));
    this.fences.restart();
  }

  statements(statements: readonly Statement[]): void {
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
        this.anchor(this.schedule.readyUnder(allReadBy(statement.body)));
        this.lines.push(`block $exit${++this.loopDepth} loop`);
        this.nested(statement.body);
        this.lines.push('br 0 end end');
        this.loopDepth--;
        return;
      case 'exit':
        this.lines.push(`br_if $exit${this.loopDepth}`);
        return;
      case 'atomic':
        this.lines.push(`i32.atomic.rmw.${statement.operation === 'add' ? 'add' : 'xchg'} offset=0`);
        break;
      case 'call': {
        const { callee, values, targets } = statement;
        if (callee instanceof Uniform) this.lines.push(`call_indirect (type ${this.linker.typeOf(values, targets)})`);
        else this.lines.push(`call ${this.linker.indexOf(callee)}`);
        break;
      }
    }
    this.pop(statement.targets);
    this.schedule.provide(statement.targets);
  }
}
