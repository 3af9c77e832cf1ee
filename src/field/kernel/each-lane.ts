/** Loops over the lanes of a vector, for work in which each lane goes its own way. */
import type { Integer, Mask } from '../algebra.js';
import { classOf, type Node } from '../graph.js';
import { Vector } from '../vector.js';
import { laneBits, laneNumbers, Uniform, VECTOR_BYTES, WORD_BYTES } from './lanes.js';
import type { Program } from './program.js';
import type { Named } from './signature.js';
import { exitUnless, forEachBit, load, loadSplat, loop, scratch, store, variable } from './statements.js';

/** Keeps `value` in memory, and gives a way to read any one of its lanes into all four. */
export function spilled<Value extends Node | Vector>(program: Program, value: Value): (lane: Uniform) => Value;
export function spilled(program: Program, value: Node | Vector): (lane: Uniform) => Node | Vector {
  if (value instanceof Vector) {
    const parts = value.parts.map((part) => spilled(program, part));
    return (lane) => Vector.each((axis) => parts[axis](lane));
  }
  if (value.operation === 'constant') return () => value;
  const address = scratch(program.reserveScratch(VECTOR_BYTES));
  store(address, value);
  return (lane) => loadSplat(classOf(value), address.plus(lane.times(WORD_BYTES)));
}

/** Runs `body` for each of `lanes`, with that lane's `values` in all four, and a mask of that lane alone. */
export function forEachLane<Values extends Named>(
  program: Program,
  lanes: Mask,
  values: Values,
  body: (own: Values, isOwn: Mask) => void,
): void {
  const readers = Object.entries(values).map(([name, value]) => [name, spilled(program, value)] as const);
  forEachBit(laneBits(lanes), (lane) => {
    const own = Object.fromEntries(readers.map(([name, read]) => [name, read(lane)]));
    body(own as Values, laneNumbers().equals(lane.splat()));
  });
}

/** Runs `body` once for each different value that `keys` has in `lanes`, with the lanes that have it. */
export function forEachDistinct(
  program: Program,
  lanes: Mask,
  keys: Integer,
  body: (key: Uniform, sharers: Mask) => void,
): void {
  const address = scratch(program.reserveScratch(VECTOR_BYTES));
  const waiting = variable(lanes);
  store(address, keys);
  loop(() => {
    const left = waiting.get();
    exitUnless(left);
    const key = load(Uniform, address.plus(laneBits(left).lowestBit().times(WORD_BYTES)));
    const sharers = left.and(keys.equals(key.splat()));
    waiting.set(left.and(sharers.not()));
    body(key, sharers);
  });
}
