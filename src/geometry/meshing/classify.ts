/** The kernel that finds which points of a grid are inside. Sampled cells settle most, and show where to search between the rest. */

import type { Mask } from '../../field/algebra.js';
import { float, type Integer, smallest, truth } from '../../field/algebra.js';
import { forEachLane } from '../../field/kernel/each-lane.js';
import { LANES, laneBits, laneNumbers, laneOf, uniform } from '../../field/kernel/lanes.js';
import { RecordLayout } from '../../field/kernel/layout.js';
import type { Program } from '../../field/kernel/program.js';
import { Signature } from '../../field/kernel/signature.js';
import { atomically, forRange, store, when } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import { FLAG, forEachChild, hasFlag, IDLE_SHIFT, reachOf } from '../sampled/cell.js';
import { defineSampleCell, SAMPLE_CELL, WIRE_SHARE } from '../sampled/sample-cell.js';
import { ALL_INSIDE, BLOCK_SIDE } from './grid.js';
import { isInside, type Looks } from './look.js';
import { defineSearch, SEARCH } from './search.js';

/** `inside` is the address of the points' bytes. A turn takes a row of blocks along x, and there are `blockRows` along y. */
export const GRID = new RecordLayout({
  low: 'vector',
  spacing: 'vector',
  counts: 'vector',
  rowStride: 'uniform',
  layerStride: 'uniform',
  blockRows: 'float',
  inside: 'uniform',
  /** The address of a count, which is followed by the first `MOST_FINDS`. */
  finds: 'uniform',
});

/** A point that has a thin feature of the other side at `offset`, in cells. */
export const FIND = new RecordLayout({ point: 'integer', offset: 'vector' });
export const MOST_FINDS = 2 ** 22;

export const TURN = new Signature({ turn: 'uniform' }, {});

/** This moves each of four bits to the bottom of a byte of its own. */
const BITS_TO_BYTES = 0x00204081;

export const defineClassify = (program: Program, looks: Looks, record: number): Procedure =>
  TURN.define('classify', ({ turn }) => {
    const { low, spacing, counts, rowStride, layerStride, blockRows, inside, finds } = GRID.at(uniform(record));
    const placeOf = (index: Vector): Vector => low.plus(index.times(spacing));
    const numberOf = ({ x, y, z }: Vector): Integer =>
      x.toInteger().plus(y.toInteger().times(rowStride.splat())).plus(z.toInteger().times(layerStride.splat()));
    // The outermost points are never inside, so the surface is closed.
    const isInner = (index: Vector): Mask =>
      smallest([...index.parts, ...counts.minus(index).minus(Vector.all(1)).parts]).greaterThan(0);
    const forEachRow = (first: Vector, body: (index: Vector) => void): void =>
      forRange(uniform(LANES ** 2), 1, (row) => {
        const steps = [laneNumbers(), row.and(LANES - 1).splat(), row.shiftRight(Math.log2(LANES)).splat()];
        body(first.plus(Vector.each((axis) => steps[axis].toFloat())));
      });
    const mark = (index: Vector, lanes: Mask): void =>
      store(
        inside.plus(laneOf(numberOf(index), 0)),
        laneBits(lanes.and(isInner(index)))
          .times(BITS_TO_BYTES)
          .and(ALL_INSIDE),
      );

    const search = (index: Vector, isPointInside: Mask): void => {
      const { mayHoldOther, isDoubtful } = looks.around(placeOf(index), spacing.times(0.5));
      forEachLane(program, mayHoldOther.and(isDoubtful).and(isInner(index)), { index, isPointInside }, (own) => {
        const inputs = { point: placeOf(own.index), spacing, isPointInside: own.isPointInside };
        const { isFound, offset } = SEARCH.call(defineSearch(program, looks), inputs);
        when(isFound, () => {
          const number = atomically('add', finds, uniform(1));
          const address = finds.plus(number.plus(1).times(FIND.bytes));
          when(number.lessThan(MOST_FINDS), () => FIND.store(address, { point: numberOf(own.index), offset }));
        });
      });
    };

    const visit = (first: Vector, side: number): void => {
      const size = spacing.times(side);
      const center = placeOf(first.plus(Vector.all((side - 1) / 2)));
      const cell = SAMPLE_CELL.call(program.once(defineSampleCell), { ...looks.slots, center, size, rise: float(0) });
      const reach = reachOf(cell, size);
      const fill = (): void =>
        forEachChild(side / LANES, (steps) =>
          forEachRow(first.plus(steps.times(LANES)), (index) => mark(index, truth(true))),
        );
      const split = (): void => forEachChild(2, (steps) => visit(first.plus(steps.times(side / 2)), side / 2));
      const sample = (): void => {
        const step = cell.slope.times(size).length().over(2);
        const mayHide = hasFlag(cell.flags, FLAG.delicate).or(cell.hidden.greaterThan(step.times(WIRE_SHARE)));
        forEachRow(first, (index) => {
          const isPointInside = isInside(looks.valueAt(placeOf(index), cell.flags.shiftRight(IDLE_SHIFT)));
          mark(index, isPointInside);
          when(mayHide, () => search(index, isPointInside));
        });
      };
      when(cell.value.lessThan(reach.negate()), fill, () =>
        when(cell.value.greaterThan(reach).not(), side > LANES ? split : sample),
      );
    };

    const layer = turn.splat().toFloat().plus(0.5).over(blockRows).floor();
    const row = turn.splat().toFloat().minus(layer.times(blockRows));
    forRange(rowStride, BLOCK_SIDE, (column) =>
      visit(Vector.of([column.splat().toFloat(), row.times(BLOCK_SIDE), layer.times(BLOCK_SIDE)]), BLOCK_SIDE),
    );
    return {};
  });
