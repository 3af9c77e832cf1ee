/**
 * The float64 back end under Node: a field as a JavaScript function. The source is printed from the graph alone,
 * which holds operations and numbers, so no text of a user's can reach it.
 */
import type { Field } from '../../algebra.js';
import type { Node, Operation } from '../../graph.js';
import type { HostCall } from '../../host.js';
import type { Lookup, Table } from '../../table.js';
import { Schedule, type Step, type Variant } from '../schedule.js';
import type { Float64Field } from './compiled.js';

type Template = (a: string, b: string, c: string) => string;

const TEMPLATES: Partial<Record<Operation, Template>> = {
  add: (a, b) => `${a} + ${b}`,
  subtract: (a, b) => `${a} - ${b}`,
  multiply: (a, b) => `${a} * ${b}`,
  divide: (a, b) => `${a} / ${b}`,
  negate: (a) => `-${a}`,
  absolute: (a) => `Math.abs(${a})`,
  minimum: (a, b) => `${b} < ${a} ? ${b} : ${a}`,
  maximum: (a, b) => `${a} < ${b} ? ${b} : ${a}`,
  floor: (a) => `Math.floor(${a})`,
  squareRoot: (a) => `Math.sqrt(${a})`,
  sine: (a) => `Math.sin(${a})`,
  cosine: (a) => `Math.cos(${a})`,
  exponential: (a) => `Math.exp(${a})`,
  logarithm: (a) => `Math.log(${a})`,
  power: (a, b) => `${a} < 0 ? NaN : ${a} ** ${b}`,
  arctangent: (a, b) => `Math.atan2(${a}, ${b})`,
  less: (a, b) => `${a} < ${b}`,
  lessOrEqual: (a, b) => `${a} <= ${b}`,
  equal: (a, b) => `${a} === ${b}`,
  and: (a, b) => `${a} && ${b}`,
  or: (a, b) => `${a} || ${b}`,
  not: (a) => `!${a}`,
  select: (a, b, c) => `${a} ? ${b} : ${c}`,
  toFloat: (a) => a,
};

/** Operations whose result is an integer. For a shift, `b` is its count. */
const INTEGER_TEMPLATES: Partial<Record<Operation, Template>> = {
  add: (a, b) => `(${a} + ${b}) | 0`,
  subtract: (a, b) => `(${a} - ${b}) | 0`,
  multiply: (a, b) => `Math.imul(${a}, ${b})`,
  and: (a, b) => `${a} & ${b}`,
  or: (a, b) => `${a} | ${b}`,
  xor: (a, b) => `${a} ^ ${b}`,
  shiftLeft: (a, b) => `${a} << ${b}`,
  shiftRight: (a, b) => `(${a} >>> ${b}) | 0`,
  toInteger: (a) => `${a} | 0`,
};

class Source {
  readonly tables: Table[] = [];
  readonly hosts: HostCall[] = [];
  readonly functions: string[] = [];
  private readonly names = new Map<string, string>();

  /** The name of a function that returns the first of `results`. If there are several, it also stores them all. */
  define({ key, parameters, results }: Omit<Variant, 'name'>): string {
    const known = this.names.get(key);
    if (known) return known;
    const functionName = `field${this.names.size}`;
    this.names.set(key, functionName);

    const schedule = new Schedule(results);
    schedule.provide(parameters);
    const name = (node: Node): string => {
      const { constant, id } = schedule.resolve(node);
      return constant === undefined ? `v${id}` : `(${constant})`;
    };
    const lines = this.print(schedule.require(results), name);
    if (results.length > 1) lines.push(...results.map((result, i) => `results[${i}] = ${name(result)};`));
    lines.push(`return ${name(results[0])};`);
    this.functions.push(`function ${functionName}(${parameters.map(name)}) {\n${lines.join('\n')}\n}`);
    return functionName;
  }

  private print(steps: readonly Step[], name: (node: Node) => string): string[] {
    return steps.flatMap((step) => {
      if (step.kind === 'compute') return `const ${name(step.node)} = ${this.expression(step.node, name)};`;
      if (step.kind === 'call') {
        const call = `${this.define(step.variant)}(${step.values.map(name)})`;
        const value = (i: number): string => (i === 0 ? call : `results[${i}]`);
        return step.outputs.map((output, i) => `const ${name(output)} = ${name(step.needed)} ? ${value(i)} : 0;`);
      }
      if (step.kind === 'run') throw new Error('One sample always takes its branches.');
      const { block, sums } = step;
      const index = block.kind === 'loop' ? name(block.index) : '';
      const score = block.kind === 'loop' && block.score && name(block.score);
      const updates = sums.map((total) => `${name(total)} ${score ? '=' : '+='} ${name(total.operands[0])};`);
      return [
        ...sums.map((total) => `let ${name(total)} = ${name(total.operands[1])};`),
        ...(score ? [`let least${index} = Infinity;`] : []),
        block.kind === 'loop'
          ? `for (let ${index} = 0; ${index} < ${block.count}; ${index}++) {`
          : `if (!${name(block.isZero)}) {`,
        ...this.print(step.steps, name),
        ...(score ? [`if (!(${score} > least${index})) {`, `least${index} = ${score};`, ...updates, '}'] : updates),
        '}',
      ];
    });
  }

  private expression(node: Node, name: (node: Node) => string): string {
    const [a, b = `${node.detail}`, c] = node.operands.map(name);
    if (node.operation === 'lookup') {
      const { table, column, offset } = node.detail as Lookup;
      if (!this.tables.includes(table)) this.tables.push(table);
      return `table${this.tables.indexOf(table)}[${a} * ${table.columns} + ${offset * table.columns + column}]`;
    }
    if (node.operation === 'host')
      return `hosts[${this.hosts.push(node.detail as HostCall) - 1}].evaluate(${node.operands.map(name)})`;
    const template = (node.type === 'integer' && INTEGER_TEMPLATES[node.operation]) || TEMPLATES[node.operation];
    if (!template) throw new Error(`The float64 back end has no "${node.operation}".`);
    return template(a, b, c);
  }
}

/** Room for a noise's value with its first and second derivatives. */
const CALL_RESULTS = 32;

export function compileToJavaScript(parameters: readonly Field[], fields: readonly Field[]): Float64Field {
  const source = new Source();
  const entry = source.define({ key: 'entry', parameters, results: fields });
  const results = new Float64Array(Math.max(fields.length, CALL_RESULTS));
  const constants = source.tables.map((_, i) => `const table${i} = tables[${i}].values;`);
  const text = ['const results = shared;', ...constants, ...source.functions, `return ${entry};`].join('\n');
  return { evaluate: new Function('tables', 'hosts', 'shared', text)(source.tables, source.hosts, results), results };
}
