/**
 * The shader back end: fields as the statements of a function that people will read. A node gets a variable if it has a
 * label, is used twice or would make its line too long. Any other node is inlined where it is used.
 */

import { Field } from '../../algebra.js';
import { intern, type Node, reachable } from '../../graph.js';
import type { Block } from '../../sum.js';
import type { Lookup } from '../../table.js';
import { Names } from '../names.js';
import { Schedule, type Step } from '../schedule.js';
import type { Dialect } from './dialect.js';
import { atom, type Expression, expressionOf, floatLiteral, infix, literalOf, negation } from './expression.js';
import type { Tables } from './tables.js';

type BlockStep = Extract<Step, { kind: 'block' }>;

/** Gives the lines of a call. `declare` gives an output its variable. */
export type PrintCall = (
  step: Extract<Step, { kind: 'call' }>,
  textOf: (node: Node) => string,
  declare: (output: Node) => string,
) => string[];

const LONGEST_INLINED = 64;

/** The columns of a row are looked up together, as one vector. */
function asLaneOfRow(node: Node): Node | undefined {
  const lookup = node.detail as Lookup;
  if (node.operation !== 'lookup' || lookup.table.columns === 1) return undefined;
  const row = intern(Field, 'load', node.operands, lookup.table.entry(0, lookup.offset));
  row.label = lookup.table.label;
  return intern(Field, 'lane', [row], lookup.column);
}

/**
 * Whether an expression is as short as `float(stepX)` or `height * height`. Those say more than a name could, so they
 * are inlined even if used twice.
 */
const isPlain = ({ operation }: Node, [first, second = first]: readonly Expression[]): boolean =>
  ['lane', 'toFloat', 'negate', 'multiply'].includes(operation) && first === second && /^[\w.]+$/.test(first.text);

const controlOf = (block: Block): Node[] =>
  block.kind === 'guard' ? [block.isZero] : block.score ? [block.score] : [];
const isTotal = (block: Block): boolean => block.kind === 'guard' || !block.score;
const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

export class Body {
  readonly lines: string[];
  private readonly schedule: Schedule;
  private readonly names = new Names();
  private readonly dialect: Dialect;
  private readonly values = new Map<Node, Expression>();
  private readonly labels = new Map<Node, string>();
  /** For each node, the label of a node that uses it. A node with no label of its own is named after that. */
  private readonly purposes = new Map<Node, string>();
  private readonly uses = new Map<Node, number>();
  /** Inner sums that add straight to the variable of the sum around them. */
  private readonly merged = new Set<Node>();

  /** `parameters` gives the text of each input. */
  constructor(
    parameters: ReadonlyMap<Node, string>,
    results: readonly Field[],
    private readonly tables: Tables,
    private readonly printCall?: PrintCall,
  ) {
    this.dialect = tables.dialect;
    for (const word of this.dialect.reserved) this.names.claim(word);
    this.schedule = new Schedule(results, asLaneOfRow);
    this.schedule.provide([...parameters.keys()]);
    for (const [node, text] of parameters) this.values.set(node, atom(text));
    const steps = this.schedule.require(results);
    this.gatherLabels(results);
    this.use(results, 'result');
    this.survey(steps);
    this.lines = this.print(steps);
  }

  expressionFor(node: Node): Expression {
    const resolved = this.schedule.resolve(node);
    return resolved.constant === undefined ? (this.values.get(resolved) as Expression) : literalOf(resolved);
  }

  /** A compound's label passes to the node that it expands to. */
  private gatherLabels(results: readonly Node[]): void {
    for (const node of reachable(results, (whole) => this.schedule.resolve(whole).operands)) {
      const resolved = this.schedule.resolve(node);
      const label = resolved.label ?? node.label;
      if (label && resolved.operation !== 'lane') this.labels.set(resolved, label);
    }
  }

  private use(operands: readonly Node[], purpose: string): void {
    for (const node of operands.map((operand) => this.schedule.resolve(operand))) {
      this.uses.set(node, (this.uses.get(node) ?? 0) + 1);
      this.purposes.set(node, purpose);
    }
  }

  private purposeOf(node: Node): string {
    return this.labels.get(node) ?? (this.purposes.get(node) as string);
  }

  /** Counts each node's uses. It goes from last to first, so that a node's users are seen before it. */
  private survey(steps: readonly Step[]): void {
    for (const step of steps.toReversed()) {
      if (step.kind === 'compute') this.use(step.node.operands, this.purposeOf(step.node));
      if (step.kind === 'call') this.use([step.needed, ...step.values], 'place');
      if (step.kind !== 'block') continue;
      for (const total of step.sums) this.use(total.operands.slice(0, 2), this.purposeOf(total));
      this.use(controlOf(step.block), 'test');
      this.survey(step.steps);
    }
  }

