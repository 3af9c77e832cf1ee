/**
 * What filtering must keep of each noise in a field. Fading an octave to its mean is right only where the result is
 * linear in it. Before a threshold, a ramp or a power it would change the picture's brightness.
 */
import type { Field } from '../../field/algebra.js';
import { ask, isSame } from '../../field/constants.js';
import { type Node, type Operation, reachable } from '../../field/graph.js';
import { octavesOf } from '../fractals.js';
import { ratesOf } from '../noise-space.js';
import { type Pending, pendingAt, typicalRangeOf } from './pending.js';

/** What filtering must keep of a noise. Each level includes those before it. */
export const KEEP = { mean: 0, distribution: 1, slopes: 2 } as const;
export type Keep = (typeof KEEP)[keyof typeof KEEP];

/** The fields of one material or picture, by what is done with them. */
export interface Uses {
  /** The fields that the result is linear in. */
  readonly linear?: readonly Field[];
  /** The colours, which it is linear in once they are clamped at 0, and which multiply what the other fields give. */
  readonly clamped?: readonly Field[];
  readonly nonlinear?: readonly Field[];
  /** The heights, whose gradients the result depends on. */
  readonly heights?: readonly Field[];
}

const SUMS: readonly Operation[] = ['add', 'subtract', 'negate', 'detach'];

/** Which operands of `node` it is linear in, so long as each is independent of the others. */
function isLinearIn({ operation }: Node, operand: number): boolean {
  if (operation === 'divide') return operand === 0;
  if (operation === 'select') return operand > 0;
  return operation === 'multiply' || SUMS.includes(operation);
}

const sumsUnder = (fields: readonly Field[]): Node[] => [...reachable(fields)].filter(pendingAt);

/** The factors of `field` that often change sign. A clamp at 0 is linear in all its other factors. */
function factorsCrossingZero(field: Field): Field[] {
  const isProduct = (node: Node): boolean => node.operation === 'multiply';
  const factors = [...reachable([field], (node) => (isProduct(node) ? node.operands : []))] as Field[];
  return factors.filter((factor) => {
    if (isProduct(factor) || sumsUnder([factor]).length === 0) return false;
    const { low, high } = typicalRangeOf(factor);
    return ask([low, high], ([least, greatest]) => !(least >= 0 || greatest <= 0));
  });
}

type Rates = ReturnType<typeof ratesOf>;

const mayMatch = (first: Rates, second: Rates): boolean =>
  !first || !second || (first.length === second.length && first.every((rate, i) => isSame(rate, second[i])));

/** Two sums are taken to be independent if their seeds differ, or if no octave of one has the scale of the other's. */
function correlations(): (first: Node, second: Node) => boolean {
  const known = new Map<Node, Rates[]>();
  const octaveRatesOf = (node: Node): Rates[] => {
    const pending = pendingAt(node) as Pending;
    const fractal = pending.fractalOn(node.operands);
    const rates =
      known.get(node) ?? octavesOf(fractal).map(({ scale }) => ratesOf(fractal.argument, pending.site.position, scale));
    known.set(node, rates);
    return rates;
  };
  const seedOf = (node: Node): string => `${pendingAt(node)?.kind.noise.recipe.seed}`;
  return (first, second) =>
    seedOf(first) === seedOf(second) &&
    octaveRatesOf(first).some((own) => octaveRatesOf(second).some((other) => mayMatch(own, other)));
}

/** The pending sums that are multiplied by, or chosen by, something that follows the same noise. */
function entangled(nodes: readonly Node[]): Set<Node> {
  const found = new Set<Node>();
  const mayCorrelate = correlations();
  const under = new Map<Node, readonly Node[]>();
  for (const node of nodes) {
    const lists = node.operands.map((operand) => under.get(operand) as readonly Node[]);
    const filled = [...lists, pendingAt(node) ? [node] : []].filter((list) => list.length > 0);
    under.set(node, filled.length === 1 ? filled[0] : [...new Set(filled.flat())]);
    if (!['multiply', 'divide', 'select'].includes(node.operation)) continue;
    for (const first of lists[0]) {
      const partners = lists.slice(1).flatMap((list) => list.filter((second) => mayCorrelate(first, second)));
      if (partners.length > 0) for (const sum of [first, ...partners]) found.add(sum);
    }
  }
  return found;
}

/** Light is the product of a colour and of what the other fields do, so a colour that follows their noise is entangled too. */
function entangledByShading(colors: readonly Field[], others: readonly Field[]): Node[] {
  const theirs = sumsUnder(others);
  const mayCorrelate = correlations();
  return sumsUnder(colors).filter((own) => theirs.some((other) => mayCorrelate(own, other)));
}

/** What must be kept of each node under the fields. */
export function needsOf({ linear = [], clamped = [], nonlinear = [], heights = [] }: Uses): (node: Node) => Keep {
  const nodes = [...reachable([...linear, ...clamped, ...nonlinear, ...heights])];
  const needs = new Map<Node, Keep>();
  const needOf = (node: Node): Keep => needs.get(node) ?? KEEP.mean;
  const raise = (node: Node, need: Keep): unknown => needs.set(node, Math.max(need, needOf(node)) as Keep);
  for (const node of [
    ...nonlinear,
    ...clamped.flatMap(factorsCrossingZero),
    ...entangled(nodes),
    ...entangledByShading(clamped, [...nonlinear, ...heights]),
  ])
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
