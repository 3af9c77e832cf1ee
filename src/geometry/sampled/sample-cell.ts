/** Samples a field in one cell, and fits its plane and its patch. */

import type { Mask } from '../../field/algebra.js';
import { Field, float, type Integer, integer, largest, select, smallest, sum, truth } from '../../field/algebra.js';
import {
  anyOf,
  broadcast,
  EACH_LANE,
  LANES,
  largestLane,
  smallestLane,
  type Uniform,
  uniform,
  VECTOR_BYTES,
  WORD_BYTES,
} from '../../field/kernel/lanes.js';
import { ColumnLayout } from '../../field/kernel/layout.js';
import type { Program } from '../../field/kernel/program.js';
import type { InputsOf, OutputsOf } from '../../field/kernel/signature.js';
import { either, Signature } from '../../field/kernel/signature.js';
import { forRange, load, loadSplat, scratch, store, variable } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import type { Triple } from '../../field/vector.js';
import { Vector } from '../../field/vector.js';
import { triple } from '../../support/schemas.js';
import { AXES, CELL_KINDS, FLAG, hasFlag, IDLE_SHIFT, LIVE_SHIFT } from './cell.js';
import { FIELD_KINDS, MOST_TERMS, STRAY, TERMS } from './field.js';
import { interpolated, LARGEST_NODE, NODE_KINDS, packed, quantumOf, roughnessOf } from './patch.js';

/** All inputs are the same in every lane. Unless `rise` is 0, the cell is a column, and the field rises with y at that rate. */
export const SAMPLE_CELL = new Signature(
  { ...FIELD_KINDS, center: 'vector', size: 'vector', rise: 'float' },
  { ...CELL_KINDS, ...NODE_KINDS },
);

/** A field that is all crease may stray by half its change. One whose creases are a smaller part cannot turn back. */
const CREASE_SHARE = 0.3;
/** A field may hide a feature if it strays by this share of what its plane changes between samples. */
const ROUGHNESS = { hidden: 0.8, measured: 0.9 };
/** A wire such as x² + y² − r² strays by a little more than this share of it, beside its axis. */
export const WIRE_SHARE = 0.16;
/** A flat face has a margin of this share of that change. With none, a ray would stop just on it, on either side. */
const LEAST_MARGIN = 0.02;
/** A term is patched if its error is within these shares of the cell's roughness, and of half its own range in the cell. */
const PATCH_ERROR = { ofCell: 0.15, ofTerm: 0.11 };
/** A quadratic through three nodes is worst this far from the middle one. */
const WORST_OFFSET = 1 / Math.sqrt(3);
/** A row of samples is stored as the field and then each of its terms. */
const ROW_BYTES = (1 + MOST_TERMS) * VECTOR_BYTES;

/** Whether the bounds leave no room for a feature between samples, where the plane changes by `step` from one to the next. */
export const hidesNothing = (
  { stray, ownStray, change }: Omit<OutputsOf<typeof STRAY>, 'value' | 'isUndefined' | 'idle'>,
  step: Field,
): Mask =>
  stray
    .atMost(change.times(CREASE_SHARE).min(step.times(ROUGHNESS.hidden)))
    .and(ownStray.atMost(step.times(WIRE_SHARE)))
    .and(change.lessThan(Infinity));

const gridOver = (axes: readonly number[], count: number): Triple[] =>
  Array.from({ length: count ** axes.length }, (_, i) =>
    triple((axis) =>
      axes.includes(axis) ? (2 * (Math.floor(i / count ** axes.indexOf(axis)) % count)) / (count - 1) - 1 : 0,
    ),
  );

/** The offsets of a cell's samples from its centre, in half sides. Those that test the patch follow its nodes, in new rows. */
function offsetsOver(axes: readonly number[]): { offsets: Triple[]; nodeRows: number } {
  const nodes = gridOver(axes, 3);
  const nodeRows = Math.ceil(nodes.length / LANES);
  const spare = Array<Triple>(nodeRows * LANES - nodes.length).fill([0, 0, 0]);
  // Fewer than two dozen samples say too little of how rough a field is.
  const tests =
    axes.length < 3
      ? gridOver(axes, 5).filter((offset) => !offset.every(Number.isInteger))
      : gridOver(axes, 2)
          .filter(([x, y, z]) => x * y * z > 0)
          .map((corner) => triple((axis) => corner[axis] * WORST_OFFSET));
  return { offsets: [...nodes, ...spare, ...tests], nodeRows };
}

interface Samples {
  readonly axes: readonly number[];
  /** The address of the first row. */
  readonly address: Uniform;
  readonly offsets: readonly Vector[];
  readonly nodeRows: number;
  readonly termCount: Uniform;
}

