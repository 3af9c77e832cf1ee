/** The working memory of one thread: a wave of rays, and lists that group their hits by object. */

import { float, type Integer, integer, type Mask } from '../field/algebra.js';
import { EACH_LANE, LANES, laneBits, laneOf, Uniform, uniform, WORD_BYTES } from '../field/kernel/lanes.js';
import { ColumnLayout } from '../field/kernel/layout.js';
import type { Program } from '../field/kernel/program.js';
import { exitUnless, forRange, load, loop, scratch, store, variable, when } from '../field/kernel/statements.js';
import { Vector } from '../field/vector.js';

/** Rays in a wave. Few enough to stay in the cache, and for V8 to switch to optimised code between waves. */
export const WAVE_SIZE = 1024;
/** Columns a power of two apart would all compete for the same cache sets. */
const PADDING_ROWS = 16;

export const RAY_KINDS = {
  origin: 'vector',
  direction: 'vector',
  width: 'float',
  spread: 'float',
  throughput: 'vector',
  density: 'float',
  leastRoughness: 'float',
  pixelKey: 'integer',
  sample: 'integer',
  distance: 'float',
  primitiveId: 'integer',
  faults: 'integer',
  /** The address of the next ray that hit the same object, or 0. */
  next: 'integer',
  radiance: 'vector',
  unresolvedRays: 'integer',
  /** Not 0 if one of the sample's rays crossed space where an implicit field is NaN. */
  metUndefined: 'integer',
  coverage: 'float',
  albedo: 'vector',
  normal: 'vector',
  depth: 'float',
} as const;

/** A sample keeps its row for its whole path. */
export const RAYS = new ColumnLayout(RAY_KINDS, WAVE_SIZE + PADDING_ROWS);

/** What a camera ray has gathered before its first hit. */
export const freshPath = () => ({
  throughput: Vector.all(1),
  density: float(0),
  leastRoughness: float(0),
  radiance: Vector.all(0),
  unresolvedRays: integer(0),
  metUndefined: integer(0),
});

/** The rows whose paths go on to another bounce. */
export class Survivors {
  private readonly rows: Uniform;
  private readonly usedBytes: Uniform;

  constructor(program: Program) {
    this.rows = scratch(program.reserveScratch((WAVE_SIZE + PADDING_ROWS) * WORD_BYTES));
    this.usedBytes = scratch(program.reserveScratch(WORD_BYTES));
  }

  /** Not 0 if there are any. */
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
export class Groups {
  private readonly heads: Uniform;
  private readonly listed: Uniform;
  private readonly listedBytes: Uniform;

  /** Object 0 stands for the background. */
  constructor(program: Program, objectCount: number) {
    this.heads = scratch(program.reserveScratch((objectCount + 1) * WORD_BYTES));
    this.listed = scratch(program.reserveScratch((WAVE_SIZE + PADDING_ROWS) * WORD_BYTES));
    this.listedBytes = scratch(program.reserveScratch(WORD_BYTES));
  }

  /** Adds four rays, each to the group of its object. One that repeats the ray before it is added once. */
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

  /** Empties the groups, four rays of one object at a time. One four of a group may repeat a ray. */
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
