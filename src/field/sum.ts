/** Sums that become loops and branches in the generated code, while staying plain differentiable values. */
import { Field, float, Integer, type Mask } from './algebra.js';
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
  | { readonly key: string; readonly kind: 'guard'; readonly isZero: Mask; readonly isOftenNeeded: boolean };

/** A sum's operands are its term, the value that the term is added to, and the nodes that control its block. */
export function sumInBlock(block: Block, term: Field, start: Field = float(0)): Field {
  if (term.is(0)) return start;
  const controls = block.kind === 'guard' ? [block.isZero] : [block.index, ...(block.score ? [block.score] : [])];
  return intern(Field, 'sum', [term, start, ...controls], block);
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
 * Adds each of `terms` to its own among `totals`, unless every sample in a vector meets `isZero`. Where that holds they
 * and their derivatives must be exactly 0, or a sample's value would depend on its neighbours. `isOftenNeeded` says that
 * four unrelated samples seldom all meet it.
 */
export function addUnless(
  isZero: Mask,
  terms: readonly Field[],
  totals: readonly Field[] = [],
  isOftenNeeded = false,
): Field[] {
  const block: Block = { key: uniqueKey(), kind: 'guard', isZero, isOftenNeeded };
  return terms.map((term, i) => sumInBlock(block, term, totals[i]));
}
