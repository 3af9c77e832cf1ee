import { Field, Integer } from './algebra.js';
import { intern, uniqueKey } from './graph.js';

/** One entry of a table, `offset` rows past the index that is its operand. */
export interface Lookup {
  readonly key: string;
  readonly table: Table;
  readonly column: number;
  readonly offset: number;
}

/** What a shader needs to know of a table. */
interface Role {
  /** The name of one row. */
  readonly label?: string;
  /** Set if it has a row for each point of a grid, which is too many to write out in source code. */
  readonly isVolume?: boolean;
}

/** Constant rows of numbers. Nothing checks indices: callers mask them into range. */
abstract class ConstantTable {
  private readonly key = uniqueKey();

  readonly label: string;
  readonly isVolume: boolean;

  constructor(
    readonly columns: number,
    { label = 'entry', isVolume = false }: Role,
  ) {
    this.label = label;
    this.isVolume = isVolume;
  }

  entry(this: Table, column: number, offset: number): Lookup {
    return { key: `${this.key} ${column} ${offset}`, table: this, column, offset };
  }
}

export class IntegerTable extends ConstantTable {
  private isMovable = false;

  constructor(
    public values: Int32Array,
    role: Role = {},
  ) {
    super(1, role);
  }

  /** A table that is too large to hold twice. Its buffer can shrink, which frees it at once and not at the next collection. */
  static movable(length: number): IntegerTable {
    const bytes = length * Int32Array.BYTES_PER_ELEMENT;
    const table = new IntegerTable(new Int32Array(new ArrayBuffer(bytes, { maxByteLength: bytes }), 0, length));
    table.isMovable = true;
    return table;
  }

  /** Offers a lasting `copy` of the values, which a movable table keeps in place of its own. */
  moveTo(copy: Int32Array): void {
    if (!this.isMovable) return;
    const { buffer } = this.values;
    this.values = copy;
    if (buffer instanceof ArrayBuffer) buffer.resize(0);
  }

  /** Look-ups that differ only in `offset` share the work of addressing each lane. */
  at(index: Integer, offset = 0): Integer {
    return intern(Integer, 'lookup', [index], this.entry(0, offset));
  }
}

/** Up to four columns, so that a row is one SIMD load. */
export class FloatTable extends ConstantTable {
  constructor(
    readonly values: Float64Array | Float32Array,
    columns: number,
    role: Role = {},
  ) {
    super(columns, role);
  }

  static of(rows: readonly (readonly number[])[], role?: Role): FloatTable {
    return new FloatTable(Float64Array.from(rows.flat()), rows[0].length, role);
  }

  at(index: Integer, offset = 0): Field[] {
    return Array.from({ length: this.columns }, (_, column) =>
      intern(Field, 'lookup', [index], this.entry(column, offset)),
    );
  }
}

export type Table = IntegerTable | FloatTable;
