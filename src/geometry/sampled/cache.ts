/**
 * The cells that rays have asked for. All threads share a hash table of them, which only grows, and each keeps an index of
 * those that it used last. Once the shared table is full, a thread's new cells replace its own oldest. A cell is the same
 * whoever samples it, so neither a race nor a full table changes a float.
 */

import type { Mask } from '../../field/algebra.js';
import { Field, float, Integer, integer } from '../../field/algebra.js';
import type { Node } from '../../field/graph.js';
import { count } from '../../field/kernel/counters.js';
import { forEachLane } from '../../field/kernel/each-lane.js';
import {
  anyOf,
  bitsOf,
  columnOf,
  EACH_LANE,
  fromBits,
  LANES,
  laneNumbers,
  laneOf,
  Uniform,
  uniform,
  VECTOR_BYTES,
  WORD_BYTES,
} from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import type { InputsOf } from '../../field/kernel/signature.js';
import { Signature, variables } from '../../field/kernel/signature.js';
import {
  atomically,
  exitUnless,
  load,
  loadSplat,
  loop,
  scratch,
  store,
  variable,
  when,
} from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import type { Cell } from './cell.js';
import { NODE_WORDS } from './patch.js';
import { defineSampleCell, SAMPLE_CELL } from './sample-cell.js';

/** A cell is stored as its key, its plane, and the rest, in a vector each. The last word links the cells of one bucket. */
const NODES_OFFSET = 3 * VECTOR_BYTES;
const NEXT_OFFSET = NODES_OFFSET - WORD_BYTES;
const CELL_BYTES = NODES_OFFSET + NODE_WORDS * WORD_BYTES;
/** The most that the shared table takes of the memory that meshes and skies have left. */
const MEMORY_SHARE = 0.4;
const INDEX_BITS = 18;
const OWN_CELLS = 2 ** 13;
/** Added to a whole float under 2²², this leaves the number in its low bits, and makes −0 into 0. */
const WHOLE_BITS = 1.5 * 2 ** 23;
const HASH_FACTORS = [0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f];

/** Which cell: its coordinates in its grid, and a tag that is not 0 for its field and size. */
export interface CellKey {
  readonly place: Vector;
  readonly tag: Integer;
}

/** A cell in each lane. Its patch is read only if it is needed, which must be before the next look-up. */
export type Found = Cell & { nodeWords(): Integer[] };

/** Finds the address of one cell, whose key is the same in every lane. */
const FIND = new Signature({ ...SAMPLE_CELL.inputs, key: 'integer', bucket: 'uniform' }, { address: 'uniform' });

const byLane = <T extends Node>(values: readonly T[]): T =>
  values.reduce((all, value, lane) => laneNumbers().equals(lane).choose(value, all));

/** The offset of a key's word in a table of 2 ** `bits`. Neighbours along x are neighbours in memory. */
const offsetOf = ([x, y, z, tag]: readonly Integer[], bits: number): Integer =>
  [y, z, tag.xor(tag.shiftRight(16))]
    .map((word, i) => word.times(HASH_FACTORS[i]))
    .reduce((all, word) => all.plus(word))
    .shiftRight(32 - bits)
    .plus(x)
    .and(2 ** bits - 1)
    .shiftLeft(Math.log2(WORD_BYTES));

const holdsKey = (address: Uniform, key: Integer): Uniform => anyOf(load(Integer, address).equals(key).not()).not();

function cellFrom(part: (vector: number, word: number) => Field): Cell {
  return {
    slope: Vector.each((axis) => part(1, axis)),
    value: part(1, 3),
    residual: part(2, 0),
    hidden: part(2, 1),
    flags: bitsOf(part(2, 2)),
  };
}

export class CellCache {
  /** The cells that are in the shared table now. */
  readonly count: () => number;
  private readonly index: number;
  private readonly bucketBits: number;
  private readonly find: Procedure;

