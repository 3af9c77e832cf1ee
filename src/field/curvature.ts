/**
 * A bound on a field's second derivative along a stretch of a line. A Lipschitz bound alone proves only tiny steps for
 * a ray that skims a surface. Where the field is smooth, this proves long ones.
 */

import { type Field, float, select, sum, TINY } from './algebra.js';
import type { Compound } from './compound.js';
import { length } from './compounds/norm.js';
import type { Verdict } from './domain.js';
import type { FieldFunction, Output } from './function.js';
import { type Arithmetic, type Node, walk } from './graph.js';
import { asBlend } from './idioms.js';
import {
  type Bounds,
  type Curved,
  chained,
  complementOf,
  containsZero,
  invertInterval,
  leastMagnitude,
  scaled,
} from './interval.js';

/** The shares of a noise's worst slope that an estimate takes for its slope and curvature, and for its range. */
export interface NoiseShares {
  readonly slope: number;
  readonly range: number;
  /** A noise's value at the other end of a stretch that is so short that the noise is taken to be straight along it. */
  otherEnd?(output: Field): Field;
}

function multiplied(a: Curved, b: Curved): Field {
  return sum([scaled(a.curvature, b), scaled(b.curvature, a), twisting(a, b)]);
}

const twisting = (a: Bounds, b: Bounds): Field =>
  a.lipschitz.isConstant || b.lipschitz.isConstant
    ? a.lipschitz.times(b.lipschitz).times(2)
    : select(a.lipschitz.min(b.lipschitz).equals(0), 0, a.lipschitz.times(b.lipschitz).times(2));

function blended([from, to, amount, difference]: readonly Curved[]): Field {
  return sum([
    scaled(from.curvature, complementOf(amount)),
    scaled(to.curvature, amount),
    scaled(amount.curvature, difference),
    twisting(amount, difference),
  ]);
}

function inverted(a: Curved): Curved {
  const most = leastMagnitude(a).reciprocal();
  return {
    ...invertInterval(a),
    lipschitz: a.lipschitz.times(most.squared()),
    curvature: chained(a, most.squared(), most.pow(3).times(2)),
  };
}

/** A crease has no bound, so the greater operand must be so throughout. */
const greater = (a: Curved, b: Curved, [aboveA, aboveB] = [a.curvature, b.curvature]): Field =>
  select(a.low.atLeast(b.high), aboveA, select(b.low.atLeast(a.high), aboveB, Infinity));

const RULES: Partial<Record<Arithmetic, (a: Curved, b: Curved) => Field>> = {
  add: (a, b) => a.curvature.plus(b.curvature),
  subtract: (a, b) => a.curvature.plus(b.curvature),
  negate: (a) => a.curvature,
  detach: (a) => a.curvature,
  multiply: multiplied,
  divide: (a, b) => multiplied(a, inverted(b)),
  absolute: (a) => select(containsZero(a), Infinity, a.curvature),
  maximum: (a, b) => greater(a, b),
  minimum: (a, b) => greater(a, b, [b.curvature, a.curvature]),
  sine: (a) => chained(a, float(1), float(1)),
  cosine: (a) => chained(a, float(1), float(1)),
  exponential: (a) => chained(a, a.high.exp(), a.high.exp()),
  squareRoot(a) {
    const first = float(0.5).over(a.low.max(0).sqrt());
    return chained(a, first, first.pow(3).times(2));
  },
};

function called(output: Node, values: readonly Curved[]): Field | undefined {
  const [call] = output.operands;
  const { groupOf, limits } = call.detail as FieldFunction;
  const { lipschitzBounds, curvature } = limits();
  if (!curvature || (output.detail as Output).path.length > 0 || !call.operands[0].constant) return undefined;
  const weighted = (part: 'lipschitz' | 'curvature'): Field[] =>
    lipschitzBounds.map((limit, group) =>
      length(values.filter((_, i) => groupOf[i] === group).map((value) => value[part])).times(limit),
    );
  const speed = length(weighted('lipschitz')).over(lipschitzBounds[0]);
  return weighted('curvature').reduce((total, term) => total.plus(term), speed.squared().times(curvature()));
}

/** However fine it is, an estimate lets a smooth noise stray half as far as a crease, so that it never passes for one. */
const mostForNoise = ({ lipschitz }: Bounds, span: Field): Field => lipschitz.times(float(2).over(span.max(TINY)));

export const isLinear = (node: Node): boolean =>
  node.operation === 'multiply'
    ? node.operands.some(({ isConstant }) => isConstant)
    : ['add', 'subtract', 'negate'].includes(node.operation) && !asBlend(node);

/**
 * `known` has the bounds of every node under `field`, whose inputs move at a steady rate. The result is infinite or NaN
 * where the field may have a crease, and absent if some part of it has no rule.
 *
 * Given the stretch's `span`, it is the field's bending instead: a curvature that explains how far the field can stray from
 * its chord, and its slope from the chord's. Any part strays no more than a curvature of 4 × its Lipschitz bound / span
 * allows. So a crease or a fine octave costs only its own Lipschitz bound, and the smooth parts cost next to nothing.
 * With `shares` it need explain only the first, so no part counts for more than its range.
 */
export function curvatureOf(
  field: Field,
  known: ReadonlyMap<Node, unknown>,
  span?: Field,
  shares?: NoiseShares,
): Field | undefined {
  const found = new Map<Node, Field | undefined>();
  const operandsOf = (node: Node): readonly Node[] =>
    node.operation === 'output' ? node.operands[0].operands.slice(1) : node.operands;
  const curvedAt = (node: Node): Curved => ({ ...(known.get(node) as Bounds), curvature: found.get(node) as Field });
  const bound = (node: Node): Field | undefined => {
    if (node.operation === 'input' || node.operation === 'constant') return float(0);
    if (shares && node.operation === 'select') {
      const { always, never } = known.get(node.operands[0]) as Verdict;
      const [ifTrue, ifFalse] = node.operands.slice(1).map((operand) => found.get(operand) as Field);
      return select(always, ifTrue, select(never, ifFalse, Infinity));
    }
    if (operandsOf(node).some((operand) => !found.get(operand))) return undefined;
    if (shares && span && node.operation === 'floor') {
      // A floor is within 1 of its operand, whose own course the samples show.
      const { low, high } = known.get(node) as Bounds;
      return select(low.equals(high), 0, curvedAt(node.operands[0]).curvature.plus(float(8).over(span.squared())));
    }
    const blend = asBlend(node);
    if (blend) return blended([blend.from, blend.to, blend.amount, blend.difference].map(curvedAt));
    const operands = operandsOf(node).map(curvedAt);
    if (node.operation === 'output') {
      const worst = called(node, operands);
      return shares && span ? worst?.times(shares.slope).min(mostForNoise(known.get(node) as Bounds, span)) : worst;
    }
    if (node.operation === 'compound') return (node.detail as Compound).curvature?.(operands);
    return RULES[node.operation as Arithmetic]?.(operands[0], operands[1]);
  };
  const capped = (node: Node, curvature: Field | undefined): Field | undefined => {
    if (!span || node.type !== 'float' || curvature?.is(0) || (curvature && isLinear(node))) return curvature;
    const { low, high, lipschitz } = known.get(node) as Bounds;
    const bySlope = lipschitz.times(float(4).over(span.max(TINY)));
    const most = shares ? high.minus(low).times(8).over(span.squared()).min(bySlope) : bySlope;
    return curvature ? most.min(curvature) : most;
  };
  walk(
    [field],
    (node) => found.has(node),
    (node) => found.set(node, capped(node, bound(node))),
    operandsOf,
  );
  return found.get(field);
}
