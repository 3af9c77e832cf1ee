/** One level of a pyramid: a surface's area and vector area, spread over the nodes of a sparse grid. */
import type { Arena } from '../../field/kernel/arena.js';
import { WORD_BYTES } from '../../field/kernel/lanes.js';
import type { Triple } from '../../field/vector.js';
import { sizeOf } from '../../support/grid.js';
import { triple } from '../../support/schemas.js';
import { BRICK_BYTES, BRICK_CELLS, NODE_STRIDES } from './bricks.js';
import { PATCH, type Patches } from './patches.js';
import { GRID, type Splatter } from './splatter.js';

/** The grid covers a box from `origin`, with `counts` bricks along each axis. `firstBrick` is counted from a node that all levels share. */
export interface Grid {
  readonly origin: Triple;
  readonly extent: Triple;
  readonly spacing: number;
  readonly firstBrick: Triple;
  readonly counts: Triple;
}

const PATCHES_PER_CALL = 512;
/** The nodes of one brick fall in at most this many bricks of the next coarser level. */
const MOST_COARSER_BRICKS = 8;

/**
 * A level being built. Until `place` is called, a brick has only what was splatted within it, so its faces lack their
 * neighbours' contributions.
 */
export class Level {
  /** `record`, `index` and `buffer` are addresses in the splatter's memory. */
  private readonly record: number;
  private readonly index: number;
  private readonly buffer: number;
  /** The index's stride along each axis, in entries. */
  private readonly strides: Triple;

  constructor(
    private readonly splatter: Splatter,
    readonly grid: Grid,
  ) {
    const { arena } = splatter;
    const { origin, extent, spacing, counts } = grid;
    this.strides = [1, counts[0], counts[0] * counts[1]];
    this.index = arena.allocate(sizeOf(counts) * WORD_BYTES);
    this.buffer = arena.allocate(PATCHES_PER_CALL * PATCH.numbers * WORD_BYTES);
    this.record = arena.allocate(GRID.words * WORD_BYTES);
    const floats = arena.floats(this.record, GRID.words);
    const integers = arena.integers(this.record, GRID.words);
    floats.set(origin, GRID.origin);
    floats.set(extent, GRID.extent);
    floats[GRID.scale] = 1 / spacing;
    integers.set(
      this.strides.map((stride) => stride * WORD_BYTES),
      GRID.strides,
    );
    integers[GRID.index] = this.index;
  }

  /** Splats each patch onto the eight nodes around it, with trilinear weights. */
  add({ numbers, length }: Patches): void {
    const { splatter, buffer } = this;
    const most = PATCHES_PER_CALL * PATCH.numbers;
    for (let first = 0; first < length; first += most) {
      const part = numbers.subarray(first, Math.min(length, first + most));
      splatter.reserve(PATCHES_PER_CALL);
      splatter.arena.floats(buffer, part.length).set(part);
      splatter.kernels.add(this.record, buffer, part.length);
    }
  }

  /**
   * Downsamples this level into one of twice its spacing. Trilinear weights nest, so the result equals splatting each
   * patch there.
   */
  addTo(coarser: Level): void {
    for (const [entry, brick] of this.bricks()) {
      const firstCell = triple(
        (axis) =>
          (this.placeOf(entry, axis) + this.grid.firstBrick[axis] - 2 * coarser.grid.firstBrick[axis]) * BRICK_CELLS,
      );
      this.splatter.reserve(MOST_COARSER_BRICKS);
      this.splatter.kernels.halve(coarser.record, brick, ...firstCell);
    }
  }

  /**
   * Finishes the bricks and copies them to `arena`. Returns the address of an index that holds each brick's address.
   */
  place(arena: Arena): number {
    for (let axis = 0; axis < 3; axis++) this.joinFaces(axis);
    const bricks = this.bricks();
    // The first brick stays empty, and stands for every brick that the surface does not reach.
    const empty = arena.allocate((bricks.size + 1) * BRICK_BYTES);
    const index = arena.allocate(sizeOf(this.grid.counts) * WORD_BYTES);
    const entries = arena.integers(index, sizeOf(this.grid.counts)).fill(empty);
    const [from, to] = [this.splatter.arena, arena].map(({ memory }) => new Uint8Array(memory.buffer));
    let address = empty;
    for (const [entry, brick] of bricks) {
      address += BRICK_BYTES;
      entries[entry] = address;
      to.set(from.subarray(brick, brick + BRICK_BYTES), address);
    }
    return index;
  }

  /**
   * Sets both copies of each brick face perpendicular to `axis` to their sum. Doing so for each axis in turn also sums
   * the edges.
   */
  private joinFaces(axis: number): void {
    const { arena, kernels } = this.splatter;
    const stride = this.strides[axis];
    const bricks = this.bricks();
    const [across, up] = NODE_STRIDES.filter((_, other) => other !== axis);
    const toHighFace = BRICK_CELLS * NODE_STRIDES[axis];
    const open = (entry: number): number => {
      const brick = arena.allocate(BRICK_BYTES);
      arena.integers(this.index + entry * WORD_BYTES, 1)[0] = brick;
      bricks.set(entry, brick);
      return brick;
    };
    const pairs = new Set<number>();
    for (const [entry, brick] of bricks) {
      if (this.placeOf(entry, axis) > 0 && kernels.hasArea(brick, across, up)) pairs.add(entry - stride);
      if (this.placeOf(entry, axis) < this.grid.counts[axis] - 1 && kernels.hasArea(brick + toHighFace, across, up))
        pairs.add(entry);
    }
    for (const lower of pairs) {
      const [first, second] = [lower, lower + stride].map((entry) => bricks.get(entry) ?? open(entry));
      kernels.join(first + toHighFace, second, across, up);
    }
  }

  private placeOf(entry: number, axis: number): number {
    return Math.floor(entry / this.strides[axis]) % this.grid.counts[axis];
  }

  /** The address of each brick that exists, by its entry in the index. */
  private bricks(): Map<number, number> {
    const entries = this.splatter.arena.integers(this.index, sizeOf(this.grid.counts));
    const found = new Map<number, number>();
    for (let entry = 0; entry < entries.length; entry++) if (entries[entry] !== 0) found.set(entry, entries[entry]);
    return found;
  }
}
