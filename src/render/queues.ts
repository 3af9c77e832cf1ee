/** The lists that take a wave's rays from one kernel to the next. They hold the addresses of rows. */

import type { Integer, Mask } from '../field/algebra.js';
import { float, integer, sum } from '../field/algebra.js';
import { EACH_LANE, LANES, laneBits, laneOf, Uniform, uniform, WORD_BYTES } from '../field/kernel/lanes.js';
import type { Program } from '../field/kernel/program.js';
import { exitUnless, forRange, load, loop, scratch, store, variable, when } from '../field/kernel/statements.js';
import type { Vector } from '../field/vector.js';
import { RAYS, WAVE_ROWS } from './wave.js';

/** Directions are sorted into this many bins along each side of each half of an octahedron. */
const BINS_PER_SIDE = 12;
const BINS = 2 * BINS_PER_SIDE ** 2;

/** Neighbouring bins hold neighbouring directions, since the rows of bins run to and fro. */
function binOf(direction: Vector): Integer {
  const { x, y, z } = direction.times(sum(direction.abs().parts).reciprocal());
  const [row, column] = [x.plus(z), x.minus(z)].map((part) =>
    float(0)
      .max(part.plus(1).times(BINS_PER_SIDE / 2))
      .min(BINS_PER_SIDE - 1)
      .toInteger(),
  );
  const along = row
    .and(1)
    .equals(0)
    .choose(column, integer(BINS_PER_SIDE - 1).minus(column));
  const bin = row.times(BINS_PER_SIDE).plus(along);
  return y.lessThan(0).choose(integer(BINS - 1).minus(bin), bin);
}

/** Puts `row` first in the linked list at `head`, unless it is first already. Returns the row that was. */
function link(head: Uniform, row: Uniform): Uniform {
  const next = load(Uniform, head);
  when(next.equals(row).not(), () => {
    store(row, next, RAYS.offsetOf('next'));
    store(head, row);
  });
  return next;
}

/** The rows whose paths go on to another bounce. */
export class RayQueue {
  private readonly rows: Uniform;
  private readonly usedBytes: Uniform;

  constructor(private readonly program: Program) {
    this.rows = scratch(program.reserveScratch(WAVE_ROWS * WORD_BYTES));
    this.usedBytes = scratch(program.reserveScratch(WORD_BYTES));
  }

  /** Not 0 if any ray is waiting. */
  any(): Uniform {
    return load(Uniform, this.usedBytes);
  }

  /** Adds the rows whose lane is set. One that repeats the row before it is added once. */
  add(rows: readonly Uniform[], lanes: Mask): void {
    let used = load(Uniform, this.usedBytes);
    for (const [lane, row] of rows.entries()) {
      store(this.rows.plus(used), row);
      const isSet = laneBits(lanes).shiftRight(lane).and(1);
      used = used.plus((lane === 0 ? isSet : isSet.and(row.equals(rows[lane - 1]).not())).times(WORD_BYTES));
    }
    store(this.usedBytes, used);
  }

  /** Empties the list, four rows at a time. The last four may repeat a row. */
  drain(body: (rows: Uniform[]) => void): void {
    this.forEachPacket(body);
    store(this.usedBytes, uniform(0));
  }

  /** A wave's rays start close together. So four that go the same way do much the same work, and none waits long for another. */
  sortByDirection(): void {
    const heads = scratch(this.program.reserveScratch(BINS * WORD_BYTES));
    this.forEachPacket((rows) => {
      const bins = binOf(RAYS.gather(rows).direction).times(WORD_BYTES);
      for (const [lane, row] of rows.entries()) link(heads.plus(laneOf(bins, lane)), row);
    });
    const end = variable(this.rows);
    forRange(uniform(BINS * WORD_BYTES), WORD_BYTES, (bin) => {
      const waiting = variable(load(Uniform, heads.plus(bin)));
      store(heads.plus(bin), uniform(0));
      loop(() => {
        const row = waiting.get();
        exitUnless(row);
        store(end.get(), row);
        end.set(end.get().plus(WORD_BYTES));
        waiting.set(load(Uniform, row, RAYS.offsetOf('next')));
      });
    });
  }

  private forEachPacket(body: (rows: Uniform[]) => void): void {
    const used = load(Uniform, this.usedBytes);
    forRange(used, LANES * WORD_BYTES, (first) => {
      const offsets = EACH_LANE.map((lane) => first.plus(lane * WORD_BYTES));
      body(
        offsets.map((offset) =>
          load(Uniform, this.rows.plus(offset.lessThan(used).choose(offset, used.minus(WORD_BYTES)))),
        ),
      );
    });
  }
}

/** A linked list of rays for each object that was hit. Grouping costs nothing for the objects that were not. */
export class HitQueues {
  private readonly heads: Uniform;
  private readonly listed: Uniform;
  private readonly listedBytes: Uniform;

  /** Object 0 stands for the background. */
  constructor(program: Program, objectCount: number) {
    this.heads = scratch(program.reserveScratch((objectCount + 1) * WORD_BYTES));
    this.listed = scratch(program.reserveScratch(WAVE_ROWS * WORD_BYTES));
    this.listedBytes = scratch(program.reserveScratch(WORD_BYTES));
  }

  /** Adds four rays, each to the queue of its object. One that repeats the ray before it is added once. */
  add(rows: readonly Uniform[], objects: Integer): void {
    for (const [lane, row] of rows.entries()) {
      const object = laneOf(objects, lane);
      const next = link(this.heads.plus(object.times(WORD_BYTES)), row);
      when(next.not(), () => {
        const used = load(Uniform, this.listedBytes);
        store(this.listed.plus(used), object);
        store(this.listedBytes, used.plus(WORD_BYTES));
      });
    }
  }

  /** Empties the queues, four rays of one object at a time. The last packet of a queue may repeat a ray. */
  drain(body: (object: Uniform, rows: Uniform[]) => void): void {
    forRange(load(Uniform, this.listedBytes), WORD_BYTES, (offset) => {
      const object = load(Uniform, this.listed.plus(offset));
      const head = this.heads.plus(object.times(WORD_BYTES));
      const waiting = variable(load(Uniform, head));
      store(head, uniform(0));
      loop(() => {
        const rows = [waiting.get()];
        exitUnless(rows[0]);
        for (const lane of EACH_LANE) {
          const next = load(Uniform, rows[lane], RAYS.offsetOf('next'));
          if (lane === EACH_LANE.length - 1) waiting.set(next);
          else rows.push(next.choose(next, rows[lane]));
        }
        // The list runs from the last ray to the first.
        body(object, rows.toReversed());
      });
    });
    store(this.listedBytes, uniform(0));
  }
}
