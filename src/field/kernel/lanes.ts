/** What kernels need beyond the algebra: integers shared by a whole vector, and moves between lanes. */
import { Field, Integer, type Mask, Word } from '../algebra.js';
import { classOf, intern, type Node, type NodeClass, type ValueType } from '../graph.js';

export const LANES = 4;
export const WORD_BYTES = 4;
export const VECTOR_BYTES = LANES * WORD_BYTES;
export const EACH_LANE: readonly number[] = [0, 1, 2, 3];

/** One integer for all lanes: an address, a counter, or a condition that is true unless 0. */
export class Uniform extends Word {
  readonly type: ValueType = 'uniform';

  equals(other: this | number): this {
    return this.combine('equal', other);
  }

  lessThan(other: this | number): this {
    return this.combine('less', other);
  }

  not(): this {
    return this.equals(0);
  }

  choose<T extends Node>(ifTrue: T, ifFalse: T): T {
    if (this.constant !== undefined) return this.constant ? ifTrue : ifFalse;
    return intern(classOf(ifTrue), 'select', [this, ifTrue, ifFalse]);
  }

  shiftLeftBy(bits: this): this {
    return this.combine('shiftLeft', bits);
  }

  /** The position of the lowest set bit. */
  lowestBit(): Uniform {
    return intern(Uniform, 'lowestBit', [this]);
  }

  splat(): Integer {
    return intern(Integer, 'splat', [this]);
  }
}

/** Sixteen bytes: the lanes of a literal, or the sources of a shuffle. */
export interface Bytes {
  readonly key: string;
  readonly bytes: readonly number[];
}

const bytesOf = (bytes: readonly number[]): Bytes => ({ key: bytes.join(), bytes });

export const uniform = (value: number): Uniform => new Uniform('constant', [], value | 0);
export const anyOf = (mask: Mask): Uniform =>
  mask.constant === undefined ? intern(Uniform, 'any', [mask]) : uniform(Number(mask.constant !== 0));
/** Bit i is set if lane i is true. */
export const laneBits = (mask: Mask): Uniform => intern(Uniform, 'laneBits', [mask]);
/** The bits of one lane. Those of non-negative floats sort as the floats do. */
export const laneOf = (value: Node, lane: number): Uniform => intern(Uniform, 'lane', [value], lane);
const reinterpret = <T extends Node>(Type: NodeClass<T>, value: Node): T => intern(Type, 'copy', [value]);
export const bitsOf = (value: Field): Integer => reinterpret(Integer, value);
export const fromBits = (bits: Integer): Field => reinterpret(Field, bits);

const literal = (bytes: readonly number[]): Integer => new Integer('bytes', [], bytesOf(bytes));
/** 0, 1, 2 and 3. */
export const laneNumbers = (): Integer => literal(EACH_LANE.flatMap((lane) => [lane, 0, 0, 0]));

const shuffleBytes = <T extends Node>(first: T, second: T, bytes: readonly number[]): T =>
  intern(classOf(first), 'shuffle', [first, second], bytesOf(bytes));

/** Picks four lanes, numbered 0 to 3 in `first` and 4 to 7 in `second`. */
export function shuffle<T extends Node>(first: T, second: T, lanes: readonly number[]): T {
  const bytes = lanes.flatMap((lane) => EACH_LANE.map((byte) => lane * WORD_BYTES + byte));
  return shuffleBytes(first, second, bytes);
}

export const broadcast = <T extends Node>(value: T, lane: number): T => shuffle(value, value, [lane, lane, lane, lane]);

/** The largest of the four lanes, in every lane. */
export function largestLane(value: Field): Field {
  const pairs = value.max(shuffle(value, value, [1, 0, 3, 2]));
  return pairs.max(shuffle(pairs, pairs, [2, 3, 0, 1]));
}

export function smallestLane(value: Field): Field {
  const pairs = value.min(shuffle(value, value, [1, 0, 3, 2]));
  return pairs.min(shuffle(pairs, pairs, [2, 3, 0, 1]));
}

/** `value` in `lanes`, and a copy of one of those in each other lane. A noise is quicker where its samples agree. */
export function spreadFrom(lanes: Mask, value: Field): Field {
  const inPair = lanes.or(shuffle(lanes, lanes, [1, 0, 3, 2]));
  const pairs = lanes.choose(value, shuffle(value, value, [1, 0, 3, 2]));
  return inPair.choose(pairs, shuffle(pairs, pairs, [2, 3, 0, 1]));
}

/** Lane i of the result is lane `column` of `rows[i]`. Columns of the same rows share their shuffles. */
export function columnOf(rows: readonly Field[], column: number): Field {
  const interleave = column < 2 ? [0, 4, 1, 5] : [2, 6, 3, 7];
  const upper = shuffle(rows[0], rows[1], interleave);
  const lower = shuffle(rows[2], rows[3], interleave);
  return shuffle(upper, lower, column % 2 === 0 ? [0, 1, 4, 5] : [2, 3, 6, 7]);
}

const REVERSED_NIBBLES = [0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15];
const LOW_NIBBLES = 0x0f0f0f0f;

export function reverseBits(value: Integer): Integer {
  const reverse = (nibbles: Integer): Integer =>
    intern(Integer, 'swizzle', [literal(REVERSED_NIBBLES), nibbles.and(LOW_NIBBLES)]);
  const withinBytes = reverse(value)
    .shiftLeft(4)
    .or(reverse(value.shiftRight(4)));
  const backwards = EACH_LANE.flatMap((lane) => EACH_LANE.map((byte) => lane * WORD_BYTES + 3 - byte));
  return shuffleBytes(withinBytes, withinBytes, backwards);
}

/** Whether two flags are set. If the first is known not to be, so is the result, and code that it guards is left out. */
export const both = (flag: Uniform, other: Uniform): Uniform => (flag.is(0) ? flag : flag.and(other));
