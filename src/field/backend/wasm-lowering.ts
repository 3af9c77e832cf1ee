import { Field, Integer } from '../algebra.js';
import { intern, type Node, type Operation } from '../graph.js';
import type { Arena } from '../kernel/arena.js';
import { columnOf, EACH_LANE, LANES, laneOf, VECTOR_BYTES, WORD_BYTES } from '../kernel/lanes.js';
import { IntegerTable, type Lookup, type Table } from '../table.js';
import type { Lowering } from './schedule.js';
import { arctangent, cosine, exponential, logarithm, power, sine } from './transcendental.js';

const SERIES: Partial<Record<Operation, (a: Field, b: Field) => Field>> = {
  sine,
  cosine,
  exponential,
  logarithm,
  power,
  arctangent,
};

/** Rows of several floats are padded to a whole vector. */
function packed(table: Table): Int32Array | Float32Array {
  if (table instanceof IntegerTable) return table.values;
  if (table.columns === 1) return new Float32Array(table.values);
  const rows = new Float32Array((table.values.length / table.columns) * LANES);
  for (let i = 0; i < table.values.length; i++) {
    rows[Math.floor(i / table.columns) * LANES + (i % table.columns)] = table.values[i];
  }
  return rows;
}

/** Rewrites what SIMD has no instruction for. Tables are copied into `arena` as they are met. */
export function wasmLowering(arena: Arena): Lowering {
  const addresses = new Map<Table, number>();

  function lookup(index: Integer, { table, column, offset }: Lookup): Node {
    const start = addresses.get(table) ?? arena.place(packed(table));
    addresses.set(table, start);
    const rowBytes = table.columns === 1 ? WORD_BYTES : VECTOR_BYTES;
    const rows = EACH_LANE.map((lane) => laneOf(index.shiftLeft(Math.log2(rowBytes)), lane));
    const base = start + offset * rowBytes;
    if (table.columns === 1) return intern<Node>(table instanceof IntegerTable ? Integer : Field, 'gather', rows, base);
    return columnOf(
      rows.map((row) => intern(Field, 'load', [row], base)),
      column,
    );
  }

  return (node) => {
    if (node.operation === 'lookup') return lookup(node.operands[0] as Integer, node.detail as Lookup);
    return SERIES[node.operation]?.(node.operands[0] as Field, node.operands[1] as Field);
  };
}
