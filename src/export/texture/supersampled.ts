/** Draws layers of fields with four samples to a pixel, on all threads. */

import { type Field, float, select, sum } from '../../field/algebra.js';
import { instantiate } from '../../field/backend/wasm/instance.js';
import { compileWasm } from '../../field/backend/wasm/module.js';
import { type Helpers, shareTurns } from '../../field/backend/wasm/turns.js';
import {
  columnOf,
  EACH_LANE,
  LANES,
  laneNumbers,
  uniform,
  VECTOR_BYTES,
  WORD_BYTES,
} from '../../field/kernel/lanes.js';
import { RecordLayout } from '../../field/kernel/layout.js';
import { Program } from '../../field/kernel/program.js';
import { Signature } from '../../field/kernel/signature.js';
import { bind, forRange, store, variable } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import type { Drawing, Slice } from './slice.js';

const DRAW_ROW = new Signature({ row: 'uniform' }, {});
const STRIP = new RecordLayout({ left: 'float', top: 'float', width: 'uniform' });
/** The most pixels that are drawn before they are copied out. */
const STRIP_PIXELS = 1 << 19;
/** A pixel is stored as a whole vector, so each row needs this many floats past its end. */
const SPARE = LANES;

/** Each of `layers` has up to four fields. A sample that is not finite counts as 0, and is told to `onFaults`. */
export function supersampled(
  slice: Slice,
  position: Vector,
  layers: readonly (readonly Field[])[],
  helpers: Helpers,
  onFaults: (count: number) => void,
): Drawing {
  const { origin, across, up, spacing } = slice;
  const program = new Program({ shared: true, isScattered: true });
  const { arena } = program;
  const record = arena.allocate(STRIP.bytes);
  const mostRows = 2 * slice.height;
  const pixels = Math.min(STRIP_PIXELS, 2 * slice.width * slice.height);
  const buffers = layers.map(({ length }) => arena.allocate((length * pixels + SPARE * mostRows) * WORD_BYTES));
  const faults = arena.allocate(mostRows * VECTOR_BYTES);

  const entry = DRAW_ROW.define('drawRow', ({ row }) => {
    const { left, top, width } = STRIP.at(uniform(record));
    const [x, y] = [laneNumbers().and(1), laneNumbers().shiftRight(1)].map((half) => half.toFloat().over(2).plus(0.25));
    const rise = float(slice.height).minus(top.plus(row.splat().toFloat()).plus(y)).times(spacing[1]);
    const count = variable(float(0));
    forRange(width, 1, (column) => {
      const run = left.plus(column.splat().toFloat()).plus(x).times(spacing[0]);
      bind(position.parts, Vector.of(origin).plus(Vector.of(across).times(run)).plus(Vector.of(up).times(rise)).parts);
      count.set(count.get().plus(sum(layers.flat().map((field) => select(field.isFinite(), 0, 1)))));
      for (const [i, fields] of layers.entries()) {
        const four = EACH_LANE.map((channel) =>
          fields[channel] ? select(fields[channel].isFinite(), fields[channel], 0) : float(0),
        );
        const first = row.times(width.times(fields.length).plus(SPARE)).plus(column.times(fields.length));
        store(first.times(WORD_BYTES), sum(EACH_LANE.map((lane) => columnOf(four, lane))).over(LANES), buffers[i]);
      }
    });
    store(row.times(VECTOR_BYTES), count.get(), faults);
    return {};
  });
  const module = compileWasm(program, [entry]);
  const { memory } = arena;
  const scratches: number[] = [];
  const scratchOf = (thread: number): number => {
    scratches[thread] ??= arena.allocate(program.scratchBytes);
    return scratches[thread];
  };
  const entries = instantiate(module, memory, scratchOf(0));

  return function* ({ left, top, width, height }, onFraction) {
    const results = layers.map(({ length }) => new Float32Array(length * width * height));
    const most = Math.floor(pixels / width);
    for (let first = 0; first < height; first += most) {
      const count = Math.min(most, height - first);
      STRIP.write(arena, record, { left, top: top + first, width });
      yield* shareTurns(
        entries,
        { entry: 'drawRow', count },
        (turns) => helpers((helper) => ({ ...turns, module, memory, scratch: scratchOf(helper + 1) })),
        (fraction) => onFraction?.((first + fraction * count) / height),
      );
      for (const [i, { length }] of layers.entries()) {
        const floats = length * width;
        for (let row = 0; row < count; row++)
          results[i].set(
            arena.floats(buffers[i] + row * (floats + SPARE) * WORD_BYTES, floats),
            (first + row) * floats,
          );
      }
      onFaults(arena.floats(faults, LANES * count).reduce((total, each) => total + each, 0));
    }
    return results;
  };
}
