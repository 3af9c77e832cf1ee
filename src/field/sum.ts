/** Sums that become loops and branches in the generated code, while staying plain differentiable values. */
import { Field, Integer, type Mask } from './algebra.js';
import { intern, uniqueKey } from './graph.js';

/** All sums with the same block are evaluated in one pass over it. */
export type Block =
  | { readonly key: string; readonly kind: 'loop'; readonly index: Integer; readonly count: number }
  | { readonly key: string; readonly kind: 'guard'; readonly condition: Mask };

export function sumInBlock(block: Block, term: Field): Field {
  if (term.constant === 0) return term;
  return intern(Field, 'sum', [term, block.kind === 'loop' ? block.index : block.condition], block);
}

/** Sums each of `terms` for an index from 0 to `count` − 1. */
export function sumOver(count: number, terms: (index: Integer) => readonly Field[]): Field[] {
  const index = new Integer('index');
  const block: Block = { key: uniqueKey(), kind: 'loop', index, count };
  return terms(index).map((term) => sumInBlock(block, term));
}

/**
 * `terms`, skipped when no sample in a vector meets `condition`. They and their derivatives must be exactly 0 where it
 * is false, or a sample's value would depend on its neighbours.
 */
export function zeroUnless(condition: Mask, terms: readonly Field[]): Field[] {
  const block: Block = { key: uniqueKey(), kind: 'guard', condition };
  return terms.map((term) => sumInBlock(block, term));
}
