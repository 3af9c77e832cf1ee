/** Fields over arrays of samples, through the SIMD back end. */

import { Field } from '../../algebra.js';
import { EACH_LANE, LANES, WORD_BYTES } from '../../kernel/lanes.js';
import { Program } from '../../kernel/program.js';
import { Signature } from '../../kernel/signature.js';
import { bind, forRange, gather, scatter, store } from '../../kernel/statements.js';
import type { Procedure } from '../../kernel/syntax.js';
import type { Entries } from './instance.js';
import { instantiate } from './instance.js';
import { compileWasm } from './module.js';

/** Samples per call. V8 only switches to optimised code between calls, and this many stay in the cache. */
const CHUNK = 1024;

const BATCH = new Signature({ count: 'uniform' }, {});

/** Fills `output` with each sample's results in turn. Each of `inputs` holds one group's values, sample by sample. */
export type Batch = (output: Float32Array, inputs: readonly Float32Array[]) => void;

/** It is given each group's values for four samples, and returns the results. */
type Body = (groups: readonly Field[][]) => readonly Field[];

/** A batch as one `entry` of a module. `bind` gives it once the module has an instance. */
export function defineBatch(
  program: Program,
  name: string,
  groupSizes: readonly number[],
  resultCount: number,
  body: Body,
): { entry: Procedure; bind(entries: Entries): Batch } {
  const { arena } = program;
  const widths = [...groupSizes, resultCount];
  const addresses = widths.map((width) => arena.allocate(CHUNK * width * WORD_BYTES));
  const last = groupSizes.length;

  const entry = BATCH.define(name, ({ count }) => {
    forRange(count, LANES, (first) => {
      const rows = (width: number) =>
        EACH_LANE.map((lane) => first.times(width * WORD_BYTES).plus(lane * width * WORD_BYTES));
      const results = body(
        groupSizes.map((length, i) =>
          Array.from({ length }, (_, part) => gather(Field, rows(length), addresses[i] + part * WORD_BYTES)),
        ),
      );
      if (resultCount === 1) store(first.times(WORD_BYTES), results[0], addresses[last]);
      else
        for (const [part, result] of results.entries())
          scatter(rows(resultCount), result, addresses[last] + part * WORD_BYTES);
    });
    return {};
  });

  const run =
    (batch: Entries[string], buffers: readonly Float32Array[]): Batch =>
    (output, inputs) => {
      const total = output.length / resultCount;
      for (let start = 0; start < total; start += CHUNK) {
        const count = Math.min(CHUNK, total - start);
        for (const [i, values] of inputs.entries()) {
          buffers[i].set(values.subarray(start * widths[i], (start + count) * widths[i]));
        }
        batch(count);
        output.set(buffers[last].subarray(0, count * resultCount), start * resultCount);
      }
    };
  return {
    entry,
    bind: (entries) =>
      run(
        entries[name],
        addresses.map((address, i) => arena.floats(address, CHUNK * widths[i])),
      ),
  };
}

export function compileKernel(program: Program, groupSizes: readonly number[], resultCount: number, body: Body): Batch {
  const { arena } = program;
  const batch = defineBatch(program, 'batch', groupSizes, resultCount, body);
  return batch.bind(
    instantiate(compileWasm(program, [batch.entry]), arena.memory, arena.allocate(program.scratchBytes)),
  );
}

/** `groups` are the inputs of `results`, grouped as they will be interleaved: a position's x, y and z, say. */
export function compileBatch(groups: readonly (readonly Field[])[], results: readonly Field[]): Batch {
  const sizes = groups.map((group) => group.length);
  return compileKernel(new Program({ shared: false, isScattered: true }), sizes, results.length, (values) => {
    for (const [i, group] of groups.entries()) bind(group, values[i]);
    return results;
  });
}
