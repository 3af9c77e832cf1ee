/** The lists that take a wave's rays from one kernel to the next. They hold the addresses of rows. */
import type { Integer, Mask } from '../field/algebra.js';
import { EACH_LANE, LANES, laneBits, laneOf, Uniform, uniform, WORD_BYTES } from '../field/kernel/lanes.js';
import type { Program } from '../field/kernel/program.js';
import { exitUnless, forRange, load, loop, scratch, store, variable, when } from '../field/kernel/statements.js';
import { RAYS, WAVE_ROWS } from './wave.js';

/** The rows whose paths go on to another bounce. */
export class RayQueue {
  private readonly rows: Uniform;
  private readonly usedBytes: Uniform;

  constructor(program: Program) {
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
    const used = load(Uniform, this.usedBytes);
    forRange(used, LANES * WORD_BYTES, (first) => {
      const offsets = EACH_LANE.map((lane) => first.plus(lane * WORD_BYTES));
      body(
        offsets.map((offset) =>
          load(Uniform, this.rows.plus(offset.lessThan(used).choose(offset, used.minus(WORD_BYTES)))),
        ),
      );
    });
    store(this.usedBytes, uniform(0));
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
      const head = this.heads.plus(object.times(WORD_BYTES));
      const next = load(Uniform, head);
      when(next.equals(row).not(), () => {
        store(row, next, RAYS.offsetOf('next'));
        store(head, row);
      });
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
