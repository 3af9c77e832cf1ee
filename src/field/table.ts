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

const MOVED_AT_ONCE = 1 << 20;

export class IntegerTable extends ConstantTable {
  isMovable = false;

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

  /** Moves the values into `target`, from the end, so that no more than a piece is ever held twice. */
  moveTo(target: Int32Array): void {
    const { buffer, byteOffset } = this.values;
    const { BYTES_PER_ELEMENT } = target;
    for (let end = target.length; end > 0; end -= MOVED_AT_ONCE) {
      const start = Math.max(0, end - MOVED_AT_ONCE);
      target.set(new Int32Array(buffer, byteOffset + start * BYTES_PER_ELEMENT, end - start), start);
      if (buffer instanceof ArrayBuffer) buffer.resize(start * BYTES_PER_ELEMENT);
    }
    this.values = target;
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