/** The sum of the smooth terms at the nodes, and the bits of the others. */
function splitTerms(
  { axes, address, offsets, nodeRows, termCount }: Samples,
  roughness: Field,
): { rows: Field[]; live: Integer } {
  const sums = Array.from({ length: nodeRows }, () => variable(float(0)));
  const live = variable(integer(0));
  forRange(termCount, 1, (term) => {
    const first = address.plus(term.plus(1).times(VECTOR_BYTES));
    const rows = offsets.map((_, row) => load(Field, first, row * ROW_BYTES));
    const nodes = Array.from({ length: 3 ** axes.length }, (_, node) =>
      loadSplat(Field, first, Math.floor(node / LANES) * ROW_BYTES + (node % LANES) * WORD_BYTES),
    );
    const errors = rows.map((own, row) => own.minus(interpolated((node) => nodes[node], offsets[row], axes)).abs());
    const halfRange = largestLane(largest(rows))
      .minus(smallestLane(smallest(rows)))
      .over(2);
    const isSmooth = largestLane(largest(errors.slice(nodeRows))).atMost(
      roughness.times(PATCH_ERROR.ofCell).min(halfRange.times(PATCH_ERROR.ofTerm)),
    );
    for (const [row, total] of sums.entries()) total.setWhere(isSmooth, total.get().plus(rows[row]));
    live.setWhere(isSmooth.not(), live.get().or(uniform(1).shiftLeftBy(term).splat()));
  });
  return { rows: sums.map((total) => total.get()), live: live.get() };
}

function fit(
  program: Program,
  inputs: InputsOf<typeof SAMPLE_CELL>,
  axes: readonly number[],
): OutputsOf<typeof SAMPLE_CELL> {
  const { constants, center, size, rise } = inputs;
  const half = size.times(0.5);
  const { offsets, nodeRows } = offsetsOver(axes);
  const rowCount = offsets.length / LANES;
  const table = new ColumnLayout({ offset: 'vector' }, offsets.length);
  const columns = program.arena.place(
    Float32Array.from([0, 1, 2].flatMap((axis) => offsets.map((offset) => offset[axis]))),
  );
  const offsetAt = (row: Uniform): Vector => table.at(row.times(VECTOR_BYTES).plus(columns)).offset;
  const address = scratch(program.reserveScratch(rowCount * ROW_BYTES));
  const reach = Vector.each((axis) => (axes.includes(axis) ? half.parts[axis] : 0));
  const bounds = STRAY.call(inputs.stray, { constants, position: center, half: reach });
  const idle = bounds.idle.toInteger();
  const termCount = variable(uniform(0));
  forRange(uniform(rowCount), 1, (row) => {
    const first = address.plus(row.times(ROW_BYTES));
    const position = center.plus(offsetAt(row).times(half));
    const { value, count } = TERMS.call(inputs.terms, { constants, position, idle, terms: first.plus(VECTOR_BYTES) });
    store(first, value);
    termCount.set(count);
  });

  // Least squares, four samples at a time.
  const rows = Array.from({ length: rowCount }, (_, row) => ({
    offset: offsetAt(uniform(row)),
    value: load(Field, address, row * ROW_BYTES).minus(bounds.value),
  }));
  const total = (value: Field): Field => sum(EACH_LANE.map((lane) => broadcast(value, lane)));
  const tilt = Vector.each((axis) =>
    axes.includes(axis)
      ? total(sum(rows.map(({ offset, value }) => value.times(offset.parts[axis])))).times(
          1 / offsets.reduce((squares, [x]) => squares + x * x, 0),
        )
      : 0,
  );
  const errors = rows.map(({ offset, value }) => value.minus(tilt.dot(offset)));
  const [least, most] = [smallestLane(smallest(errors)), largestLane(largest(errors))];
  const value = bounds.value.plus(most.plus(least).over(2));
  const residual = most.minus(least).over(2);
  const slope = tilt.map((part, axis) => (axes.includes(axis) ? part.over(half.parts[axis]) : rise));
  const step = slope.times(half).length();
  // Where a sample is not finite there is no plane, and the cell is either wholly undefined or wholly in doubt.
  const isFitted = total(sum(errors)).isFinite().and(bounds.isUndefined.not());
  const isSmooth = isFitted
    .and(hidesNothing({ ...bounds, change: bounds.change.plus(rise.abs().times(half.y)) }, step))
    .and(axes.length < 3 ? truth(true) : residual.lessThan(step.times(ROUGHNESS.measured)));

  const roughness = roughnessOf({ slope, residual }, size);
  const samples = { axes, address, offsets: rows.map(({ offset }) => offset), nodeRows, termCount: termCount.get() };
  const smooth = splitTerms(samples, roughness);
  const nodes = smooth.rows.map((own, row) =>
    own.minus(value).minus(tilt.dot(rows[row].offset)).over(quantumOf(roughness)).plus(0.5).floor(),
  );
  // A column's plane holds the first term's rise, so the patch must have that term.
  const isPatched = isSmooth
    .and(hasFlag(smooth.live, 1).not())
    .and(largestLane(largest(nodes.map((node) => node.abs()))).atMost(LARGEST_NODE));
  const live = isPatched.choose(smooth.live, integer(2 ** MOST_TERMS - 1));
  const kind = bounds.isUndefined.choose(integer(FLAG.undefined), isSmooth.choose(integer(0), integer(FLAG.delicate)));
  return {
    slope: Vector.select(isFitted, slope, Vector.all(0)),
    value: select(isFitted, value, 1),
    residual: select(isFitted, residual, 0),
    hidden: select(isFitted, bounds.stray.plus(step.times(LEAST_MARGIN)), select(bounds.isUndefined, 0, Infinity)),
    flags: kind.or(live.shiftLeft(LIVE_SHIFT)).or(idle.shiftLeft(IDLE_SHIFT)),
    ...packed(nodes),
  };
}

export const defineSampleCell = (program: Program): Procedure =>
  SAMPLE_CELL.define('sampleCell', (inputs) =>
    either(
      anyOf(inputs.rise.equals(0)),
      () => fit(program, inputs, AXES.cube),
      () => fit(program, inputs, AXES.column),
    ),
  );
