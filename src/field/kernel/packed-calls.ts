/** Packs the calls of a costly function that only some lanes need, so that each call has four samples to work on. */

import { Field, type Mask } from '../algebra.js';
import type { FieldFunction, Output } from '../function.js';
import { callsIn } from '../function.js';
import { type Node, reachable } from '../graph.js';
import { rewriter } from '../placeholder.js';
import { EACH_LANE, LANES, laneBits, Uniform, uniform, VECTOR_BYTES, WORD_BYTES } from './lanes.js';
import type { Program } from './program.js';
import { forRange, gather, load, scatter, scratch, store, variable, when } from './statements.js';

/** The values of calls of `target` in `field` that no other call depends on. */
function outermost(field: Field, target: FieldFunction): Node[] {
  const inner = reachable(callsIn(field).flatMap(({ operands }) => operands));
  return [...reachable([field])].filter(
    (node) =>
      node.operation === 'output' &&
      node.operands[0].detail === target &&
      (node.detail as Output).path.length === 0 &&
      !inner.has(node),
  );
}

/** `field`, whose outermost calls of `target` have been made here. No lane's value changes where it is needed. */
export function withPackedCalls(program: Program, field: Field, target: FieldFunction): Field {
  const outputs = outermost(field, target);
  if (outputs.length < 2) return field;
  // Each call has a row of its result and its arguments. A job is the address of one lane of a row.
  const rowBytes = (1 + target.groupOf.length) * VECTOR_BYTES;
  const rows = program.reserveScratch(outputs.length * rowBytes);
  const jobs = scratch(program.reserveScratch((outputs.length + 1) * VECTOR_BYTES));
  const used = variable(uniform(0));
  for (const [i, output] of outputs.entries()) {
    const [needed, ...values] = output.operands[0].operands;
    const row = scratch(rows + i * rowBytes);
    when(needed as Mask, () => {
      for (const [part, value] of values.entries()) store(row, value, (1 + part) * VECTOR_BYTES);
      let end = used.get();
      for (const lane of EACH_LANE) {
        store(jobs.plus(end), row.plus(lane * WORD_BYTES));
        end = end.plus(
          laneBits(needed as Mask)
            .shiftRight(lane)
            .and(1)
            .times(WORD_BYTES),
        );
      }
      used.set(end);
    });
  }
  const end = used.get();
  forRange(end, LANES * WORD_BYTES, (first) => {
    const offsets = EACH_LANE.map((lane) => first.plus(lane * WORD_BYTES));
    const lanes = offsets.map((offset) => load(Uniform, jobs.plus(offset.lessThan(end).choose(offset, first))));
    scatter(lanes, target.call(target.groupOf.map((_, part) => gather(Field, lanes, (1 + part) * VECTOR_BYTES))));
  });
  const results = new Map(outputs.map((output, i) => [output, load(Field, scratch(rows + i * rowBytes))]));
  return rewriter((node) => results.get(node))(field);
}
