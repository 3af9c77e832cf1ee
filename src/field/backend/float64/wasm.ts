/** The float64 back end that generates no JavaScript: a field as scalar WebAssembly, bit for bit as `javascript.ts`. */
import { type Field, input } from '../../algebra.js';
import type { Node, Operation } from '../../graph.js';
import type { Lookup, Table } from '../../table.js';
import { Schedule, type Step, type Variant } from '../schedule.js';
import { assemble, type FunctionCode, type FunctionType } from '../wasm/assemble.js';
import { reuseLocals } from '../wasm/locals.js';
import type { Float64Field } from './compiled.js';
import { MAXIMUM_PAGES, reserve } from './memory.js';

type ScalarType = 'f64' | 'i32';
type Templates = Partial<Record<Operation, string>>;

const F64_BYTES = 8;

/** WebAssembly has no instructions for these operations, so it imports them. */
const IMPORTS = {
  sine: Math.sin,
  cosine: Math.cos,
  exponential: Math.exp,
  logarithm: Math.log,
  power: (base: number, exponent: number): number => (base < 0 ? NaN : base ** exponent),
  arctangent: Math.atan2,
};
const IMPORT_NAMES = Object.keys(IMPORTS);

/** Operations whose first operand is a float. `a`, `b` and `c` stand for the operands. */
const FLOAT_TEMPLATES: Templates = {
  add: 'a b f64.add',
  subtract: 'a b f64.sub',
  multiply: 'a b f64.mul',
  divide: 'a b f64.div',
  negate: 'a f64.neg',
  absolute: 'a f64.abs',
  minimum: 'b a b a f64.lt select',
  maximum: 'b a a b f64.lt select',
  floor: 'a f64.floor',
  squareRoot: 'a f64.sqrt',
  less: 'a b f64.lt',
  lessOrEqual: 'a b f64.le',
  equal: 'a b f64.eq',
  // JavaScript's `| 0` wraps where WebAssembly saturates, so whole multiples of 2³² are taken away first.
  toInteger: `a a f64.const ${2 ** -32} f64.mul f64.trunc f64.const ${2 ** 32} f64.mul f64.sub i64.trunc_sat_f64_s i32.wrap_i64`,
};

/** Operations whose first operand is an integer, or a mask, which is 0 or 1. For a shift, `b` is its count. */
const INTEGER_TEMPLATES: Templates = {
  add: 'a b i32.add',
  subtract: 'a b i32.sub',
  multiply: 'a b i32.mul',
  and: 'a b i32.and',
  or: 'a b i32.or',
  xor: 'a b i32.xor',
  not: 'a i32.eqz',
  shiftLeft: 'a b i32.shl',
  shiftRight: 'a b i32.shr_u',
  less: 'a b i32.lt_s',
  equal: 'a b i32.eq',
  select: 'b c a select',
  toFloat: 'a f64.convert_i32_s',
};

const typeOf = (node: Node): ScalarType => (node.type === 'float' ? 'f64' : 'i32');
const floats = (count: number): ScalarType[] => Array(count).fill('f64');

/** The functions of one module, and its data, which starts at the address `$scratch`: the results, then the tables. */
class Module {
  /** Each function has a type of its own, so one index serves for both. The imports come first. */
  readonly types: FunctionType[] = Object.values(IMPORTS).map(({ length }) => ({
    parameters: floats(length),
    results: floats(1),
  }));
  readonly functions: FunctionCode[] = [];
  readonly offsets = new Map<Table, number>();
  private readonly indices = new Map<string, number>();

  constructor(public bytes: number) {}

  /** Integer tables are stored as floats too, which hold them exactly. */
  offsetOf(table: Table): number {
    if (!this.offsets.has(table)) {
      this.offsets.set(table, this.bytes);
      this.bytes += table.values.length * F64_BYTES;
    }
    return this.offsets.get(table) as number;
  }

  /** The index of a function that returns `results`. The entry returns only the first, and stores them all. */
  define({ name, key, parameters, results }: Variant, isEntry = false): number {
    if (!this.indices.has(key)) {
      const { get, lines, types } = writeBody(this, parameters, results);
      if (isEntry && results.length > 1)
        lines.push(
          ...results.map((result, i) => `global.get $scratch ${get(result)} f64.store offset=${i * F64_BYTES}`),
        );
      const returned = isEntry ? [results[0]] : results;
      const words = [...lines, ...returned.map(get)].join(' ').split(' ');
      const type = this.types.push({ parameters: floats(parameters.length), results: floats(returned.length) }) - 1;
      this.functions.push({ name, type, locals: reuseLocals(words, types, parameters.length), words });
      this.indices.set(key, type);
    }
    return this.indices.get(key) as number;
  }
}

