/** Counts of the work that kernels do. A program that has not asked for them gets no code for them. */
import { Integer, integer, type Mask } from '../algebra.js';
import { COUNTERS, type Counter } from './counts.js';
import { VECTOR_BYTES } from './lanes.js';
import type { Program } from './program.js';
import { load, scratch, store } from './statements.js';

export function enableCounters(program: Program): void {
  program.counterOffset = program.reserveScratch(COUNTERS.length * VECTOR_BYTES);
}

/** Adds 1 to `counter` for each of `lanes`. */
export function count({ counterOffset }: Program, counter: Counter, lanes: Mask): void {
  if (counterOffset === undefined) return;
  const address = scratch(counterOffset + COUNTERS.indexOf(counter) * VECTOR_BYTES);
  store(address, load(Integer, address).plus(lanes.choose(integer(1), integer(0))));
}
