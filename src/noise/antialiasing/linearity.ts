/**
 * What filtering must keep of each noise in a field. Fading an octave to its mean is right only where the result is
 * linear in it. Before a threshold, a ramp or a power it would change the picture's brightness.
 */
import type { Field } from '../../field/algebra.js';
import { boundsOf } from '../../field/bounds.js';
import { type Node, type Operation, reachable } from '../../field/graph.js';
import { UNBOUNDED } from '../../field/interval.js';
import { octavesOf } from '../fractals.js';
import { rateOf } from '../noise-space.js';
import { type Pending, pendingAt } from './pending.js';

/** Each includes those before it. */
export const KEEP = { mean: 0, distribution: 1, slopes: 2 } as const;
export type Keep = (typeof KEEP)[keyof typeof KEEP];

/** The fields of one material or picture, by what is done with them. */
export interface Uses {
  /** The result is linear in these. */
  readonly linear?: readonly Field[];
  /** It is linear in these too, once they are kept from going below 0. */
  readonly clamped?: readonly Field[];
  readonly nonlinear?: readonly Field[];
  /** It depends on their gradients. */
  readonly heights?: readonly Field[];
}

const SUMS: readonly Operation[] = ['add', 'subtract', 'negate', 'hold'];

/** Which operands of `node` it is linear in, so long as each is independent of the others. */
function isLinearIn({ operation }: Node, operand: number): boolean {
  if (operation === 'divide') return operand === 0;
  if (operation === 'select') return operand > 0;
  return operation === 'multiply' || SUMS.includes(operation);
}

/** The factors of `field` that often change sign. A clamp at 0 is linear in all its other factors. */
function factorsCrossingZero(field: Field): Field[] {
  const isProduct = (node: Node): boolean => node.operation === 'multiply';
  const factors = [...reachable([field], (node) => (isProduct(node) ? node.operands : []))] as Field[];
  return factors.filter((factor) => {
    const nodes = isProduct(factor) ? [] : [...reachable([factor])];
    if (!nodes.some(pendingAt)) return false;
    const inputs = nodes.filter((node) => node.operation === 'input') as Field[];
    const { low, high } = boundsOf(factor, new Map(inputs.map((input) => [input, UNBOUNDED])));
    return !((low.constant ?? -1) >= 0 || (high.constant ?? 1) <= 0);
  });
}

/** Two sums are taken to be independent if their seeds differ, or if no octave of one has the scale of the other's. */
function correlations(): (first: Node, second: Node) => boolean {
  const rates = new Map<Node, (string | undefined)[]>();
  const ratesOf = (node: Node): (string | undefined)[] => {
    const { fractal, site } = pendingAt(node) as Pending;
    const own =
      rates.get(node) ?? octavesOf(fractal).map(({ scale }) => rateOf(fractal.argument, site.position, scale));
    rates.set(node, own);
    return own;
  };
  const seedOf = (node: Node): string => `${pendingAt(node)?.fractal.noise.recipe.seed}`;
  return (first, second) =>
    seedOf(first) === seedOf(second) &&
    (ratesOf(second).includes(undefined) ||
      ratesOf(first).some((rate) => rate === undefined || ratesOf(second).includes(rate)));
}

/** The pending sums that are multiplied by, or chosen by, something that follows the same noise. */
function entangled(nodes: readonly Node[]): Set<Node> {
  const [found, mayCorrelate] = [new Set<Node>(), correlations()];
  const sumsUnder = new Map<Node, readonly Node[]>();
  for (const node of nodes) {
    const lists = node.operands.map((operand) => sumsUnder.get(operand) as readonly Node[]);
    const filled = [...lists, pendingAt(node) ? [node] : []].filter((list) => list.length > 0);
    sumsUnder.set(node, filled.length === 1 ? filled[0] : [...new Set(filled.flat())]);
    if (!['multiply', 'divide', 'select'].includes(node.operation)) continue;
    for (const first of lists[0]) {
      const partners = lists.slice(1).flatMap((list) => list.filter((second) => mayCorrelate(first, second)));
      if (partners.length > 0) for (const sum of [first, ...partners]) found.add(sum);
    }
  }
  return found;
}

/** What must be kept of each node under the fields. */
export function needsOf({ linear = [], clamped = [], nonlinear = [], heights = [] }: Uses): (node: Node) => Keep {
  const nodes = [...reachable([...linear, ...clamped, ...nonlinear, ...heights])];
  const needs = new Map<Node, Keep>();
  const needOf = (node: Node): Keep => needs.get(node) ?? KEEP.mean;
  const raise = (node: Node, need: Keep): unknown => needs.set(node, Math.max(need, needOf(node)) as Keep);
  for (const node of [...nonlinear, ...clamped.flatMap(factorsCrossingZero), ...entangled(nodes)])
    raise(node, KEEP.distribution);
  for (const node of heights) raise(node, KEEP.slopes);
  for (const node of nodes.toReversed()) {
    for (const [i, operand] of node.operands.entries()) {
      raise(operand, needOf(node));
      if (!isLinearIn(node, i)) raise(operand, KEEP.distribution);
    }
  }
  return needOf;
}
