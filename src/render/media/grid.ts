/** A grid of majorants in kernel memory, and four rays' way through it. A ray crosses a block of equal cells in one step. */
import { type Field, float, Integer, type Mask, select, smallest } from '../../field/algebra.js';
import { EACH_LANE, laneOf, type Uniform } from '../../field/kernel/lanes.js';
import { RecordLayout } from '../../field/kernel/layout.js';
import { evaluateNow, gather, type Variable, vectorVariable } from '../../field/kernel/statements.js';
import { type Triple, Vector } from '../../field/vector.js';
import { inverseOf } from '../../geometry/box.js';
import type { Work } from '../../support/work.js';
import type { Majorants } from './majorants.js';
import type { VolumeRecord } from './volume.js';

/**
 * A cell's bounds, and then a byte for each octant of directions: the side of the largest cube of equal cells that has
 * its corner here and lies that way. Bit i of an octant is set if it runs backwards along axis i.
 */
const CELL = new RecordLayout({ least: 'float', residual: 'float', sides: 'integer', moreSides: 'integer' });
const OCTANTS = 8;
const MOST_SIDE = 255;

/** A cube is one cell larger than the least of those of its seven onward neighbours, if they all equal it. */
function measureCubes(bytes: Uint8Array, [columns, rows, layers]: Triple, octant: number): void {
  // Both bounds of a cell are compared at once.
  const bounds = new Float64Array(bytes.buffer);
  const boundsAt = (cell: number): number => bounds[(cell * CELL.bytes) / bounds.BYTES_PER_ELEMENT];
  const offset = CELL.offsetOf('sides') + octant;
  const sideBeside = (cell: number, own: number): number =>
    boundsAt(cell) === own ? bytes[cell * CELL.bytes + offset] : 0;
  const [isLeft, isDown, isBack] = [1, 2, 4].map((bit) => (octant & bit) !== 0);
  // Cells are taken from the far end, where a cell stands in for the neighbours that it lacks.
  for (let k = 0; k < layers; k++) {
    for (let j = 0; j < rows; j++) {
      const first = ((isBack ? k : layers - 1 - k) * rows + (isDown ? j : rows - 1 - j)) * columns;
      const dy = Math.sign(j) * (isDown ? -columns : columns);
      const dz = Math.sign(k) * (isBack ? -columns : columns) * rows;
      for (let i = 0; i < columns; i++) {
        const cell = first + (isLeft ? i : columns - 1 - i);
        const next = cell + Math.sign(i) * (isLeft ? -1 : 1);
        const own = boundsAt(cell);
        bytes[cell * CELL.bytes + offset] = MOST_SIDE;
        let side = Math.min(MOST_SIDE - 1, sideBeside(next + dy + dz, own));
        if (side > 0)
          side = Math.min(side, sideBeside(next, own), sideBeside(next + dy, own), sideBeside(next + dz, own));
        if (side > 0)
          side = Math.min(
            side,
            sideBeside(cell + dy, own),
            sideBeside(cell + dz, own),
            sideBeside(cell + dy + dz, own),
          );
        bytes[cell * CELL.bytes + offset] = side + 1;
      }
    }
  }
}

export function* gridBytes({ cells, least, residual }: Majorants): Work<Uint8Array> {
  const bytes = new Uint8Array(least.length * CELL.bytes);
  const view = new DataView(bytes.buffer);
  for (const [name, values] of [
    ['least', least],
    ['residual', residual],
  ] as const) {
    for (let cell = 0, at = CELL.offsetOf(name); cell < values.length; cell++, at += CELL.bytes)
      view.setFloat32(at, values[cell], true);
  }
  for (let octant = 0; octant < OCTANTS; octant++) {
    measureCubes(bytes, cells, octant);
    yield;
  }
  return bytes;
}

/** The block of equal cells that a ray is in. */
export interface Block {
  readonly least: Field;
  readonly residual: Field;
  /** The distance at which the ray leaves it. */
  readonly exit: Field;
  leave(lanes: Mask): void;
}

/** The grid is mirrored for each ray, so that the ray runs forwards along every axis. */
export class GridWalk {
  private readonly cell: Variable<Vector>;
  private readonly start: Vector;
  /** Cells for each unit of distance, and its reciprocal. */
  private readonly speed: Vector;
  private readonly slowness: Vector;
  /** A cell's number is `firstCell` plus its place times `strides`. */
  private readonly firstCell: Field;
  private readonly strides: Vector;
  private readonly lastCell: Field;
  /** The cells before the lane's own grid. */
  private readonly skipped: Field;
  private readonly octant: Integer;
  private readonly address: Uniform;

  /** The ray is in object space, and starts in the grid. */
  constructor(volume: VolumeRecord, origin: Vector, direction: Vector, takesVoxels: Mask) {
    const { cells, gridLow } = volume;
    const scale = cells.times(volume.gridHigh.minus(gridLow).map((size) => size.reciprocal()));
    const backwards = direction.map((part) => select(part.lessThan(0), 1, 0));
    const signs = backwards.times(-2).plus(1);
    const strides = Vector.of([1, cells.x, cells.x.times(cells.y)]);
    this.start = origin.minus(gridLow).times(scale).times(signs).plus(cells.times(backwards));
    this.speed = direction.times(scale).abs();
    this.slowness = inverseOf(this.speed);
    this.firstCell = cells.minus(1).times(backwards).dot(strides);
    this.strides = strides.times(signs);
    this.lastCell = cells.minus(1).dot(strides);
    this.octant = backwards.dot(Vector.of([1, 2, 4])).toInteger();
    this.address = volume.grid;
    this.skipped = select(takesVoxels, this.lastCell.plus(1), 0);
    this.cell = vectorVariable(this.start.map((part, axis) => part.floor().clamp(0, cells.parts[axis].minus(1))));
    evaluateNow([
      ...this.speed.parts,
      ...this.slowness.parts,
      ...this.strides.parts,
      this.firstCell,
      this.lastCell,
      this.skipped,
      this.octant,
    ]);
  }

  block(): Block {
    const cell = this.cell.get();
    // Rounding may take a ray just outside the grid, and a lane that has no ray may be anywhere.
    const offsets = float(0)
      .max(cell.dot(this.strides).plus(this.firstCell))
      .min(this.lastCell)
      .plus(this.skipped)
      .toInteger()
      .times(CELL.bytes);
    const addressesOf = (bytes: Integer): Uniform[] => EACH_LANE.map((lane) => this.address.plus(laneOf(bytes, lane)));
    const { least, residual } = CELL.gather(addressesOf(offsets));
    // A word that ends at the octant's byte never reaches past the grid.
    const side = gather(Integer, addressesOf(offsets.plus(this.octant)), CELL.offsetOf('sides') - 3).shiftRight(24);
    const walls = cell.plus(side.toFloat());
    const exits = walls.minus(this.start).times(this.slowness);
    const exit = smallest(exits.parts);
    const reached = this.start.plus(this.speed.times(exit));
    const next = cell.map((own, axis) =>
      select(exits.parts[axis].atMost(exit), walls.parts[axis], own.max(reached.parts[axis].floor())),
    );
    return { least, residual, exit, leave: (lanes) => this.cell.setWhere(lanes, next) };
  }
}
