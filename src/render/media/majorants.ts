/** A grid of local bounds on a volume's density, worked out from the field itself. */
import { float, select } from '../../field/algebra.js';
import { compileKernel } from '../../field/backend/wasm/batch.js';
import { type Uniform, uniform } from '../../field/kernel/lanes.js';
import { RecordLayout } from '../../field/kernel/layout.js';
import { Program } from '../../field/kernel/program.js';
import { variables } from '../../field/kernel/signature.js';
import { forRange } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { type Triple, Vector } from '../../field/vector.js';
import { type Box, halfSizeOf, radiusOf } from '../../geometry/box.js';
import { triple } from '../../support/schemas.js';
import type { Work } from '../../support/work.js';
import { RANGE, type VolumeCode } from './volume.js';

/**
 * The density in a cell is at least `least`, and at most `residual` more. Cells run fastest along x. A steep cell has an
 * infinite residual, and rays find their own bounds there.
 */
export interface Majorants {
  readonly cells: Triple;
  readonly least: Float32Array;
  readonly residual: Float32Array;
}

/** A thin box still has this many cells across, or the cube root of its count if that is less. */
const LEAST_CELLS_ACROSS = 16;
/** A cell's bounds are those of up to this many boxes along each side, since a smaller box has tighter ones. */
const MOST_SPLITS = 4;
/** The count of those boxes is about this many for each cell of the grid, at most. */
const BOXES_PER_CELL = 24;
/** A cell is steep if its residual is a greater optical depth than this across it. */
const MOST_DEPTH = 64;
/** A thin residual is raised by up to this factor, towards this many steps across the volume, which lessens the grain. */
const THIN = { factor: 4, steps: 8 };
export const GREATEST_DENSITY = 1e30;
const BATCH_CELLS = 512;

/** About `count` cells, as near to cubes as the box allows. */
function cellsFor(box: Box, count: number): Triple {
  const half = halfSizeOf(box);
  const least = Math.min(LEAST_CELLS_ACROSS, Math.cbrt(count));
  const cells = triple(() => 1);
  const thinFirst = [0, 1, 2].sort((a, b) => half[a] - half[b]);
  for (const [done, axis] of thinFirst.entries()) {
    const open = thinFirst.slice(done);
    const room = count / (cells[0] * cells[1] * cells[2]);
    const side = (open.reduce((product, each) => product * half[each], 1) / room) ** (1 / open.length);
    cells[axis] = Math.round(Math.max(least, half[axis] / side));
  }
  return cells;
}

/** Gives the least density, the most, and `mayBeNaN` for each cell, from its lowest corner. */
type Ranges = (corners: Float32Array, splitting: Splitting, constants: Float32Array) => Float32Array;

/** A cell is cut into `splits` boxes along each side, which each reach `half` from their centre. */
const SPLITTING = new RecordLayout({ splits: 'uniform', half: 'vector' });
interface Splitting {
  readonly splits: number;
  readonly half: Triple;
}

function compileRanges({ code, constants: { length, byteLength } }: VolumeCode): Ranges {
  const program = new Program({ shared: false, isScattered: true });
  const { arena } = program;
  const [buffer, settings] = [byteLength, SPLITTING.bytes].map((bytes) => arena.allocate(bytes));
  const run = compileKernel(program, [3], 3, ([corner]) => {
    const { splits, half } = SPLITTING.at(uniform(settings));
    const range = variables({ least: float(GREATEST_DENSITY), most: float(0), mayBeNaN: float(0) });
    const include = (place: readonly Uniform[]): void => {
      const steps = Vector.each((axis) => place[axis].splat().toFloat().times(2).plus(1));
      const position = Vector.of(corner).plus(half.times(steps));
      const { low, high, mayBeNaN } = RANGE.call(code.range, { constants: uniform(buffer), position, half });
      const before = range.get();
      // A bound that is NaN says nothing.
      range.set({
        least: before.least.min(select(low.greaterThan(0), low, 0)),
        most: before.most.max(select(high.lessThan(Infinity), high, Infinity)),
        mayBeNaN: before.mayBeNaN.max(mayBeNaN),
      });
    };
    forRange(splits, 1, (z) => forRange(splits, 1, (y) => forRange(splits, 1, (x) => include([x, y, z]))));
    return Object.values(range.get());
  });
  return (corners, splitting, constants) => {
    const ranges = new Float32Array(corners.length);
    arena.floats(buffer, length).set(constants);
    new Int32Array(arena.memory.buffer, settings + SPLITTING.offsetOf('splits'), 1)[0] = splitting.splits;
    arena.floats(settings + SPLITTING.offsetOf('half'), 3).set(splitting.half);
    run(ranges, [corners]);
    return ranges;
  };
}

