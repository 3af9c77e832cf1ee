import type { Field } from '../../algebra.js';
import type { Operation } from '../../graph.js';
import { bitsOf, fromBits } from '../../kernel/lanes.js';
import type { Lowering } from '../schedule.js';
import { Lookups, type Tables } from './lookups.js';
import { arctangent, cosine, exponential, logarithm, power, sine } from './transcendental.js';

const SERIES: Partial<Record<Operation, (a: Field, b: Field) => Field>> = {
  sine,
  cosine,
  exponential,
  logarithm,
  power,
  arctangent,
};

const ALL_BUT_SIGN = 2 ** 31 - 1;

/** Rewrites what SIMD has no instruction for. `isShared` promises that all lanes look up the same entries. */
export function wasmLowering(tables: Tables, isShared: boolean): Lowering {
  const lookups = new Lookups(tables, isShared);
  return (node) => {
    if (node.operation === 'lookup') return lookups.lower(node);
    // V8 would build this mask afresh at each use.
    if (node.operation === 'absolute') return fromBits(bitsOf(node.operands[0] as Field).and(ALL_BUT_SIGN));
    return SERIES[node.operation]?.(node.operands[0] as Field, node.operands[1] as Field);
  };
}
