/** Fields over arrays of samples, through the SIMD back end. */
import { Field } from '../algebra.js';
import { EACH_LANE, LANES, WORD_BYTES } from '../kernel/lanes.js';
import { Program } from '../kernel/program.js';
import { Signature } from '../kernel/signature.js';
import { bind, forRange, gather, scatter, store } from '../kernel/statements.js';
import { instantiate } from './instance.js';
import { compileWasm } from './wasm.js';

/** Samples per call. V8 only switches to optimised code between calls, and this many stay in the cache. */
const CHUNK = 1024;

const BATCH = new Signature({ count: 'uniform' }, {});

/** Fills `output` with each sample's results in turn. Each of `inputs` holds one group's values, sample by sample. */
export type Batch = (output: Float32Array, inputs: readonly Float32Array[]) => void;

/** `groups` are the inputs of `results`, grouped as they will be interleaved: a position's x, y and z, say. */
export function compileBatch(groups: readonly (readonly Field[])[], results: readonly Field[]): Batch {
  const program = new Program({ shared: false });
  const { arena } = program;
  const widths = [...groups, results].map((group) => group.length);
  const addresses = widths.map((width) => arena.allocate(CHUNK * width * WORD_BYTES));

  const entry = BATCH.define('batch', ({ count }) => {
    forRange(count, LANES, (first) => {
      const rows = (width: number) =>
        EACH_LANE.map((lane) => first.times(width * WORD_BYTES).plus(lane * width * WORD_BYTES));
      for (const [i, group] of groups.entries()) {
        bind(
          group,
          group.map((_, part) => gather(Field, rows(group.length), addresses[i] + part * WORD_BYTES)),
        );
      }
      const output = addresses[groups.length];
      if (results.length === 1) store(first.times(WORD_BYTES), results[0], output);
      else
        for (const [part, result] of results.entries())
          scatter(rows(results.length), result, output + part * WORD_BYTES);
    });
    return {};
  });

  const { batch } = instantiate(compileWasm(program, [entry]), arena.memory, 0);
  const buffers = addresses.map((address, i) => arena.floats(address, CHUNK * widths[i]));
  return (output, inputs) => {
    const total = output.length / results.length;
    for (let start = 0; start < total; start += CHUNK) {
      const count = Math.min(CHUNK, total - start);
      for (const [i, values] of inputs.entries()) {
        buffers[i].set(values.subarray(start * widths[i], (start + count) * widths[i]));
      }
      batch(count);
      output.set(buffers[groups.length].subarray(0, count * results.length), start * results.length);
    }
  };
}
