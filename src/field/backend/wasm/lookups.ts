/**
 * Table look-ups. WebAssembly has no gather, so they are most of a noise's cost, and there are two ways to make them:
 * each lane for itself or, when all four samples are in one cell, once for all.
 */
import { Field, Integer } from '../../algebra.js';
import { intern, type Node, type Operation, reachable, walk } from '../../graph.js';
import type { Arena } from '../../kernel/arena.js';
import { columnOf, EACH_LANE, LANES, laneOf, Uniform, uniform, VECTOR_BYTES, WORD_BYTES } from '../../kernel/lanes.js';
import { IntegerTable, type Lookup, type Table } from '../../table.js';

/** Rows of several floats are padded to a whole vector. */
function packed(table: Table, shift: number): Int32Array | Float32Array {
  if (table instanceof IntegerTable) return shift === 0 ? table.values : table.values.map((value) => value << shift);
  if (table.columns === 1) return new Float32Array(table.values);
  const rows = new Float32Array((table.values.length / table.columns) * LANES);
  for (let i = 0; i < table.values.length; i++) {
    rows[Math.floor(i / table.columns) * LANES + (i % table.columns)] = table.values[i];
  }
  return rows;
}

const rowBytesOf = (table: Table): number => (table.columns === 1 ? WORD_BYTES : VECTOR_BYTES);

/** Copies each table into an arena when it is first met. */
export class Tables {
  private readonly addresses = new Map<Table, number[]>();

  constructor(private readonly arena: Arena) {}

  /** Integers that will only serve as addresses are stored already shifted. */
  addressOf({ table, offset }: Lookup, shift = 0): number {
    const copies = this.addresses.get(table) ?? [];
    this.addresses.set(table, copies);
    copies[shift] ??= this.place(table, shift);
    return copies[shift] + offset * rowBytesOf(table);
  }

  private place(table: Table, shift: number): number {
    const { arena } = this;
    // Only a view of shared memory outlasts its growth.
    if (!(table instanceof IntegerTable && table.isMovable && shift === 0 && arena.shared))
      return arena.place(packed(table, shift));
    const address = arena.allocate(table.values.byteLength);
    arena.holdsOriginals = true;
    table.moveTo(arena.integers(address, table.values.length));
    return address;
  }
}

/** A fact about a node that follows from the same fact about its operands. Each node is asked once. */
function remembered<T>(find: (node: Node, operands: readonly T[]) => T): (node: Node) => T {
  const answers = new Map<Node, T>();
  const answerFor = (node: Node): T => answers.get(node) as T;
  return (root) => {
    walk(
      [root],
      (node) => answers.has(node),
      (node) => answers.set(node, find(node, node.operands.map(answerFor))),
    );
    return answerFor(root);
  };
}

const following = (operation: Operation): ((node: Node) => boolean) =>
  remembered<boolean>((node, operands) => node.operation === operation || operands.includes(true));

/** Whether a node is the same in all lanes, given that each of `cells` is. */
const sameness = (cells: readonly Node[]): ((node: Node) => boolean) =>
  remembered<boolean>(
    (node, operands) => node.operation !== 'input' && (cells.includes(node) || !operands.includes(false)),
  );

/** The whole numbers that decide which entries `results` look up. There are none if no look-up could be shared. */
export function cellsOf(results: readonly Node[]): Field[] {
  const isInLoop = following('index');
  const lookups = [...reachable(results)].filter(({ operation }) => operation === 'lookup');
  const isCell = (node: Node): boolean => node.operation === 'floor' && !isInLoop(node);
  const cells = [...reachable(lookups, (node) => (isCell(node) ? [] : node.operands))].filter(isCell) as Field[];
  return lookups.every(sameness(cells)) ? cells : [];
}

/** A shift can be applied to the operands of these in place of their result. */
const SHIFTABLE: readonly Operation[] = ['add', 'subtract', 'xor', 'and', 'or'];
const SCALAR: readonly Operation[] = [...SHIFTABLE, 'multiply', 'shiftLeft', 'shiftRight'];

/** A hash with more steps than this after its axes meet is cheaper in vectors. */
const MOST_SCALAR_STEPS = 4;

/** The coordinate that an integer comes from, if only one, and the steps that it has taken since several met. */
interface Origin {
  readonly coordinate?: Node;
  readonly steps: number;
}

function originOf(node: Node, operands: readonly Origin[]): Origin {
  if (node.operation === 'toInteger') return { coordinate: node, steps: 0 };
  if (!SCALAR.includes(node.operation)) return { steps: 0 };
  const [coordinate, ...others] = new Set(operands.flatMap((origin) => origin.coordinate ?? []));
  const steps = Math.max(...operands.map((origin) => origin.steps));
  return { coordinate, steps: steps > 0 || others.length > 0 ? steps + 1 : 0 };
}

export class Lookups {
  private readonly originOf = remembered(originOf);
  private readonly isLookedUp = following('lookup');
  private readonly words = new Map<string, Uniform>();

  constructor(
    private readonly tables: Tables,
    /** Set if all lanes look up the same entries. */
    private readonly isShared: boolean,
  ) {}

  lower(node: Node): Node {
    const lookup = node.detail as Lookup;
    const { table, column } = lookup;
    const Type = table instanceof IntegerTable ? Integer : Field;
    const start = this.tables.addressOf(lookup);
    const rowFor = (lane: number): Uniform => this.wordOf(node.operands[0], lane, Math.log2(rowBytesOf(table)));
    if (this.isShared) return intern<Node>(Type, 'loadSplat', [rowFor(0)], start + column * WORD_BYTES);
    const rows = EACH_LANE.map(rowFor);
    if (table.columns === 1) return intern<Node>(Type, 'gather', rows, start);
    return columnOf(
      rows.map((row) => intern(Field, 'load', [row], start)),
      column,
    );
  }

  /** One lane of an integer, shifted left. */
  private wordOf(node: Node, lane: number, shift: number): Uniform {
    const key = `${node.key} ${lane} ${shift}`;
    const word = this.words.get(key) ?? this.findWord(node, lane, shift);
    this.words.set(key, word);
    return word;
  }

  /**
   * Moving a number from a vector to an address is slow, and the integer units are idle. So each axis's part of a hash
   * is moved once, and what each lattice point adds to that is done in plain integers.
   */
  private findWord(node: Node, lane: number, shift: number): Uniform {
    const { operation, operands, detail, constant } = node;
    if (constant !== undefined) return uniform(constant << shift);
    const { steps } = this.originOf(node);
    const isScalar = this.isLookedUp(node) || (steps > 0 && (this.isShared || steps <= MOST_SCALAR_STEPS));
    if (isScalar && operation === 'lookup') {
      const row = this.wordOf(operands[0], lane, Math.log2(WORD_BYTES));
      return intern(Uniform, 'load', [row], this.tables.addressOf(detail as Lookup, shift));
    }
    if (!isScalar || !SCALAR.includes(operation)) return laneOf((node as Integer).shiftLeft(shift), lane);
    const inner = SHIFTABLE.includes(operation) ? shift : 0;
    const words = operands.map((operand) => this.wordOf(operand, lane, inner));
    return intern(Uniform, operation, words, detail).shiftLeft(shift - inner);
  }
}
