/**
 * What is known of a field in one cell of a grid, from a few samples and from its bounds: a plane that fits the field, and
 * how far the field may stray from that plane. A cell depends only on its field, place and size, so any thread may sample it.
 */

import type { Mask } from '../../field/algebra.js';
import { Field, float, largest, select, smallest, sum, truth } from '../../field/algebra.js';
import { boundsOf } from '../../field/bounds.js';
import type { NoiseShares } from '../../field/curvature.js';
import { gradient } from '../../field/derivative.js';
import type { Bounds } from '../../field/interval.js';
import type { ConstantBuffer } from '../../field/kernel/constant-buffer.js';
import {
  anyOf,
  broadcast,
  EACH_LANE,
  LANES,
  largestLane,
  smallestLane,
  uniform,
  VECTOR_BYTES,
} from '../../field/kernel/lanes.js';
import { ColumnLayout } from '../../field/kernel/layout.js';
import type { Program } from '../../field/kernel/program.js';
import type { InputsOf, OutputsOf, Values } from '../../field/kernel/signature.js';
import { either, Signature } from '../../field/kernel/signature.js';
import { bind, forRange, load, scratch, store } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import type { Triple } from '../../field/vector.js';
import { Vector } from '../../field/vector.js';
import { triple } from '../../support/schemas.js';
import { branchesOf, idleBits, pruned } from './pruning.js';

/** The field, less the branches that are `idle`, which `pruning.ts` describes. */
export const VALUE = new Signature({ constants: 'uniform', position: 'vector', idle: 'integer' }, { value: 'float' });
export const SLOPE = new Signature(VALUE.inputs, { value: 'float', gradient: 'vector' });

/**
 * The field at `position`, and estimates for the box that reaches `half` from it: how far the field may `stray` from what
 * samples `half` apart show, and how much it may `change` between them. Both are infinite if it may be NaN.
 */
export const STRAY = new Signature(
  { constants: 'uniform', position: 'vector', half: 'vector' },
  { value: 'float', stray: 'float', change: 'float', isUndefined: 'mask', idle: 'float' },
);

/** A field in kernel memory: the slots of its `VALUE` and `STRAY`, and their constant buffer. */
export const FIELD_KINDS = { value: 'uniform', stray: 'uniform', constants: 'uniform' } as const;

/**
 * `smooth` means that the surface has no feature that samples a pixel apart could miss. A `delicate` cell may hold a crease,
 * a thin sheet, a wire, a jump or the edge of undefined space.
 */
export const CELL_STATE = { smooth: 0, delicate: 1, undefined: 2 } as const;
export const STATE_BITS = 2;

/** The plane has `value` at the centre. `residual` is the most that a sample is off it, and `hidden` what more the bounds allow. */
export const CELL_KINDS = {
  slope: 'vector',
  value: 'float',
  residual: 'float',
  hidden: 'float',
  /** One of `CELL_STATE`, plus the bits of the idle branches above `STATE_BITS`. */
  state: 'float',
} as const;
export type Cell = Values<typeof CELL_KINDS>;

/** The axes along which a cell ends. */
export const AXES = { cube: [0, 1, 2], column: [0, 2] } as const;

/** All inputs are the same in every lane. A column is a cell with no end along y, for a field that rises with y at `rise`. */
export const SAMPLE_CELL = new Signature(
  { ...FIELD_KINDS, center: 'vector', size: 'float', rise: 'float' },
  CELL_KINDS,
);

/**
 * A noise's bounds are for the worst choice of all its gradients, and would make every cell near a rough surface doubtful.
 * Samples show a noise well, so its bounds need only show where the field magnifies it.
 */
const NOISE_SHARES: NoiseShares = { slope: 0.015, range: 0.35 };
/** A field that is all crease may stray by half its change. One whose creases are a smaller part cannot turn back. */
const CREASE_SHARE = 0.3;
/** A field may hide a feature if it strays by this share of what its plane changes between samples. */
const ROUGHNESS = { hidden: 0.8, measured: 0.9 };
/** A flat face has a margin of this share of that change. With none, a ray would stop just on it, on either side. */
const LEAST_MARGIN = 0.02;

/** The field strays from a plane by at most this many times the worst sample. A miss in a large cell would show, so it gets more. */
export const MARGIN = { finest: 1.15, coarser: 1.6 };

/** The most that the field differs from a cell's `value`, anywhere in a cube of that `size`. */
export const reachOf = ({ slope, residual, hidden }: Cell, size: Field): Field =>
  sum([sum(slope.abs().parts).times(size.over(2)), residual.times(MARGIN.coarser), hidden]);

export const defineValue = (field: Field, position: Vector, buffer: ConstantBuffer): Procedure =>
  VALUE.define('value', (inputs) => {
    buffer.locate(() => inputs.constants);
    bind(position.parts, inputs.position.parts);
    return { value: pruned(field, branchesOf(field), inputs.idle) };
  });

export const defineSlope = (field: Field, position: Vector, buffer: ConstantBuffer): Procedure =>
  SLOPE.define('slope', (inputs) => {
    buffer.locate(() => inputs.constants);
    bind(position.parts, inputs.position.parts);
    const value = pruned(field, branchesOf(field), inputs.idle);
    return { value, gradient: gradient(value, position) };
  });

