/**
 * The cells that rays have asked for. All threads share a hash table of them, which only grows, and each keeps a small table
 * of those that it used last. Once the shared one is full, a cell is sampled again whenever it has left the small one. A cell
 * is the same whoever samples it, so neither a race nor a full table changes a float.
 */

import type { Mask } from '../../field/algebra.js';
import { Field, float, Integer } from '../../field/algebra.js';
import type { Node } from '../../field/graph.js';
import { count } from '../../field/kernel/counters.js';
import { forEachLane } from '../../field/kernel/each-lane.js';
import {
  anyOf,
  bitsOf,
  columnOf,
  EACH_LANE,
  fromBits,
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
import { defineSampleCell, SAMPLE_CELL } from './cell.js';

/** A cell is stored as its key, its plane, and the rest, in a vector each. The last word links the cells of one bucket. */
const CELL_BYTES = 3 * VECTOR_BYTES;
const NEXT_OFFSET = CELL_BYTES - WORD_BYTES;
/** The most that the shared table takes of the memory that meshes and skies have left. */
const MEMORY_SHARE = 0.4;
const RECENT_BITS = 12;
/** Added to a whole float under 2²², this leaves the number in its low bits, and makes −0 into 0. */
const WHOLE_BITS = 1.5 * 2 ** 23;
const HASH_FACTORS = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f];

/** Which cell: its coordinates in its grid, and a tag that is not 0 for its field and size. */
export interface CellKey {
  readonly place: Vector;
  readonly tag: Integer;
}

/** Finds one cell, whose key and hash are the same in every lane, and leaves it at `recent`. */
const FIND = new Signature({ ...SAMPLE_CELL.inputs, key: 'integer', hash: 'uniform', recent: 'uniform' }, {});

const byLane = <T extends Node>(values: readonly T[]): T =>
  values.reduce((all, value, lane) => laneNumbers().equals(lane).choose(value, all));

/** Only its high bits are well mixed. */
const hashOf = ([x, y, z, tag]: readonly Integer[]): Integer =>
  [x, y, z, tag.xor(tag.shiftRight(16))]
    .map((word, i) => word.times(HASH_FACTORS[i]))
    .reduce((all, word) => all.plus(word));

const holdsKey = (address: Uniform, key: Integer): Uniform => anyOf(load(Integer, address).equals(key).not()).not();

function copyCell(from: Uniform, to: Uniform): void {
  for (let offset = 0; offset < CELL_BYTES; offset += VECTOR_BYTES) store(to, load(Field, from, offset), offset);
}

function cellFrom(part: (vector: number, word: number) => Field): Cell {
  return {
    slope: Vector.each((axis) => part(1, axis)),
    value: part(1, 3),
    residual: part(2, 0),
    hidden: part(2, 1),
    state: part(2, 2),
  };
}

export class CellCache {
  private readonly recent: number;
  private readonly find: Procedure;

  /** The shared table holds the cells that are `wanted`, or as many as fit. Memory that no cell has reached is never touched. */
  constructor(
    private readonly program: Program,
    wanted: number,
  ) {
    const { arena } = program;
    const capacity = Math.min(wanted, Math.floor((arena.room * MEMORY_SHARE) / CELL_BYTES));
    const bucketBits = Math.ceil(Math.log2(capacity)) - 2;
    const buckets = arena.allocate(2 ** bucketBits * WORD_BYTES);
    const cells = arena.allocate(capacity * CELL_BYTES);
    const counter = uniform(arena.allocate(WORD_BYTES));
    this.recent = program.reserveScratch(2 ** RECENT_BITS * CELL_BYTES);
    this.find = FIND.define('findCell', ({ key, hash, recent, ...place }) => {
      const bucket = hash
        .shiftRight(32 - bucketBits)
        .times(WORD_BYTES)
        .plus(buckets);
      const found = variable(load(Uniform, bucket));
      loop(() => {
        const cell = found.get();
        exitUnless(cell);
        exitUnless(holdsKey(cell, key).not());
        found.set(load(Uniform, cell, NEXT_OFFSET));
      });
      const sample = (): void => {
        const { slope, value, residual, hidden, state } = SAMPLE_CELL.call(program.once(defineSampleCell), place);
        store(recent, key);
        store(recent, byLane([...slope.parts, value]), VECTOR_BYTES);
        store(recent, byLane([residual, hidden, fromBits(state.toInteger()), float(0)]), 2 * VECTOR_BYTES);
        count(program, 'sampledCells', laneNumbers().equals(0));
        when(load(Uniform, counter).lessThan(capacity), () => {
          const index = atomically('add', counter, uniform(1));
          when(index.lessThan(capacity), () => {
            const cell = index.times(CELL_BYTES).plus(cells);
            copyCell(recent, cell);
            // A thread that looks before the link is made misses the older cells, and only samples one again.
            store(cell, atomically('exchange', bucket, cell), NEXT_OFFSET);
          });
        });
      };
      when(found.get(), () => copyCell(found.get(), recent), sample);
      return {};
    });
  }

  /** The cell of each of `lanes`. `field`, `center` and `size` say how to sample one that is not known. */
  cellAt(lanes: Mask, { place, tag }: CellKey, inputs: InputsOf<typeof SAMPLE_CELL>): Cell {
    const words = [...place.parts.map((part) => bitsOf(part.plus(WHOLE_BITS))), tag];
    const hash = hashOf(words);
    const slots = hash.shiftRight(32 - RECENT_BITS).times(CELL_BYTES);
    const addresses = EACH_LANE.map((lane) => scratch(this.recent).plus(laneOf(slots, lane)));
    const rows = [0, 1, 2].map((vector) => addresses.map((address) => load(Field, address, vector * VECTOR_BYTES)));
    const isKnown = words.map((word, i) => bitsOf(columnOf(rows[0], i)).equals(word)).reduce((all, is) => all.and(is));
    const cell = variables(cellFrom((vector, word) => columnOf(rows[vector], word)));
    const isMissed = lanes.and(isKnown.not());
    when(isMissed, () => {
      const { center, size, ...field } = inputs;
      const [x, y, z] = words;
      forEachLane(this.program, isMissed, { x, y, z, tag, hash, slots, center, size }, (own, isOwn) => {
        const key = byLane([own.x, own.y, own.z, own.tag]);
        const recent = scratch(this.recent).plus(laneOf(own.slots, 0));
        when(holdsKey(recent, key).not(), () =>
          FIND.call(this.find, {
            ...field,
            center: own.center,
            size: own.size,
            key,
            hash: laneOf(own.hash, 0),
            recent,
          }),
        );
        cell.setWhere(
          isOwn,
          cellFrom((vector, word) => loadSplat(Field, recent, vector * VECTOR_BYTES + word * WORD_BYTES)),
        );
      });
    });
    return cell.get();
  }
}