/** Code that leaves each of `results` in a local, from which `get` reads it. */
function writeBody(module: Module, parameters: readonly Node[], results: readonly Node[]) {
  const schedule = new Schedule(results);
  const lines: string[] = [];
  const numbers = new Map(parameters.map((parameter, i) => [parameter, i]));

  function get(node: Node): string {
    const resolved = schedule.resolve(node);
    const { constant, type } = resolved;
    if (constant === undefined) return `local.get ${numbers.get(resolved)}`;
    return `${typeOf(resolved)}.const ${type === 'mask' ? constant & 1 : constant}`;
  }

  const set = (node: Node): string => `local.set ${numbers.get(node)}`;

  function declare(node: Node, value: string): void {
    if (!numbers.has(node)) numbers.set(node, numbers.size);
    lines.push(value, set(node));
  }

  function expression(node: Node): string {
    const { operation, detail } = node;
    const operands = node.operands.map(get);
    const [a, b = `i32.const ${detail}`, c] = operands;
    if (operation === 'lookup') {
      const { table, column, offset } = detail as Lookup;
      const first = module.offsetOf(table) + (offset * table.columns + column) * F64_BYTES;
      const load = `${a} i32.const ${table.columns * F64_BYTES} i32.mul global.get $scratch i32.add f64.load offset=${first}`;
      return node.type === 'float' ? load : `${load} i32.trunc_f64_s`;
    }
    if (operation in IMPORTS) return `${operands.join(' ')} call ${IMPORT_NAMES.indexOf(operation)}`;
    const template = (node.operands[0].type === 'float' ? FLOAT_TEMPLATES : INTEGER_TEMPLATES)[operation];
    if (!template) throw new Error(`The float64 back end has no "${operation}".`);
    return template.replace(/\b[abc]\b/g, (letter) => ({ a, b, c })[letter as 'a' | 'b' | 'c']);
  }

  function writeBlock({ block, sums, steps }: Step & { kind: 'block' }): void {
    for (const total of sums) declare(total, get(total.operands[1]));
    const addTerms = (): void => {
      for (const total of sums) lines.push(get(total), get(total.operands[0]), 'f64.add', set(total));
    };
    if (block.kind === 'guard') {
      lines.push(get(block.isZero), 'i32.eqz if');
      write(steps);
      addTerms();
    } else {
      const { index, count, score } = block;
      const least = input();
      declare(least, 'f64.const Infinity');
      declare(index, 'i32.const 0');
      lines.push('loop $next');
      write(steps);
      if (score) {
        lines.push(get(score), get(least), 'f64.gt i32.eqz if', get(score), set(least));
        for (const total of sums) lines.push(get(total.operands[0]), set(total));
        lines.push('end');
      } else addTerms();
      lines.push(get(index), 'i32.const 1 i32.add', set(index), get(index), `i32.const ${count} i32.lt_s br_if $next`);
    }
    lines.push('end');
  }

  function write(steps: readonly Step[]): void {
    for (const step of steps) {
      if (step.kind === 'compute') declare(step.node, expression(step.node));
      else if (step.kind === 'call') {
        const { needed, values, variant, outputs } = step;
        for (const output of outputs) declare(output, 'f64.const 0');
        const call = `call ${module.define(variant)}`;
        lines.push(get(needed), 'if', ...values.map(get), call, ...outputs.map(set).reverse(), 'end');
      } else writeBlock(step as Step & { kind: 'block' });
    }
  }

  schedule.provide(parameters);
  write(schedule.require(results));
  return { get, lines, types: [...numbers.keys()].map(typeOf) };
}

export function compileToWasm(parameters: readonly Field[], fields: readonly Field[]): Float64Field {
  const module = new Module(fields.length * F64_BYTES);
  const entry = module.define({ name: 'evaluate', key: 'entry', parameters, results: fields }, true);
  const binary = assemble({
    types: module.types,
    imports: IMPORT_NAMES,
    functions: module.functions,
    exports: [['evaluate', entry]],
    table: [],
    memory: { maximumPages: MAXIMUM_PAGES, shared: false },
  });
  const { memory, address } = reserve(module.bytes);
  for (const [{ values }, offset] of module.offsets) new Float64Array(memory.buffer, address + offset).set(values);
  const host = { ...IMPORTS, memory, scratch: address };
  const { evaluate } = new WebAssembly.Instance(new WebAssembly.Module(binary), { host }).exports;
  return {
    evaluate: evaluate as Float64Field['evaluate'],
    results: new Float64Array(memory.buffer, address, fields.length),
  };
}
