/** Sums that become loops and branches in the generated code, while staying plain differentiable values. */
import { Field, Integer, type Mask } from './algebra.js';
import { intern, uniqueKey } from './graph.js';

/**
 * All sums with the same block are evaluated in one pass over it. A loop with a `score` adds nothing up: each of its
 * sums is just the term of the pass with the least score. That is linear in the terms too, so it differentiates alike.
 */
export type Block =
  | {
      readonly key: string;
      readonly kind: 'loop';
      readonly index: Integer;
      readonly count: number;
      readonly score?: Field;
    }
  | { readonly key: string; readonly kind: 'guard'; readonly condition: Mask; readonly isOftenTrue: boolean };

export function sumInBlock(block: Block, term: Field): Field {
  if (term.constant === 0) return term;
  const controls = block.kind === 'guard' ? [block.condition] : [block.index, ...(block.score ? [block.score] : [])];
  return intern(Field, 'sum', [term, ...controls], block);
}

/** Sums each of `terms` for an index from 0 to `count` − 1. */
export function sumOver(count: number, terms: (index: Integer) => readonly Field[]): Field[] {
  const index = new Integer('index');
  const block: Block = { key: uniqueKey(), kind: 'loop', index, count };
  return terms(index).map((term) => sumInBlock(block, term));
}

/** The `terms` of the index whose first term is least. A first term that is NaN counts as least. */
export function leastOver(count: number, terms: (index: Integer) => readonly Field[]): Field[] {
  const index = new Integer('index');
  const values = terms(index);
  const block: Block = { key: uniqueKey(), kind: 'loop', index, count, score: values[0] };
  return values.map((term) => sumInBlock(block, term));
}

/**
 * `terms`, skipped when no sample in a vector meets `condition`. They and their derivatives must be exactly 0 where it
 * is false, or a sample's value would depend on its neighbours. `isOftenTrue` says that one of four unrelated samples
 * mostly meets it.
 */
export function zeroUnless(condition: Mask, terms: readonly Field[], isOftenTrue = false): Field[] {
  const block: Block = { key: uniqueKey(), kind: 'guard', condition, isOftenTrue };
  return terms.map((term) => sumInBlock(block, term));
}
