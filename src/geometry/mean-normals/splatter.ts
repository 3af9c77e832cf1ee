/**
 * The kernels that fill a pyramid's bricks, and the memory that they work in. A position or a node is one SIMD vector.
 */
import { complement, Field, float, Integer, select } from '../../field/algebra.js';
import { type Entries, instantiate } from '../../field/backend/wasm/instance.js';
import { compileWasm } from '../../field/backend/wasm/module.js';
import { Arena } from '../../field/kernel/arena.js';
import {
  broadcast,
  laneNumbers,
  laneOf,
  Uniform,
  uniform,
  VECTOR_BYTES,
  WORD_BYTES,
} from '../../field/kernel/lanes.js';
import { Program } from '../../field/kernel/program.js';
import { Signature } from '../../field/kernel/signature.js';
import { forRange, load, loadSplat, scratch, store, variable, when } from '../../field/kernel/statements.js';
import { lazy } from '../../support/lazy.js';
import { AREA_LANE, BRICK_BYTES, BRICK_CELLS, BRICK_NODES, NODE_STRIDES } from './bricks.js';
import { PATCH } from './patches.js';

/**
 * A grid record's layout, in words. `scale` is cells per unit. `index` points to a table of brick addresses, with 0 for
 * a brick that does not exist yet, and `strides` are the bytes between its entries along each axis.
 */
export const GRID = { origin: 0, extent: 4, strides: 8, scale: 12, index: 13, words: 16 } as const;

const bytes = (words: number): number => words * WORD_BYTES;
/** The first word of scratch memory holds the address of the next unused brick. */
const NEXT_BRICK = 0;
const SPARE_BRICKS = 2048;

const sumOfThree = (lanes: Integer): Uniform => laneOf(lanes, 0).plus(laneOf(lanes, 1)).plus(laneOf(lanes, 2));

function vectorOf(x: Field, y: Field, z: Field): Field {
  const lane = laneNumbers().toFloat();
  return select(lane.lessThan(1), x, select(lane.lessThan(2), y, z));
}

/** Adds `value` to the eight nodes around `place`, which is in cells, with trilinear weights. */
function splat(grid: Uniform, place: Field, value: Field): void {
  const cell = place.floor();
  const brick = cell.over(BRICK_CELLS).floor();
  const entry = load(Uniform, grid, bytes(GRID.index)).plus(
    sumOfThree(brick.toInteger().times(load(Integer, grid, bytes(GRID.strides)))),
  );
  when(load(Uniform, entry).not(), () => {
    const fresh = load(Uniform, scratch(NEXT_BRICK));
    store(entry, fresh);
    store(scratch(NEXT_BRICK), fresh.plus(BRICK_BYTES));
  });
  const strides = vectorOf(float(NODE_STRIDES[0]), float(NODE_STRIDES[1]), float(NODE_STRIDES[2]));
  const first = load(Uniform, entry).plus(sumOfThree(cell.minus(brick.times(BRICK_CELLS)).times(strides).toInteger()));
  const share = (axis: number, part: Field, offset: number): void => {
    if (axis < 0) {
      store(first, load(Field, first, offset).plus(part), offset);
      return;
    }
    const far = broadcast(place.minus(cell), axis);
    share(axis - 1, part.times(complement(far)), offset);
    share(axis - 1, part.times(far), offset + NODE_STRIDES[axis]);
  };
  share(2, value, 0);
}

const eachStep = (body: (step: Uniform) => void): void => forRange(uniform(BRICK_NODES), 1, body);

const ADD = new Signature({ grid: 'uniform', patches: 'uniform', length: 'uniform' }, {});
/** `x`, `y` and `z` are the brick's first cell, counted from the origin of `grid` at half its spacing. */
const HALVE = new Signature({ grid: 'uniform', brick: 'uniform', x: 'uniform', y: 'uniform', z: 'uniform' }, {});
/** A brick's face is given by the address of its first node. `across` and `up` are its strides in bytes. */
const JOIN = new Signature({ first: 'uniform', second: 'uniform', across: 'uniform', up: 'uniform' }, {});
const HAS_AREA = new Signature({ face: 'uniform', across: 'uniform', up: 'uniform' }, { result: 'uniform' });

const compile = lazy(() => {
  const add = ADD.define('add', ({ grid, patches, length }) => {
    const [origin, extent] = [GRID.origin, GRID.extent].map((offset) => load(Field, grid, bytes(offset)));
    const scale = loadSplat(Field, grid, bytes(GRID.scale));
    forRange(length.times(WORD_BYTES), bytes(PATCH.numbers), (offset) => {
      const [middle, areas] = [PATCH.middle, PATCH.vectorArea].map((part) =>
        load(Field, patches.plus(offset), bytes(part)),
      );
      splat(grid, float(0).max(middle.minus(origin)).min(extent).times(scale), areas.times(scale).times(scale));
    });
    return {};
  });
  const halve = HALVE.define('halve', ({ grid, brick, x, y, z }) => {
    eachStep((deep) =>
      eachStep((up) =>
        eachStep((across) => {
          const node = brick
            .plus(across.times(NODE_STRIDES[0]))
            .plus(up.times(NODE_STRIDES[1]))
            .plus(deep.times(NODE_STRIDES[2]));
          const [alongX, alongY, alongZ] = [x.plus(across), y.plus(up), z.plus(deep)].map((part) =>
            part.splat().toFloat(),
          );
          when(load(Uniform, node, bytes(AREA_LANE)), () =>
            splat(grid, vectorOf(alongX, alongY, alongZ).over(2), load(Field, node).over(4)),
          );
        }),
      ),
    );
    return {};
  });
  const eachOnFace = (across: Uniform, up: Uniform, body: (offset: Uniform) => void): void =>
    eachStep((row) => eachStep((column) => body(row.times(up).plus(column.times(across)))));
  const join = JOIN.define('join', ({ first, second, across, up }) => {
    eachOnFace(across, up, (offset) => {
      const total = load(Field, first.plus(offset)).plus(load(Field, second.plus(offset)));
      for (const face of [first, second]) store(face.plus(offset), total);
    });
    return {};
  });
  const hasArea = HAS_AREA.define('hasArea', ({ face, across, up }) => {
    const bits = variable(uniform(0));
    eachOnFace(across, up, (offset) => bits.set(bits.get().or(load(Uniform, face.plus(offset), bytes(AREA_LANE)))));
    return { result: bits.get() };
  });
  return compileWasm(new Program({ shared: false }), [add, halve, join, hasArea]);
});

export class Splatter {
  readonly arena: Arena = new Arena(false);
  readonly kernels: Entries;
  private readonly scratch = this.arena.allocate(VECTOR_BYTES);
  private endOfBricks = 0;

  constructor() {
    this.kernels = instantiate(compile(), this.arena.memory, this.scratch);
  }

  /** Makes room for the kernels to allocate `count` more bricks. */
  reserve(count: number): void {
    if (this.arena.integers(this.scratch, 1)[NEXT_BRICK] + count * BRICK_BYTES <= this.endOfBricks) return;
    const size = (count + SPARE_BRICKS) * BRICK_BYTES;
    const address = this.arena.allocate(size);
    this.arena.integers(this.scratch, 1)[NEXT_BRICK] = address;
    this.endOfBricks = address + size;
  }
}
