/** One solid's meshing kernels, in a module and a memory that threads share. */

import type { Field } from '../../field/algebra.js';
import { type Batch, defineBatch } from '../../field/backend/wasm/batch.js';
import { type Entries, instantiate } from '../../field/backend/wasm/instance.js';
import { compileWasm } from '../../field/backend/wasm/module.js';
import type { Helpers } from '../../field/backend/wasm/turns.js';
import { shareTurns } from '../../field/backend/wasm/turns.js';
import { broadcast, WORD_BYTES } from '../../field/kernel/lanes.js';
import { Program } from '../../field/kernel/program.js';
import { type Triple, Vector } from '../../field/vector.js';
import { countShared } from '../../support/ballast.js';
import { triple } from '../../support/schemas.js';
import type { Work } from '../../support/work.js';
import { type Box, halfSizeOf } from '../box.js';
import { defineFindHull, FIND_HULL } from '../sampled/hull.js';
import { defineClassify, FIND, GRID, MOST_FINDS } from './classify.js';
import type { Grid } from './grid.js';
import { BLOCK_SIDE, coordinateOf, lengthOf } from './grid.js';
import { defineLocate, SEGMENT, SEGMENTS, SEGMENTS_PER_TURN } from './locate.js';
import { Looks } from './look.js';

/** Which points of a grid are inside, at a byte each. Those that are `moved` stand in a thin feature, and not in their place. */
export interface Sides {
  readonly grid: Grid;
  readonly inside: Uint8Array;
  readonly moved: ReadonlyMap<number, Triple>;
}

const MOST_NARROWINGS = 6;
/** A box is narrowed again if a side has shrunk below this share. */
const SHRUNK = 0.3;
const WORDS_PER_FIND = FIND.bytes / WORD_BYTES;

export class Sampler {
  readonly values: Batch;
  private readonly slopes: Batch;
  private readonly hull: Batch;
  private readonly program = new Program({ shared: true, isScattered: true });
  private readonly records = {
    grid: this.program.arena.allocate(GRID.bytes),
    segments: this.program.arena.allocate(SEGMENTS.bytes),
  };
  private readonly module: WebAssembly.Module;
  private readonly entries: Entries;
  private readonly scratches: number[] = [];
  private readonly finds: number;

  constructor(
    field: Field,
    position: Vector,
    private readonly helpers?: Helpers,
  ) {
    const { program, records } = this;
    const { arena } = program;
    const looks = new Looks(program, field, position);
    const batches = [
      defineBatch(program, 'values', [3], 1, ([point]) => [looks.valueAt(Vector.of(point))]),
      defineBatch(program, 'slopes', [3], 3, ([point]) => looks.slopeAt(Vector.of(point)).gradient.parts),
      defineBatch(program, 'hull', [3, 3], 7, (corners) => {
        const [low, high] = corners.map((corner) => Vector.of(corner.map((part) => broadcast(part, 0))));
        const hull = FIND_HULL.call(defineFindHull(program), { ...looks.slots, low, high });
        return [...hull.low.parts, ...hull.high.parts, hull.radius];
      }),
    ];
    const kernels = [defineClassify(program, looks, records.grid), defineLocate(looks, records.segments)];
    this.module = compileWasm(program, [...batches.map(({ entry }) => entry), ...kernels]);
    this.entries = instantiate(this.module, arena.memory, arena.allocate(program.scratchBytes));
    [this.values, this.slopes, this.hull] = batches.map((batch) => batch.bind(this.entries));
    this.finds = arena.allocate((1 + MOST_FINDS) * FIND.bytes);
  }

  at(points: Float32Array): { values: Float32Array; gradients: Float32Array } {
    const [values, gradients] = [points.length / 3, points.length].map((length) => new Float32Array(length));
    this.values(values, [points]);
    this.slopes(gradients, [points]);
    return { values, gradients };
  }

  /** The part of `box` that holds the solid, if any. */
  narrowed(box: Box, rounds = MOST_NARROWINGS): Box | undefined {
    const hull = new Float32Array(7);
    this.hull(hull, [Float32Array.from(box.low), Float32Array.from(box.high)]);
    if (!(hull[6] > 0)) return undefined;
    const within = { low: triple((axis) => hull[axis]), high: triple((axis) => hull[3 + axis]) };
    const hasShrunk = halfSizeOf(within).some((own, axis) => own < SHRUNK * halfSizeOf(box)[axis]);
    return hasShrunk && rounds > 1 ? this.narrowed(within, rounds - 1) : within;
  }

  /** The outermost points are never inside, so the surface is closed. */
  *sidesOn(grid: Grid, onFraction?: (fraction: number) => void): Work<Sides> {
    const { arena } = this.program;
    const { finds } = this;
    const { counts, strides } = grid;
    const address = arena.allocate(lengthOf(grid));
    const [, blockRows, blockLayers] = counts.map((count) => Math.ceil(count / BLOCK_SIDE));
    GRID.write(arena, this.records.grid, {
      ...grid,
      rowStride: strides[1],
      layerStride: strides[2],
      blockRows,
      inside: address,
      finds,
    });
    arena.integers(finds, 1).fill(0);
    yield* this.run('classify', blockRows * blockLayers, onFraction);
    countShared(lengthOf(grid));

    const inside = new Uint8Array(arena.memory.buffer, address, lengthOf(grid));
    const moved = new Map<number, Triple>();
    // Which finds are kept past the limit depends on the threads, so none is.
    const [count] = arena.integers(finds, 1);
    const length = count > MOST_FINDS ? 0 : count * WORDS_PER_FIND;
    const [points, offsets] = [arena.integers(finds + FIND.bytes, length), arena.floats(finds + FIND.bytes, length)];
    for (let at = 0; at < length; at += WORDS_PER_FIND) {
      const point = points[at];
      inside[point] ^= 1;
      moved.set(
        point,
        triple((axis) => coordinateOf(grid, point, axis) + offsets[at + 1 + axis] * grid.spacing[axis]),
      );
    }
    return { grid, inside, moved };
  }

  /** `fill` writes `count` records of `SEGMENT`. They are given back with the crossing and the outward unit normal of each. */
  *locate(count: number, fill: (segments: Float32Array) => void): Work<Float32Array> {
    const { arena } = this.program;
    const turns = Math.ceil(count / SEGMENTS_PER_TURN);
    const first = arena.allocate(turns * SEGMENTS_PER_TURN * SEGMENT.bytes);
    const segments = arena.floats(first, (count * SEGMENT.bytes) / WORD_BYTES);
    fill(segments);
    SEGMENTS.write(arena, this.records.segments, { first });
    yield* this.run('locate', turns);
    return segments;
  }

  private run(entry: string, count: number, onFraction?: (fraction: number) => void): Work<void> {
    const { module, scratches, program } = this;
    const { arena } = program;
    const scratchOf = (helper: number): number => {
      scratches[helper] ??= arena.allocate(program.scratchBytes);
      return scratches[helper];
    };
    return shareTurns(
      this.entries,
      { entry, count },
      (turns) => this.helpers?.((helper) => ({ ...turns, module, memory: arena.memory, scratch: scratchOf(helper) })),
      onFraction,
    );
  }
}
