/** Named access to flat memory, from both JavaScript and kernels. */
import type { Node, NodeClass } from '../graph.js';
import type { Triple } from '../vector.js';
import type { Arena } from './arena.js';
import { Uniform, WORD_BYTES } from './lanes.js';
import { type Kinds, partsOf, type Values, valueOfKind } from './signature.js';
import { gather, load, loadSplat, scatter, store } from './statements.js';

export type Numbers<K extends Kinds> = { readonly [Name in keyof K]: K[Name] extends 'vector' ? Triple : number };

const SIMPLE_FLOATS = [0, 1, Infinity];

abstract class Layout<K extends Kinds> {
  readonly bytes: number = 0;
  private readonly offsets = new Map<keyof K, number>();

  /** `stride` is the distance in bytes from one part, such as a vector's x, to the next. */
  constructor(
    protected readonly kinds: K,
    private readonly stride: number,
  ) {
    for (const [name, kind] of Object.entries(kinds)) {
      this.offsets.set(name, this.bytes);
      this.bytes += (kind === 'vector' ? 3 : 1) * stride;
    }
  }

  offsetOf(name: keyof K, part = 0): number {
    return (this.offsets.get(name) as number) + part * this.stride;
  }

  /** A different record or row in each lane. */
  gather(addresses: readonly Uniform[]): Values<K> {
    return this.reader((Type, offset) => gather(Type, addresses, offset));
  }

  scatter(addresses: readonly Uniform[], values: Partial<Values<K>>): void {
    this.writeParts(values, (value, offset) => scatter(addresses, value, offset));
  }

  /** Each field is read where the kernel names it, so unused fields cost nothing. */
  protected reader(read: (Type: NodeClass<Node>, offset: number) => Node): Values<K> {
    const values = {};
    for (const [name, kind] of Object.entries(this.kinds)) {
      const get = (): unknown => valueOfKind(kind, (Type, part) => read(Type, this.offsetOf(name, part)));
      Object.defineProperty(values, name, { get });
    }
    return values as Values<K>;
  }

  protected writeParts(values: Partial<Values<K>>, write: (value: Node, offset: number) => void): void {
    for (const [name, value] of Object.entries(values)) {
      for (const [part, node] of partsOf(value).entries()) write(node, this.offsetOf(name, part));
    }
  }
}

/** A record that JavaScript writes and kernels read, with the same value in every lane. */
export class RecordLayout<const K extends Kinds> extends Layout<K> {
  /** `known` has the values, by offset, that need not be read. */
  constructor(
    kinds: K,
    private readonly known: ReadonlyMap<number, number> = new Map(),
  ) {
    super(kinds, WORD_BYTES);
  }

  /**
   * A layout for kernels that read only `records`. A part that they all agree on folds into the code as a constant.
   * A float does so only if that saves arithmetic, so the code stays the same as an object or a light moves.
   */
  knowing(records: readonly Numbers<K>[]): RecordLayout<K> {
    const known = new Map<number, number>();
    for (const [name, kind] of records.length > 0 ? Object.entries(this.kinds) : []) {
      for (const [part, value] of ([records[0][name]].flat() as number[]).entries()) {
        const agrees = (record: Numbers<K>): boolean =>
          (kind === 'vector' ? (record[name] as Triple)[part] : record[name]) === value;
        const isFloat = kind === 'float' || kind === 'vector';
        if (records.every(agrees) && (!isFloat || SIMPLE_FLOATS.includes(value)))
          known.set(this.offsetOf(name, part), value);
      }
    }
    return new RecordLayout(this.kinds, known);
  }

  /** Writes `records` one after another and returns the address of the first. */
  place(arena: Arena, records: readonly Numbers<K>[]): number {
    return arena.place(this.encode(records), WORD_BYTES);
  }

  /** Replaces the record at `address`. */
  write(arena: Arena, address: number, record: Numbers<K>): void {
    new Uint8Array(arena.memory.buffer).set(new Uint8Array(this.encode([record]).buffer), address);
  }

  private encode(records: readonly Numbers<K>[]): DataView {
    const words = new DataView(new ArrayBuffer(records.length * this.bytes));
    for (const [name, kind] of Object.entries(this.kinds)) {
      for (let index = 0, offset = this.offsetOf(name); index < records.length; index++, offset += this.bytes) {
        const value = records[index][name];
        if (kind === 'vector')
          for (let axis = 0; axis < 3; axis++)
            words.setFloat32(offset + axis * WORD_BYTES, (value as Triple)[axis], true);
        else if (kind === 'float') words.setFloat32(offset, value as number, true);
        else words.setInt32(offset, value as number, true);
      }
    }
    return words;
  }

  at(address: Uniform): Values<K> {
    return this.reader((Type, offset) => {
      if (this.known.has(offset)) return new Type('constant', [], this.known.get(offset));
      return (Type === Uniform ? load : loadSplat)(Type, address, offset);
    });
  }

  /** Writes the first lane of each of `values`. */
  store(address: Uniform, values: Partial<Values<K>>): void {
    this.scatter([address], values);
  }
}

/**
 * A table with each part in its own array, so that four rows in a row are one vector. A row's address is the
 * table's plus `WORD_BYTES` for each row before it.
 */
export class ColumnLayout<const K extends Kinds> extends Layout<K> {
  constructor(kinds: K, rows: number) {
    super(kinds, rows * WORD_BYTES);
  }

  at(firstRow: Uniform): Values<K> {
    return this.reader((Type, offset) => load(Type, firstRow, offset));
  }

  /** One row, in every lane. */
  splat(row: Uniform): Values<K> {
    return this.reader((Type, offset) => loadSplat(Type, row, offset));
  }

  store(firstRow: Uniform, values: Partial<Values<K>>): void {
    this.writeParts(values, (value, offset) => store(firstRow, value, offset));
  }
}
