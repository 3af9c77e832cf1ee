/**
 * A costly density sampled on a fine grid, for rays that have been scattered widely. Each voxel holds the value at one point and not a
 * mean, so gaps and wisps keep their share of the space, and a cloud keeps its brightness.
 */

import { type Field, Integer, type Mask } from '../../field/algebra.js';
import { compileKernel } from '../../field/backend/wasm/batch.js';
import { EACH_LANE, laneOf, type Uniform, uniform } from '../../field/kernel/lanes.js';
import { Program } from '../../field/kernel/program.js';
import { gather } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import type { Box } from '../../geometry/box.js';
import type { Work } from '../../support/work.js';
import type { RayRows } from '../ray-rows.js';
import type { Majorants } from './majorants.js';
import { cellSizeOf } from './majorants.js';
import { DENSITY, type VolumeCode, type VolumeRecord } from './volume.js';

/** Each cell of the grid of majorants has this many voxels along each side. */
const SIDE = 4;
const IN_CELL = SIDE ** 3;
const LEVELS = 255;
const CELLS_PER_BATCH = 256;
/** Detail that is finer than a voxel becomes coarser, which lets more light through. This is the most that it may thin the medium by. */
const MOST_THINNING = 0.03;
/** A ray takes the voxels if its cone spreads by this much. The cone of a bounce narrows as the samples grow. */
const LEAST_SPREAD = 0.01;
/** Steps by which samples stray within their voxels, and their rounding is dithered: the golden ratio's kin in four dimensions. */
const STRAYS = [0.8566748839, 0.7338918566, 0.628706721, 0.5385972572];

/**
 * `voxels` has a byte for each, cell by cell: its share of the way between the `bounds` of its cell's voxels, which are far tighter than any proof.
 * A density that is too fine for them gets none.
 */
export function* voxelsOf(
  { code, constants }: VolumeCode,
  box: Box,
  { cells, least, residual }: Majorants,
): Work<{ voxels: Uint8Array; bounds: Majorants } | undefined> {
  const program = new Program({ shared: false, isScattered: true });
  const buffer = uniform(program.arena.place(constants));
  const sample = compileKernel(program, [3], 1, ([position]) => [
    DENSITY.call(code.density, { constants: buffer, position: Vector.of(position) }).density,
  ]);
  const size = cellSizeOf(box, cells);
  // A look-up reads a whole word.
  const voxels = new Uint8Array(IN_CELL * least.length + 3);
  const bounds = { cells, least: least.slice(), residual: residual.slice() };
  const totals = { density: 0, squaredSteps: 0 };
  const open = new Uint32Array(least.length).map((_, cell) => cell).filter((cell) => residual[cell] > 0);
  const [positions, densities] = [3, 1].map((width) => new Float32Array(width * IN_CELL * CELLS_PER_BATCH));
  const offsets = new Float32Array(4 * IN_CELL).map((_, i) => {
    const [voxel, axis] = [i >> 2, i & 3];
    const stray = ((voxel + 0.5) * STRAYS[axis]) % 1;
    return axis === 3 ? stray : ((Math.floor(voxel / SIDE ** axis) % SIDE) + stray) / SIDE;
  });
  for (let first = 0; first < open.length; first += CELLS_PER_BATCH) {
    const batch = open.subarray(first, first + CELLS_PER_BATCH);
    for (const [i, cell] of batch.entries())
      for (let axis = 0, rest = cell; axis < 3; rest = Math.floor(rest / cells[axis]), axis++) {
        const start = box.low[axis] + (rest % cells[axis]) * size[axis];
        for (let voxel = 0; voxel < IN_CELL; voxel++)
          positions[3 * (IN_CELL * i + voxel) + axis] = start + offsets[4 * voxel + axis] * size[axis];
      }
    sample(densities, [positions]);
    for (const [i, cell] of batch.entries()) {
      let [lowest, highest] = [Infinity, 0];
      for (let at = IN_CELL * i; at < IN_CELL * (i + 1); at++) {
        densities[at] = Math.min(least[cell] + residual[cell], Math.max(0, densities[at] || 0));
        lowest = Math.min(lowest, densities[at]);
        highest = Math.max(highest, densities[at]);
        totals.density += densities[at];
        if (at % 2 === 1) totals.squaredSteps += (densities[at] - densities[at - 1]) ** 2;
      }
      bounds.least[cell] = lowest;
      bounds.residual[cell] = highest - lowest;
      for (let voxel = 0; highest > lowest && voxel < IN_CELL; voxel++)
        voxels[IN_CELL * cell + voxel] =
          (LEVELS * (densities[IN_CELL * i + voxel] - lowest)) / (highest - lowest) + offsets[4 * voxel + 3];
    }
    yield;
  }
  const width = Math.max(...size) / SIDE;
  return width * totals.squaredSteps <= 2 * MOST_THINNING * totals.density ? { voxels, bounds } : undefined;
}

/** The share that the voxel at `position` holds. */
export function shareInVoxel({ voxels, cells, gridLow, gridHigh }: VolumeRecord, position: Vector): Field {
  const places = position.parts.map((part, axis) => {
    const count = cells.parts[axis].times(SIDE);
    const place = part.minus(gridLow.parts[axis]).times(count.over(gridHigh.parts[axis].minus(gridLow.parts[axis])));
    // A lane with no ray may be at NaN, which becomes 0 as an integer.
    return place.clamp(0, count.minus(1)).toInteger();
  });
  const [x, y, z] = places.map((place) => place.shiftRight(Math.log2(SIDE)));
  const cell = z.times(cells.y.toInteger()).plus(y).times(cells.x.toInteger()).plus(x);
  const offset = places.reduce(
    (total, place, axis) => total.plus(place.and(SIDE - 1).times(SIDE ** axis)),
    cell.times(IN_CELL),
  );
  return gather(
    Integer,
    EACH_LANE.map((lane) => voxels.plus(laneOf(offset, lane))),
  )
    .and(LEVELS)
    .toFloat()
    .times(1 / LEVELS);
}

/** Whether the rays in `rows`, and the shadow rays from where they end, may take the voxels. */
export const isBlurred = (rows: RayRows, bounce: Uniform): Mask =>
  rows.read('spread').spread.abs().atLeast(LEAST_SPREAD).and(bounce.splat().equals(0).not());