export const cellSizeOf = (box: Box, cells: Triple): Triple =>
  triple((axis) => (box.high[axis] - box.low[axis]) / cells[axis]);

function lowestCorners(box: Box, cells: Triple, listed: Uint32Array): Float32Array {
  const size = cellSizeOf(box, cells);
  const corners = new Float32Array(3 * listed.length);
  for (let i = 0; i < listed.length; i++) {
    for (let axis = 0, rest = listed[i]; axis < 3; rest = Math.floor(rest / cells[axis]), axis++)
      corners[3 * i + axis] = box.low[axis] + (rest % cells[axis]) * size[axis];
  }
  return corners;
}

/** Builds grids, and compiles the bounds of each family of volumes once. */
export class MajorantBuilder {
  private readonly kernels = new Map<Procedure, Ranges>();

  /** The grid has about `count` cells. */
  *build(volume: VolumeCode, box: Box, count: number): Work<Majorants> {
    const cells = cellsFor(box, count);
    const all = new Uint32Array(cells[0] * cells[1] * cells[2]).map((_, cell) => cell);
    const grid = { cells, least: new Float32Array(all.length), residual: new Float32Array(all.length) };
    yield* this.bound(volume, box, grid, all, 1);
    const tight = THIN.steps / radiusOf(box);
    const loose = all.filter((cell) => grid.residual[cell] > tight);
    const splits = Math.min(MOST_SPLITS, Math.floor(Math.cbrt((BOXES_PER_CELL * all.length) / loose.length)));
    if (splits > 1) yield* this.bound(volume, box, grid, loose, splits);
    return grid;
  }

  private *bound(volume: VolumeCode, box: Box, grid: Majorants, listed: Uint32Array, splits: number): Work<void> {
    const rangesOf = this.kernels.get(volume.code.range) ?? compileRanges(volume);
    this.kernels.set(volume.code.range, rangesOf);
    const { cells } = grid;
    const size = cellSizeOf(box, cells);
    const half = triple((axis) => size[axis] / (2 * splits));
    const mostResidual = MOST_DEPTH / Math.min(...size);
    const thinResidual = THIN.steps / (2 * radiusOf(box));
    for (let first = 0; first < listed.length; first += BATCH_CELLS) {
      const batch = listed.subarray(first, first + BATCH_CELLS);
      const ranges = rangesOf(lowestCorners(box, cells, batch), { splits, half }, volume.constants);
      for (let i = 0; i < batch.length; i++) {
        // Rays must look at a density that may be NaN, to report it.
        const mayBeNaN = ranges[3 * i + 2] > 0;
        const least = mayBeNaN ? 0 : ranges[3 * i];
        const residual = Math.max(Math.min(ranges[3 * i + 1], GREATEST_DENSITY) - least, mayBeNaN ? thinResidual : 0);
        const raised = Math.max(residual, Math.min(residual * THIN.factor, thinResidual));
        const isSteep = raised > mostResidual;
        grid.least[batch[i]] = isSteep ? 0 : least;
        grid.residual[batch[i]] = isSteep ? Infinity : raised;
      }
      yield;
    }
  }
}
