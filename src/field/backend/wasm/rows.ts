/**
 * A field along rows of a grid, four rows to a vector. The rows then cross a lattice's cells together, so all that depends on x
 * only through the cell is worked out once for each cell, and all that does not depend on it once for each row.
 */
import { Field, float, type Mask, truth } from '../../algebra.js';
import { classOf, dependentsIn, type Node, reachable } from '../../graph.js';
import { EACH_LANE, LANES, uniform, VECTOR_BYTES, WORD_BYTES } from '../../kernel/lanes.js';
import { Program } from '../../kernel/program.js';
import { Signature } from '../../kernel/signature.js';
import { assign, bind, declare, evaluateNow, forRange, load, scatter, store, when } from '../../kernel/statements.js';
import { rewriter } from '../../placeholder.js';
import { instantiate } from './instance.js';
import { compileWasm } from './module.js';

/** The most columns in a call. */
export const MOST_COLUMNS = 1024;

const COLUMNS = new Signature({ bytes: 'uniform' }, {});

export interface Rows {
  /** Four numbers for each of the first x, the step in x and the other inputs, in turn. */
  readonly given: Float32Array;
  /** Adds the field to the totals of this many columns. */
  add(columns: number): void;
  /** Gives each row's totals, and clears them. */
  take(columns: number): Float32Array[];
}

/** The nodes of `kept` that the others under `value` read. */
function borderOf(value: Field, isKept: (node: Node) => boolean): Node[] {
  const met = reachable([value], (node) => (isKept(node) ? [] : node.operands));
  return [...met].filter((node) => isKept(node) && node.operands.length > 0 && node.operation !== 'call');
}

export function compileRows(x: Field, others: readonly Field[], value: Field): Rows {
  const program = new Program({ shared: false, isScattered: true });
  const { arena } = program;
  const inputCount = 2 + others.length;
  const given = arena.allocate(inputCount * VECTOR_BYTES);
  const [totals, rows] = [0, 1].map(() => arena.allocate(MOST_COLUMNS * VECTOR_BYTES));

  // Loops, branches and calls stay where they are.
  const fixed = dependentsIn(value, ({ operation }) => ['index', 'sum', 'call'].includes(operation));
  const moving = dependentsIn(value, (node) => node === x);
  const [cells, flowing] = [new Set<Node>(), new Set<Node>([x, ...fixed])];
  for (const node of moving) {
    if (flowing.has(node) || !node.operands.some((operand) => flowing.has(operand))) continue;
    (node.operation === 'floor' ? cells : flowing).add(node);
  }
  const held = borderOf(value, (node) => !flowing.has(node)).filter((node) => moving.has(node));

  const add = COLUMNS.define('addRows', ({ bytes }) => {
    const [first, step, ...values] = Array.from({ length: inputCount }, (_, i) =>
      load(Field, uniform(given + i * VECTOR_BYTES)),
    );
    bind(others, values);
    evaluateNow(borderOf(value, (node) => !moving.has(node) && !fixed.has(node)));
    const copies = new Map<Node, Node>(
      [...new Set([...cells, ...held])].map((node) => [node, new (classOf(node))('input')]),
    );
    const blankFor = (node: Node): Node =>
      node instanceof Field ? float(Number.NaN) : new (classOf(node))('constant', [], 0);
    declare([...copies.values()], [...copies.keys()].map(blankFor));
    forRange(bytes, VECTOR_BYTES, (offset) => {
      bind([x], [first.plus(step.times(offset.shiftRight(Math.log2(VECTOR_BYTES)).splat().toFloat()))]);
      const isSameCell = [...cells].reduce<Mask>(
        (all, cell) => all.and((cell as Field).equals(copies.get(cell) as Field)),
        truth(true),
      );
      when(isSameCell.not(), () => assign([...copies.values()], [...copies.keys()]));
      const result = rewriter((node) => copies.get(node) as Field | undefined)(value);
      store(offset, load(Field, offset, totals).plus(result), totals);
    });
    return {};
  });
  const take = COLUMNS.define('takeRows', ({ bytes }) => {
    forRange(bytes, VECTOR_BYTES, (offset) => {
      const places = EACH_LANE.map((lane) =>
        offset.shiftRight(Math.log2(LANES)).plus(lane * MOST_COLUMNS * WORD_BYTES),
      );
      scatter(places, load(Field, offset, totals), rows);
      store(offset, float(0), totals);
    });
    return {};
  });
  const entries = instantiate(compileWasm(program, [add, take]), arena.memory, arena.allocate(program.scratchBytes));
  const results = EACH_LANE.map((lane) => arena.floats(rows + lane * MOST_COLUMNS * WORD_BYTES, MOST_COLUMNS));
  return {
    given: arena.floats(given, inputCount * LANES),
    add: (columns) => entries.addRows(columns * VECTOR_BYTES),
    take(columns) {
      entries.takeRows(columns * VECTOR_BYTES);
      return results.map((row) => row.subarray(0, columns));
    },
  };
}
