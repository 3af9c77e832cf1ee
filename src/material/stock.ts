/**
 * The stock that an object is cut from: how large a pattern is on it, and where its pieces lie. A material reads it at the
 * hit, so objects of any size and shape share one material and its code.
 */

import { type Field, float, input } from '../field/algebra.js';
import type { Arena } from '../field/kernel/arena.js';
import { EACH_LANE, laneOf, type Uniform } from '../field/kernel/lanes.js';
import { RecordLayout } from '../field/kernel/layout.js';
import { either, type InputsOf, type Values } from '../field/kernel/signature.js';
import { type Triple, Vector } from '../field/vector.js';
import { FIND_PART, type PartFinder } from '../geometry/parts.js';
import type { OrientedBox, Piece } from '../geometry/pieces/piece.js';
import { meanScaleOf, rowOf, type Transform } from '../geometry/transform.js';

export interface Stock {
  /** Where the material's own space is within the object. The rest is in that space. */
  readonly space: Transform;
  /** The pattern's units in one of that space's, along each axis. Under `units` they are millimetres. */
  readonly stretch: Triple;
  readonly whole: OrientedBox;
  readonly pieces: readonly Piece[];
  /** Gives a hit's place in `pieces`, if there are several. */
  readonly finder?: PartFinder;
}

const STOCK_KINDS = {
  toOwnX: 'vector',
  toOwnY: 'vector',
  toOwnZ: 'vector',
  fromOwnX: 'vector',
  fromOwnY: 'vector',
  fromOwnZ: 'vector',
  origin: 'vector',
  scale: 'float',
  stretch: 'vector',
  meanStretch: 'float',
  center: 'vector',
  size: 'vector',
} as const;
const PIECE_KINDS = { center: 'vector', across: 'vector', along: 'vector', size: 'vector', number: 'float' } as const;
const STOCK = new RecordLayout({ ...STOCK_KINDS, pieces: 'uniform', findPiece: 'uniform', pieceData: 'uniform' });
const PIECE = new RecordLayout(PIECE_KINDS);

export type StockFields = Values<typeof STOCK_KINDS>;
export type PieceFields = Values<typeof PIECE_KINDS>;

export const meanOf = ([x, y, z]: Triple): number => Math.cbrt(x * y * z);

const numbersOfStock = ({ space, stretch, whole }: Stock) => ({
  toOwnX: rowOf(space.objectFromWorld, 0),
  toOwnY: rowOf(space.objectFromWorld, 1),
  toOwnZ: rowOf(space.objectFromWorld, 2),
  fromOwnX: rowOf(space.worldFromObject, 0),
  fromOwnY: rowOf(space.worldFromObject, 1),
  fromOwnZ: rowOf(space.worldFromObject, 2),
  origin: space.origin,
  scale: meanScaleOf(space),
  stretch,
  meanStretch: meanOf(stretch),
  center: whole.center,
  size: whole.size,
});

const numbersOfPiece = ({ center, axes: [across, along], size, number }: Piece) => ({
  center,
  across,
  along,
  size,
  number,
});

/** Gives a way to place stocks, in which equal ones have one address. */
export function stockPlacer(arena: Arena): (stock: Stock) => number {
  const tables = new Map<readonly Piece[] | string, number>();
  const records = new Map<string, number>();
  return (stock) => {
    const { pieces, finder } = stock;
    const table = finder ? pieces : JSON.stringify(pieces);
    if (!tables.has(table)) tables.set(table, PIECE.place(arena, pieces.map(numbersOfPiece)));
    const record = {
      ...numbersOfStock(stock),
      pieces: tables.get(table) as number,
      findPiece: finder?.procedure ?? 0,
      pieceData: finder?.data ?? 0,
    };
    const key = JSON.stringify(record, (_, value) => (typeof value === 'number' ? Math.fround(value) : value));
    if (!records.has(key)) records.set(key, STOCK.place(arena, [record]));
    return records.get(key) as number;
  };
}

const fieldsFor = <Fields>(entries: object, make: (entry: never) => Field | Vector): Fields =>
  Object.fromEntries(Object.entries(entries).map(([name, entry]) => [name, make(entry as never)])) as Fields;

const inputOf = (kind: string): Field | Vector => (kind === 'vector' ? Vector.input() : input());
const constantOf = (value: number | Triple): Field | Vector =>
  typeof value === 'number' ? float(value) : Vector.of(value);

export interface StockContext {
  readonly stock: StockFields;
  readonly piece: PieceFields;
}

export const stockOfInputs = (): StockContext => ({
  stock: fieldsFor(STOCK_KINDS, inputOf),
  piece: fieldsFor(PIECE_KINDS, inputOf),
});

/** A stock of one piece, as constants. */
export const constantStock = (stock: Stock): StockContext => ({
  stock: fieldsFor(numbersOfStock(stock), constantOf),
  piece: fieldsFor(numbersOfPiece(stock.pieces[0]), constantOf),
});

const loaded = <Fields>(kinds: object, record: object): Fields =>
  Object.fromEntries(Object.keys(kinds).map((name) => [name, record[name as keyof object]])) as Fields;

export const stockAt = (address: Uniform): StockFields => loaded(STOCK_KINDS, STOCK.at(address));

export function pieceAt(
  address: Uniform,
  { position, primitiveId }: Omit<InputsOf<typeof FIND_PART>, 'data'>,
): PieceFields {
  const { pieces, findPiece, pieceData } = STOCK.at(address);
  const found = (): PieceFields => {
    const { label } = FIND_PART.call(findPiece, { data: pieceData, position, primitiveId });
    const addresses = EACH_LANE.map((lane) => pieces.plus(laneOf(label, lane).times(PIECE.bytes)));
    return loaded(PIECE_KINDS, PIECE.gather(addresses));
  };
  return either(findPiece, found, () => loaded<PieceFields>(PIECE_KINDS, PIECE.at(pieces)));
}
