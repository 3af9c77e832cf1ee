/**
 * Splits ranges of boxes by the binned surface area heuristic (SAH), in WebAssembly. A corner is one SIMD vector, so a
 * box grows in two instructions. Items are moved along with their boxes, so that every pass reads memory in order.
 */
import { Field, float, select } from '../../field/algebra.js';
import { type Entries, instantiate } from '../../field/backend/wasm/instance.js';
import { compileWasm } from '../../field/backend/wasm/module.js';
import { Arena } from '../../field/kernel/arena.js';
import {
  anyOf,
  broadcast,
  laneBits,
  laneNumbers,
  laneOf,
  largestLane,
  shuffle,
  Uniform,
  uniform,
  VECTOR_BYTES,
  WORD_BYTES,
} from '../../field/kernel/lanes.js';
import { Program } from '../../field/kernel/program.js';
import { Signature } from '../../field/kernel/signature.js';
import {
  evaluateNow,
  forRange,
  load,
  loadSplat,
  scratch,
  store,
  type Variable,
  variable,
  when,
} from '../../field/kernel/statements.js';
import { lazy } from '../../support/lazy.js';

/**
 * An item's layout, in words. The lane after its minimum corner holds its number as a float, which is exact below 2²⁴.
 */
export const ITEM = { low: 0, number: 3, high: 4, words: 8 } as const;
/**
 * A range's layout, in words: a run of items, their bounds, and their centroid bounds. Centroids are kept doubled, as
 * `low + high`.
 */
export const RANGE = { low: 0, high: 4, centers: 8, start: 16, end: 17, area: 18, words: 20 } as const;

const ITEM_BYTES = ITEM.words * WORD_BYTES;
const BINS = 16;
/** A bin's layout, in bytes: a box, its count of items, and the SAH cost of all bins from it upwards. */
const BIN_COUNT = 2 * VECTOR_BYTES;
const BIN_COST = 3 * VECTOR_BYTES;
const BIN_BYTES = 4 * VECTOR_BYTES;

interface Corners {
  readonly low: Field;
  readonly high: Field;
}

const EMPTY_BOX: Corners = { low: float(Infinity), high: float(-Infinity) };
const bytes = (words: number): number => words * WORD_BYTES;
const union = (a: Corners, b: Corners): Corners => ({ low: a.low.min(b.low), high: a.high.max(b.high) });

const boxAt = (address: Uniform): Corners => ({
  low: load(Field, address),
  high: load(Field, address, VECTOR_BYTES),
});

function storeBox(address: Uniform, { low, high }: Corners): void {
  store(address, low);
  store(address, high, VECTOR_BYTES);
}

/** Half of a box's surface area, in every lane. */
function halfArea({ low, high }: Corners): Field {
  const size = high.minus(low);
  const faces = size.times(shuffle(size, size, [1, 2, 0, 0]));
  return broadcast(faces, 0).plus(broadcast(faces, 1)).plus(broadcast(faces, 2));
}

class GrowingBox {
  private readonly low: Variable<Field> = variable(EMPTY_BOX.low);
  private readonly high: Variable<Field> = variable(EMPTY_BOX.high);

  get(): Corners {
    return { low: this.low.get(), high: this.high.get() };
  }

  include(box: Corners): void {
    const { low, high } = union(this.get(), box);
    this.low.set(low);
    this.high.set(high);
  }
}

function forEachItem(start: Uniform, end: Uniform, body: (item: Uniform) => void): void {
  forRange(end.minus(start), ITEM_BYTES, (offset) => body(start.plus(offset)));
}

const MEASURE = new Signature({ range: 'uniform', start: 'uniform', end: 'uniform' }, {});
const SPLIT = new Signature({ range: 'uniform', upper: 'uniform', leafSize: 'uniform', useSah: 'uniform' }, {});

const defineMeasure = () =>
  MEASURE.define('measure', ({ range, start, end }) => {
    const whole = new GrowingBox();
    const centers = new GrowingBox();
    forEachItem(start, end, (item) => {
      const box = boxAt(item);
      whole.include(box);
      centers.include({ low: box.low.plus(box.high), high: box.low.plus(box.high) });
    });
    storeBox(range, whole.get());
    storeBox(range.plus(bytes(RANGE.centers)), centers.get());
    store(range, start, bytes(RANGE.start));
    store(range, end, bytes(RANGE.end));
    store(range, laneOf(halfArea(whole.get()), 0), bytes(RANGE.area));
    return {};
  });

/**
 * Finds the split with the least SAH cost, and returns the offset of the first bin above it. A leaf costs the same
 * however full it is, so each side's area is multiplied by its count of leaves, not of items.
 */
function bestSahSplit(bins: Uniform, binsBytes: Uniform, leafSize: Uniform): Uniform {
  const sweep = (binFor: (step: Uniform) => Uniform, body: (bin: Uniform, cost: Field) => void): void => {
    const box = new GrowingBox();
    const count = variable(uniform(0));
    forRange(binsBytes.minus(BIN_BYTES), BIN_BYTES, (step) => {
      const bin = binFor(step);
      box.include(boxAt(bin));
      count.set(count.get().plus(load(Uniform, bin, BIN_COUNT)));
      const leaves = count.get().plus(leafSize).minus(1).splat().toFloat().over(leafSize.splat().toFloat()).floor();
      body(bin, halfArea(box.get()).times(leaves));
    });
  };
  sweep(
    (step) => bins.plus(binsBytes).minus(step).minus(BIN_BYTES),
    (bin, cost) => store(bin, cost, BIN_COST),
  );
  const leastCost = variable(float(Infinity));
  const cut = variable(uniform(BIN_BYTES));
  sweep(
    (step) => bins.plus(step),
    (bin, lowerCost) => {
      const cost = lowerCost.plus(load(Field, bin, BIN_BYTES + BIN_COST));
      cut.set(anyOf(cost.lessThan(leastCost.get())).choose(bin.minus(bins).plus(BIN_BYTES), cut.get()));
      leastCost.set(leastCost.get().min(cost));
    },
  );
  return cut.get();
}