  /** The shared table holds the cells that are `wanted`, or as many as fit. Memory that no cell has reached is never touched. */
  constructor(
    private readonly program: Program,
    wanted: number,
  ) {
    const { arena } = program;
    const capacity = Math.min(wanted, Math.floor((arena.room * MEMORY_SHARE) / CELL_BYTES));
    this.bucketBits = Math.ceil(Math.log2(capacity)) - 2;
    const buckets = arena.allocate(2 ** this.bucketBits * WORD_BYTES);
    const cells = arena.allocate(capacity * CELL_BYTES);
    const counterAddress = arena.allocate(WORD_BYTES);
    const counter = uniform(counterAddress);
    this.count = () => Math.min(capacity, Atomics.load(arena.integers(counterAddress, 1), 0));
    this.index = program.reserveScratch(2 ** INDEX_BITS * WORD_BYTES);
    const [ownCells, ownCounter] = [OWN_CELLS * CELL_BYTES, WORD_BYTES].map((bytes) => program.reserveScratch(bytes));
    this.find = FIND.define('findCell', ({ key, bucket, ...place }) => {
      const found = variable(load(Uniform, bucket, buckets));
      loop(() => {
        const cell = found.get();
        exitUnless(cell);
        exitUnless(holdsKey(cell, key).not());
        found.set(load(Uniform, cell, NEXT_OFFSET));
      });
      when(found.get().not(), () => {
        const { slope, value, residual, hidden, flags, firstRows, lastRows } = SAMPLE_CELL.call(
          program.once(defineSampleCell),
          place,
        );
        count(program, 'sampledCells', laneNumbers().equals(0));
        const number = variable(load(Uniform, counter));
        when(number.get().lessThan(capacity), () => number.set(atomically('add', counter, uniform(1))));
        const isShared = number.get().lessThan(capacity);
        const turn = load(Uniform, scratch(ownCounter));
        store(scratch(ownCounter), turn.plus(1).and(OWN_CELLS - 1));
        const ownCell = (later: number): Uniform =>
          scratch(ownCells).plus(
            turn
              .plus(later)
              .and(OWN_CELLS - 1)
              .times(CELL_BYTES),
          );
        // A cell loses its key well before it is replaced, so one that a lane has just found stays whole for that step.
        when(isShared.not(), () => store(ownCell(LANES), integer(0)));
        const cell = isShared.choose(number.get().times(CELL_BYTES).plus(cells), ownCell(0));
        store(cell, key);
        store(cell, byLane([...slope.parts, value]), VECTOR_BYTES);
        store(cell, byLane([residual, hidden, fromBits(flags), float(0)]), 2 * VECTOR_BYTES);
        store(cell, firstRows, NODES_OFFSET);
        store(cell, lastRows, NODES_OFFSET + VECTOR_BYTES);
        // A thread that looks before the link is made misses the older cells, and only samples one again.
        when(isShared, () => store(cell, atomically('exchange', bucket.plus(buckets), cell), NEXT_OFFSET));
        found.set(cell);
      });
      return { address: found.get() };
    });
  }

  /** The cell of each of `lanes`. `inputs` say how to sample one that is not known. */
  cellAt(
    lanes: Mask,
    { place, tag }: CellKey,
    inputs: Omit<InputsOf<typeof SAMPLE_CELL>, 'size'> & { size: Field },
  ): Found {
    const words = [...place.parts.map((part) => bitsOf(part.plus(WHOLE_BITS))), tag];
    const slots = offsetOf(words, INDEX_BITS);
    // An empty slot points to the start of memory, where no tag is.
    const addresses = EACH_LANE.map((lane) => load(Uniform, scratch(this.index).plus(laneOf(slots, lane))));
    const rows = [0, 1, 2].map((vector) => addresses.map((address) => load(Field, address, vector * VECTOR_BYTES)));
    // A column's y is always 0, and its tag is no cube's.
    const isKnown = words
      .flatMap((word, i) => (place.parts[i]?.isConstant ? [] : [bitsOf(columnOf(rows[0], i)).equals(word)]))
      .reduce((all, is) => all.and(is));
    const cell = variables(cellFrom((vector, word) => columnOf(rows[vector], word)));
    const found = addresses.map(variable);
    const isMissed = lanes.and(isKnown.not());
    when(isMissed, () => {
      const { center, size, ...field } = inputs;
      const [x, y, z] = words;
      const buckets = offsetOf(words, this.bucketBits);
      forEachLane(this.program, isMissed, { x, y, z, tag, buckets, slots, center, size }, (own, isOwn) => {
        const key = byLane([own.x, own.y, own.z, own.tag]);
        const slot = scratch(this.index).plus(laneOf(own.slots, 0));
        when(holdsKey(load(Uniform, slot), key).not(), () => {
          const bucket = laneOf(own.buckets, 0);
          store(
            slot,
            FIND.call(this.find, { ...field, center: own.center, size: Vector.all(own.size), key, bucket }).address,
          );
        });
        const address = load(Uniform, slot);
        for (const [lane, each] of found.entries()) each.set(laneOf(isOwn, lane).choose(address, each.get()));
        cell.setWhere(
          isOwn,
          cellFrom((vector, word) => loadSplat(Field, address, vector * VECTOR_BYTES + word * WORD_BYTES)),
        );
      });
    });
    const nodeWords = (): Integer[] =>
      [0, VECTOR_BYTES].flatMap((offset) => {
        const nodes = found.map((address) => load(Field, address.get(), NODES_OFFSET + offset));
        return EACH_LANE.map((word) => bitsOf(columnOf(nodes, word)));
      });
    return { ...cell.get(), nodeWords };
  }
}