  private declare(node: Node, type: string, value: Expression): string {
    const name = this.names.claim(this.labels.get(node) ?? `${this.purposeOf(node)}Part`);
    this.values.set(node, atom(name));
    return `${this.dialect.variable(type, name, value.text)};`;
  }

  private print(steps: readonly Step[]): string[] {
    return steps.flatMap((step) => {
      if (step.kind === 'compute') return this.printNode(step.node);
      if (step.kind === 'block') return this.printBlock(step);
      if (step.kind === 'call' && this.printCall)
        return this.printCall(
          step,
          (node) => this.expressionFor(node).text,
          (node) => this.declare(node, this.dialect.types.float, atom('0.0')),
        );
      throw new Error('This body can have no calls.');
    });
  }

  private printNode(node: Node): string[] {
    const { dialect } = this;
    const operands = node.operands.map((operand) => this.expressionFor(operand));
    const literals: string[] = [];
    if (dialect.checksConstants && node.operands.every((operand) => this.schedule.resolve(operand).isConstant)) {
      const name = this.names.claim('literal');
      literals.push(`${dialect.variable(this.typeOf(node.operands[0]), name, operands[0].text)};`);
      operands[0] = atom(name);
    }
    const lookup = node.operation === 'lookup' || node.operation === 'load' ? (node.detail as Lookup) : undefined;
    const value = lookup
      ? this.tables.rowAt(
          lookup.table,
          lookup.offset ? infix(operands[0], '+', atom(`${lookup.offset}u`)) : operands[0],
        )
      : expressionOf(node, operands, dialect);
    const isShared = this.uses.get(node) !== 1 && !isPlain(node, operands);
    if (isShared || this.labels.has(node) || value.text.length > LONGEST_INLINED)
      return [...literals, this.declare(node, lookup ? this.tables.rowType(lookup.table) : this.typeOf(node), value)];
    this.values.set(node, value);
    return literals;
  }

  private typeOf({ type }: Node): string {
    return this.dialect.types[type as keyof Dialect['types']];
  }

  private printBlock({ block, sums, steps }: BlockStep): string[] {
    const { variable, types } = this.dialect;
    const own = sums.filter((total) => !this.merged.has(total));
    const starts = own.map((total) => this.declare(total, types.float, this.expressionFor(total.operands[1])));
    const open = isTotal(block) ? sums.filter((total) => !this.merge(total, steps)) : sums;
    const assignments = (operator: string): string[] =>
      open.map(
        (total) => `${this.expressionFor(total).text} ${operator} ${this.expressionFor(total.operands[0]).text};`,
      );
    if (block.kind === 'guard') {
      const header = `if (${negation(this.expressionFor(block.isZero)).text}) {`;
      return [...starts, header, ...indented([...this.print(steps), ...assignments('+=')]), '}'];
    }
    const index = this.names.claim(block.index.label ?? 'index');
    this.values.set(block.index, atom(index));
    const header = `for (${variable(types.integer, index, '0u')}; ${index} < ${block.count}u; ${index}++) {`;
    if (!block.score) return [...starts, header, ...indented([...this.print(steps), ...assignments('+=')]), '}'];
    const least = this.names.claim('least');
    const pass = this.print(steps);
    const score = this.expressionFor(block.score);
    const choice = [
      `if (${infix(score, '<=', atom(least)).text}) {`,
      ...indented([`${least} = ${score.text};`, ...assignments('=')]),
      '}',
    ];
    return [
      ...starts,
      `${variable(types.float, least, floatLiteral(Infinity))};`,
      header,
      ...indented([...pass, ...choice]),
      '}',
    ];
  }

  /**
   * If the term of `total` is itself a sum among `steps` with no other use, lets it add straight to `total`'s variable.
   * Returns whether it did.
   */
  private merge(total: Node, steps: readonly Step[]): boolean {
    const term = this.schedule.resolve(total.operands[0]);
    const isInner = steps.some((step) => step.kind === 'block' && isTotal(step.block) && step.sums.includes(term));
    if (!isInner || this.uses.get(term) !== 1 || term.operands[1].constant !== 0) return false;
    this.merged.add(term);
    this.values.set(term, this.expressionFor(total));
    return true;
  }
}