/** The outputs of `STRAY`. */
export function strayOf(field: Field, position: Vector, half: Vector): OutputsOf<typeof STRAY> {
  const around = position.parts.map((part, axis): [Field, Bounds] => {
    const reach = half.parts[axis];
    return [part, { low: part.minus(reach), high: part.plus(reach), lipschitz: reach }];
  });
  const { bending, lipschitz, isUndefined, of } = boundsOf(field, new Map(around), float(1), NOISE_SHARES);
  const known = (bound: Field): Field => select(isUndefined.never.and(bound.equals(bound)), bound, Infinity);
  // A chord is within an eighth of the curvature times its squared length.
  return {
    value: field,
    stray: known(bending().over(8)),
    change: known(lipschitz),
    isUndefined: isUndefined.always,
    idle: select(isUndefined.never, idleBits(branchesOf(field), of), 0),
  };
}

export const defineStray = (field: Field, position: Vector, buffer: ConstantBuffer): Procedure =>
  STRAY.define('stray', (inputs) => {
    buffer.locate(() => inputs.constants);
    bind(position.parts, inputs.position.parts);
    return strayOf(field, position, inputs.half);
  });

/** Whether the bounds leave no room for a feature between samples, where the plane changes by `step` from one to the next. */
export const hidesNothing = (stray: Field, change: Field, step: Field): Mask =>
  stray.atMost(change.times(CREASE_SHARE).min(step.times(ROUGHNESS.hidden))).and(change.lessThan(Infinity));

/** The offsets of a cell's samples from its centre, in half sides. The centre itself comes with the bounds. */
function offsetsOver(axes: readonly number[]): Triple[] {
  // Fewer than two dozen samples say too little of how rough a field is.
  const count = axes.length < 3 ? 5 : 3;
  const stepOf = (sample: number, axis: number): number => Math.floor(sample / count ** axes.indexOf(axis)) % count;
  const all = Array.from({ length: count ** axes.length }, (_, i) =>
    triple((axis) => (axes.includes(axis) ? (2 * stepOf(i, axis)) / (count - 1) - 1 : 0)),
  );
  return all.filter((offset) => offset.some(Boolean));
}

function fit(program: Program, inputs: InputsOf<typeof SAMPLE_CELL>, axes: readonly number[]): Cell {
  const { constants, center, rise } = inputs;
  const half = inputs.size.over(2);
  const offsets = offsetsOver(axes);
  const groups = Math.ceil(offsets.length / LANES);
  const table = new ColumnLayout({ offset: 'vector' }, groups * LANES);
  const columns = [0, 1, 2].flatMap((axis) =>
    Array.from({ length: groups * LANES }, (_, i) => offsets[i]?.[axis] ?? 0),
  );
  const address = program.arena.place(Float32Array.from(columns));
  const samples = scratch(program.reserveScratch(groups * VECTOR_BYTES));
  const reach = Vector.each((axis) => (axes.includes(axis) ? half : 0));
  const {
    value: middle,
    stray,
    change,
    isUndefined,
    idle,
  } = STRAY.call(inputs.stray, { constants, position: center, half: reach });
  forRange(uniform(groups * VECTOR_BYTES), VECTOR_BYTES, (row) => {
    const position = center.plus(table.at(row.plus(address)).offset.times(half));
    store(samples.plus(row), VALUE.call(inputs.value, { constants, position, idle: idle.toInteger() }).value);
  });

  // Least squares, four samples at a time. Spare lanes lie at the centre, so they move only the residuals.
  const rows = Array.from({ length: groups }, (_, group) => ({
    offset: table.at(uniform(address + group * VECTOR_BYTES)).offset,
    value: load(Field, samples, group * VECTOR_BYTES).minus(middle),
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
  const [least, most] = [smallestLane(smallest(errors)).min(0), largestLane(largest(errors)).max(0)];
  const residual = most.minus(least).over(2);
  const slope = tilt.map((part, axis) => (axes.includes(axis) ? part.over(half) : rise));
  const step = slope.length().times(half);
  const isSmooth = hidesNothing(stray, change.plus(rise.abs().times(half)), step).and(
    axes.length < 3 ? truth(true) : residual.lessThan(step.times(ROUGHNESS.measured)),
  );
  // Where a sample is not finite there is no plane, and the cell is either wholly undefined or wholly in doubt.
  const isFitted = total(sum(errors)).isFinite().and(isUndefined.not());
  return {
    slope: Vector.select(isFitted, slope, Vector.all(0)),
    value: select(isFitted, middle.plus(most.plus(least).over(2)), 1),
    residual: select(isFitted, residual, 0),
    hidden: select(isFitted, stray.plus(step.times(LEAST_MARGIN)), select(isUndefined, 0, Infinity)),
    state: select(
      isUndefined,
      CELL_STATE.undefined,
      select(isFitted.and(isSmooth), CELL_STATE.smooth, CELL_STATE.delicate),
    ).plus(idle.times(2 ** STATE_BITS)),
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