/**
 * Bins the items along the widest axis of their centroid bounds, moves those below the best split to the front, and
 * returns where the others start.
 */
function partition(program: Program, range: Uniform, start: Uniform, end: Uniform, leafSize: Uniform): Uniform {
  const bins = scratch(program.reserveScratch(BINS * BIN_BYTES));
  const centers = boxAt(range.plus(bytes(RANGE.centers)));
  const spreads = select(laneNumbers().lessThan(3), centers.high.minus(centers.low), 0);
  const axis = laneBits(spreads.equals(largestLane(spreads))).lowestBit();
  const axisOffset = axis.times(WORD_BYTES);
  const along = (address: Uniform, offset: number): Field => loadSplat(Field, address.plus(axisOffset), offset);
  const least = along(range, bytes(RANGE.centers));
  const items = end.minus(start).shiftRight(Math.log2(ITEM_BYTES));
  const binCount = items.lessThan(BINS).choose(items, uniform(BINS));
  const scale = binCount.splat().toFloat().over(largestLane(spreads));
  const lastBin = binCount.minus(1).splat().toFloat();
  evaluateNow([axisOffset, scale, lastBin]);
  const binOffsetOf = (item: Uniform): Uniform => {
    const place = along(item, 0).plus(along(item, VECTOR_BYTES)).minus(least).times(scale);
    // If all centroids coincide, `place` is NaN, which this order of operands turns into the last bin.
    return laneOf(lastBin.min(place).toInteger(), 0).times(BIN_BYTES);
  };

  const binsBytes = binCount.times(BIN_BYTES);
  forRange(binsBytes, BIN_BYTES, (offset) => {
    storeBox(bins.plus(offset), EMPTY_BOX);
    store(bins.plus(offset), uniform(0), BIN_COUNT);
  });
  forEachItem(start, end, (item) => {
    const bin = bins.plus(binOffsetOf(item));
    storeBox(bin, union(boxAt(bin), boxAt(item)));
    store(bin, load(Uniform, bin, BIN_COUNT).plus(1), BIN_COUNT);
  });
  const cut = bestSahSplit(bins, binsBytes, leafSize);
  const middle = variable(start);
  // Every item is swapped, because a branch here could not be predicted.
  forEachItem(start, end, (item) => {
    const isLower = binOffsetOf(item).lessThan(cut);
    const target = middle.get();
    const own = boxAt(item);
    const other = boxAt(target);
    storeBox(item, other);
    storeBox(target, own);
    middle.set(target.plus(isLower.times(ITEM_BYTES)));
  });
  return middle.get();
}

const compile = lazy(() => {
  const program = new Program({ shared: false });
  const measure = defineMeasure();
  const split = SPLIT.define('split', ({ range, upper, leafSize, useSah }) => {
    const [start, end] = [RANGE.start, RANGE.end].map((offset) => load(Uniform, range, bytes(offset)));
    const halfway = start.plus(end.minus(start).shiftRight(1).and(-ITEM_BYTES));
    const middle = variable(halfway);
    when(useSah, () => {
      const found = partition(program, range, start, end, leafSize);
      middle.set(found.equals(start).or(found.equals(end)).choose(halfway, found));
    });
    MEASURE.call(measure, { range, start, end: middle.get() });
    MEASURE.call(measure, { range: upper, start: middle.get(), end });
    return {};
  });
  return { module: compileWasm(program, [measure, split]), scratchBytes: program.scratchBytes };
});

/**
 * Runs the SAH kernels in a memory of its own, which is freed with it. A range is named by the word at which its record
 * starts.
 */
export class Splitter {
  /** The `ITEM` records, which the caller fills. */
  readonly items: Float32Array;
  /** Two views of the `RANGE` records. */
  readonly floats: Float32Array;
  readonly integers: Int32Array;
  private readonly itemsAddress: number;
  private readonly rangesAddress: number;
  private readonly kernels: Entries;

  constructor(itemCount: number, rangeCount: number) {
    const { module, scratchBytes } = compile();
    const arena = new Arena(false);
    this.kernels = instantiate(module, arena.memory, arena.allocate(scratchBytes));
    this.rangesAddress = arena.allocate(bytes(rangeCount * RANGE.words));
    this.itemsAddress = arena.allocate(itemCount * ITEM_BYTES);
    this.items = arena.floats(this.itemsAddress, itemCount * ITEM.words);
    this.floats = arena.floats(this.rangesAddress, rangeCount * RANGE.words);
    this.integers = arena.integers(this.rangesAddress, rangeCount * RANGE.words);
  }

  /** Sets range 0 to hold all the items. */
  begin(): void {
    this.kernels.measure(this.rangesAddress, this.itemsAddress, this.itemsAddress + this.items.byteLength);
  }

  /** Splits `range` in two. The lower part stays in `range`, and the upper part goes to `upper`. */
  split(range: number, upper: number, leafSize: number, useSah: boolean): void {
    const { kernels, rangesAddress } = this;
    kernels.split(rangesAddress + bytes(range), rangesAddress + bytes(upper), leafSize, Number(useSah));
  }

  firstOf(range: number): number {
    return (this.integers[range + RANGE.start] - this.itemsAddress) / ITEM_BYTES;
  }

  sizeOf(range: number): number {
    return (this.integers[range + RANGE.end] - this.integers[range + RANGE.start]) / ITEM_BYTES;
  }
}
