/**
 * Levels of detail for a field that is a sum of noises. Level k has the first k of them, and the rest at their least. So
 * it is nowhere above the field, and space that it proves empty is empty. Far from the surface a coarse level will do,
 * which is cheaper to evaluate and proves longer steps.
 */

import { type Field, float, sum } from '../../field/algebra.js';
import { boundsOf } from '../../field/bounds.js';
import { ask } from '../../field/constants.js';
import { callsIn } from '../../field/function.js';
import { type Node, reachable } from '../../field/graph.js';
import { type Interval, UNBOUNDED } from '../../field/interval.js';
import { variables } from '../../field/kernel/signature.js';
import { evaluateNow, when } from '../../field/kernel/statements.js';
import type { Vector } from '../../field/vector.js';

/** A level will do where it is above this share of all that the rest could add. */
const AMPLE = 0.4;
const LEAST_OCTAVES = 2;
const MOST_TERMS = 64;

/** A field's value at the end of a step, and its bounds over the step. */
export type Measure = { readonly value: Field; readonly lipschitz: Field; readonly curvature: Field };

export interface Octaves {
  readonly base: Field;
  readonly details: readonly (Interval & { readonly term: Field })[];
}

/** The terms of `field` in the order of its sum, with their constant factors. */
export function termsOf(field: Field): Field[] {
  const terms: Field[] = [];
  const waiting = [{ node: field, factor: float(1) }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { node, factor } = next;
    const [first, second] = node.operands as Field[];
    const operation = terms.length + waiting.length < MOST_TERMS ? node.operation : undefined;
    if (operation === 'add' || operation === 'subtract')
      waiting.push({ node: second, factor: operation === 'add' ? factor : factor.negate() }, { node: first, factor });
    else if (operation === 'negate') waiting.push({ node: first, factor: factor.negate() });
    else if (operation === 'multiply' && first.isConstant) waiting.push({ node: second, factor: factor.times(first) });
    else if (operation === 'multiply' && second.isConstant) waiting.push({ node: first, factor: factor.times(second) });
    else terms.push(node.times(factor));
  }
  return terms;
}

export const hasNoise = (field: Field): boolean => callsIn(field).length > 0;

export function octavesIn(field: Field, position: Vector): Octaves | undefined {
  const anywhere = new Map(position.parts.map((part) => [part, UNBOUNDED]));
  const others: Field[] = [];
  const details = termsOf(field).flatMap((term) => {
    const { low, high } = hasNoise(term) ? boundsOf(term, anywhere, float(Infinity)) : UNBOUNDED;
    if (low.isConstant && high.isConstant && ask([low, high], (ends) => ends.every(Number.isFinite)))
      return [{ term, low, high }];
    others.push(term);
    return [];
  });
  return details.length >= LEAST_OCTAVES ? { base: sum(others), details } : undefined;
}

/** Computes what several of `measures` need, such as a warp, so that each branch does not compute it again. */
function evaluateShared(measures: readonly Measure[]): void {
  const seen = new Set<Node>();
  const shared = new Set<Node>();
  for (const measure of measures)
    for (const node of reachable(Object.values(measure))) (seen.has(node) ? shared : seen).add(node);
  evaluateNow([...shared].filter((node) => node.type === 'float' && node.operation !== 'call' && !node.isConstant));
}

/**
 * Measures the field at `leastLevel`, or at a finer level if that is too near 0. It also gives the coarsest level that will
 * do, and its value. A lane with a negative `leastLevel` needs nothing.
 */
export function measureByLevels(
  { base, details }: Octaves,
  leastLevel: Field,
  measureOf: (part: Field) => Measure,
): Measure & { readonly ampleLevel: Field; readonly ampleValue: Field } {
  const [coarsest, ...measures] = [base, ...details.map(({ term }) => term)].map(measureOf);
  evaluateShared([coarsest, ...measures]);
  const leastFrom = (level: number): Field => sum(details.slice(level).map(({ low }) => low));
  const lowest = coarsest.value.plus(leastFrom(0));
  // The terms are summed by themselves, so that the finest level rounds as the field does.
  const total = variables({ ...coarsest, value: lowest, terms: coarsest.value });
  const ample = variables({ ampleLevel: float(0), ampleValue: lowest });
  for (const [level, own] of measures.entries()) {
    const rest = sum(details.slice(level).map(({ low, high }) => high.minus(low)));
    const { ampleLevel, ampleValue } = ample.get();
    const isShort = ampleLevel.equals(level).and(ampleValue.greaterThan(rest.times(AMPLE)).not());
    const isNeeded = leastLevel.greaterThan(level).or(isShort.and(leastLevel.atLeast(0)));
    when(isNeeded, () => {
      const before = total.get();
      const terms = before.terms.plus(own.value);
      const value = terms.plus(leastFrom(level + 1));
      total.setWhere(isNeeded, {
        value,
        terms,
        lipschitz: before.lipschitz.plus(own.lipschitz),
        curvature: before.curvature.plus(own.curvature),
      });
      ample.setWhere(isNeeded.and(isShort), { ampleLevel: float(level + 1), ampleValue: value });
    });
  }
  return { ...total.get(), ...ample.get() };
}
