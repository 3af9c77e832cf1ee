/**
 * Interval and Lipschitz bounds on a field along a stretch of a line. They are fields themselves, so one set of rules
 * gives numbers for a whole box while compiling, and code for each step of a ray while rendering.
 */

import { complement, type Field, float, type Mask, select, sum, TINY, truth } from './algebra.js';
import type { Compound } from './compound.js';
import { length } from './compounds/norm.js';
import type { NoiseShares } from './curvature.js';
import { curvatureOf } from './curvature.js';
import { DEFINED, either, undefinedOf, type Verdict } from './domain.js';
import type { FieldFunction, Output } from './function.js';
import { type Arithmetic, type Node, walk } from './graph.js';
import { asBlend, type Blend, foldedBounds } from './idioms.js';
import {
  type Bounds,
  complementOf,
  containsZero,
  greatestMagnitude,
  hull,
  type Interval,
  interval,
  invertInterval,
  leastMagnitude,
  lipschitzOfSteps,
  multiplyIntervals,
  scaled,
} from './interval.js';

const rising = (a: Interval, change: (end: Field) => Field): Interval => interval(change(a.low), change(a.high));
/** Bounds hold only where a field is defined. */
const nonNegative = (a: Interval): Interval => rising(a, (end) => end.max(0));
const negated = (a: Bounds): Bounds => ({ low: a.high.negate(), high: a.low.negate(), lipschitz: a.lipschitz });
const added = (a: Bounds, b: Bounds): Bounds => ({
  low: a.low.plus(b.low),
  high: a.high.plus(b.high),
  lipschitz: a.lipschitz.plus(b.lipschitz),
});

function multiplied(a: Bounds, b: Bounds): Bounds {
  const lipschitz = scaled(a.lipschitz, b).plus(scaled(b.lipschitz, a));
  if (a !== b) return { ...multiplyIntervals(a, b), lipschitz };
  return { low: leastMagnitude(a).squared(), high: greatestMagnitude(a).squared(), lipschitz };
}

/** A blend is linear in each of its parts, so its extremes are at the corners. */
function blended({ from, to, amount, difference }: Blend, boundsOf: (node: Node) => Bounds): Bounds {
  const [first, second, share] = [from, to, amount].map(boundsOf);
  const ends = [share.low, share.high].map((end) => {
    const rest = multiplyIntervals(first, interval(complement(end), complement(end)));
    const own = multiplyIntervals(second, interval(end, end));
    return interval(rest.low.plus(own.low), rest.high.plus(own.high));
  });
  const lipschitz = sum([
    scaled(first.lipschitz, complementOf(share)),
    scaled(second.lipschitz, share),
    scaled(share.lipschitz, boundsOf(difference)),
  ]);
  return { ...hull(ends.flatMap(({ low, high }) => [low, high])), lipschitz };
}

function ignoresSigns({ operation, operands, detail }: Node): boolean {
  if (operation === 'multiply') return operands[0] === operands[1];
  return operation === 'absolute' || (operation === 'compound' && (detail as Compound).ignoresSigns === true);
}

function lesser(a: Bounds, b: Bounds): Bounds {
  const lipschitz = select(
    a.high.lessThan(b.low),
    a.lipschitz,
    select(b.high.lessThan(a.low), b.lipschitz, a.lipschitz.max(b.lipschitz)),
  );
  return { low: a.low.min(b.low), high: a.high.min(b.high), lipschitz };
}

/** Bounds on a sine wave that peaks at `peak`. */
function wave(a: Bounds, peak: number, value: (angle: Field) => Field): Bounds {
  const turns = (end: Field, phase: number): Field => end.minus(phase).over(2 * Math.PI);
  const misses = (phase: number): Mask => turns(a.high, phase).floor().lessThan(turns(a.low, phase));
  const first = value(a.low);
  const last = value(a.high);
  return {
    low: select(misses(peak + Math.PI), first.min(last), -1),
    high: select(misses(peak), first.max(last), 1),
    lipschitz: a.lipschitz,
  };
}

/** A power is monotonic in both base and exponent, so its extremes are at the corners. */
function powerRange(base: Interval, exponent: Interval): Interval {
  return hull([base.low, base.high].flatMap((end) => [end.pow(exponent.low), end.pow(exponent.high)]));
}

const RULES: Record<Arithmetic, (a: Bounds, b: Bounds) => Bounds> = {
  add: added,
  subtract: (a, b) => added(a, negated(b)),
  multiply: multiplied,
  divide: (a, b) =>
    multiplied(a, { ...invertInterval(b), lipschitz: b.lipschitz.times(leastMagnitude(b).squared().reciprocal()) }),
  negate: negated,
  absolute: (a) => ({ low: leastMagnitude(a), high: greatestMagnitude(a), lipschitz: a.lipschitz }),
  minimum: lesser,
  maximum: (a, b) => negated(lesser(negated(a), negated(b))),
  floor(a) {
    const { low, high } = rising(a, (end) => end.floor());
    return { low, high, lipschitz: lipschitzOfSteps(low.equals(high)) };
  },
  squareRoot(a) {
    const { low, high } = rising(nonNegative(a), (end) => end.sqrt());
    return { low, high, lipschitz: a.lipschitz.times(float(0.5).over(low)) };
  },
  sine: (a) => wave(a, Math.PI / 2, (angle) => angle.sin()),
  cosine: (a) => wave(a, 0, (angle) => angle.cos()),
  exponential: (a) => ({ ...rising(a, (end) => end.exp()), lipschitz: a.lipschitz.times(a.high.exp()) }),
  logarithm: (a) => ({ ...rising(nonNegative(a), (end) => end.log()), lipschitz: a.lipschitz.over(a.low.max(0)) }),
  power(a, exponent) {
    const base = nonNegative(a);
    const range = powerRange(base, exponent);
    const lowered = rising(exponent, (end) => end.minus(1));
    const byBase = greatestMagnitude(exponent).times(powerRange(base, lowered).high);
    const byExponent = range.high.times(greatestMagnitude(rising(base, (end) => end.log())));
    return { ...range, lipschitz: a.lipschitz.times(byBase).plus(exponent.lipschitz.times(byExponent)) };
  },
  arctangent(y, x) {
    const missesCut = containsZero(y).and(x.low.lessThan(0)).not();
    const corners = hull([y.low, y.high].flatMap((end) => [end.atan2(x.low), end.atan2(x.high)]));
    const turning = length([y.lipschitz, x.lipschitz]).over(length([leastMagnitude(y), leastMagnitude(x)]));
    return {
      low: select(missesCut, corners.low, -Math.PI),
      high: select(missesCut, corners.high, Math.PI),
      lipschitz: turning.plus(lipschitzOfSteps(missesCut)),
    };
  },
  detach: (a) => a,
};

function judge(node: Node, operands: readonly (Bounds | Verdict)[]): Verdict {
  const [a, b] = operands as readonly Bounds[];
  const [first, second] = operands as readonly Verdict[];
  switch (node.operation) {
    case 'constant':
      return { always: node as Mask, never: (node as Mask).not() };
    case 'less':
      return { always: a.high.lessThan(b.low), never: a.low.atLeast(b.high) };
    case 'lessOrEqual':
      return { always: a.high.atMost(b.low), never: a.low.greaterThan(b.high) };
    case 'equal':
      return {
        always: a.high.atMost(b.low).and(b.high.atMost(a.low)),
        never: a.high.lessThan(b.low).or(b.high.lessThan(a.low)),
      };
    case 'and':
      return { always: first.always.and(second.always), never: first.never.or(second.never) };
    case 'or':
      return { always: first.always.or(second.always), never: first.never.and(second.never) };
    case 'not':
      return { always: first.never, never: first.always };
    default:
      return { always: truth(false), never: truth(false) };
  }
}

function chosen({ always, never }: Verdict, a: Bounds, b: Bounds): Bounds {
  const pick = (part: keyof Bounds, undecided: Field): Field =>
    select(always, a[part], select(never, b[part], undecided));
  return {
    low: pick('low', a.low.min(b.low)),
    high: pick('high', a.high.max(b.high)),
    lipschitz: pick('lipschitz', float(Infinity)),
  };
}

function called(output: Field, values: readonly Bounds[], span: Field | undefined, shares: NoiseShares): Bounds {
  const { groupSizes, groupOf, limits } = output.operands[0].detail as FieldFunction;
  const { likelyMagnitude, lipschitzBounds, curvature } = limits();
  const magnitude = (span && likelyMagnitude) ?? limits().magnitude;
  const { path } = output.detail as Output;
  if (path.length > 0) {
    const steepest = path.length === 1 ? lipschitzBounds[groupOf[path[0]]] : Infinity;
    // A bound on every second derivative along a line also bounds how fast each first derivative changes.
    const bend = path.length === 1 && groupSizes.length === 1 ? curvature?.() : undefined;
    const speed = length(values.map((value) => value.lipschitz));
    return { ...interval(-steepest, steepest), lipschitz: bend === undefined ? float(Infinity) : speed.times(bend) };
  }
  const speeds = values.map((value) => value.lipschitz);
  const lipschitz = sum(
    lipschitzBounds.map((limit, group) => length(speeds.filter((_, i) => groupOf[i] === group)).times(limit)),
  );
  if (!span || span.is(Infinity)) return { ...interval(-magnitude, magnitude), lipschitz };
  const other = shares.otherEnd?.(output);
  if (other) {
    const chord = other.minus(output).abs().over(span.max(TINY));
    return { low: output.min(other), high: output.max(other), lipschitz: chord };
  }
  const reach = lipschitz.times(span).times(shares.range);
  const range = interval(float(-magnitude).max(output.minus(reach)), float(magnitude).min(output.plus(reach)));
  return { ...range, lipschitz: lipschitz.times(shares.slope) };
}

/**
 * Bounds on `field`, given those of its inputs. A bound that is NaN says nothing, so compare with that in mind.
 * If the inputs' own values are a point on the stretch and none of it is further than `span` from that point,
 * passing `span` tightens the range of each noise around its value there. With `shares` they are estimates, and no proof.
 */
export function boundsOf(
  field: Field,
  inputs: ReadonlyMap<Field, Bounds>,
  span?: Field,
  shares?: NoiseShares,
): Bounds & {
  readonly isUndefined: Verdict;
  curvature(): Field | undefined;
  bending(): Field;
  of(part: Node): Bounds;
} {
  const known = new Map<Node, Bounds | Verdict>(inputs);
  const undefineds = new Map<Node, Verdict>();
  const isUndefined = (node: Node): Verdict => undefineds.get(node) ?? DEFINED;
  const boundsAt = (node: Node): Bounds => known.get(node) as Bounds;
  const magnitudes = new Map<Node, Bounds>();
  const magnitudeAt = (node: Node): Bounds => {
    if (!magnitudes.has(node)) magnitudes.set(node, foldedBounds(node, boundsAt) ?? boundsAt(node));
    return magnitudes.get(node) as Bounds;
  };
  const bound = (node: Node): Bounds | Verdict => {
    let operands = node.operands.map(boundsAt);
    if (node.type === 'mask') {
      const { always, never } = judge(node, operands);
      // No comparison with NaN holds.
      const sides = node.operands.map(isUndefined).reduce(either, DEFINED);
      return { always: always.and(sides.never), never: never.or(sides.always) };
    }
    undefineds.set(node, undefinedOf(node, operands, node.operands.map(isUndefined)));
    const blend = asBlend(node);
    if (blend) return blended(blend, boundsAt);
    if (ignoresSigns(node)) operands = node.operands.map(magnitudeAt);
    switch (node.operation) {
      case 'minimum':
      case 'maximum': {
        const defined = RULES[node.operation](operands[0], operands[1]);
        return chosen(isUndefined(node.operands[1]), operands[0], defined);
      }
      case 'constant':
        return { low: node as Field, high: node as Field, lipschitz: float(0) };
      case 'select':
        return chosen(known.get(node.operands[0]) as Verdict, operands[1], operands[2]);
      case 'compound':
        return (node.detail as Compound).bounds(operands);
      case 'call':
        // A call has no value of its own; its outputs read the bounds of its arguments.
        return operands[0];
      case 'output': {
        const values = node.operands[0].operands.slice(1).map((value) => known.get(value) as Bounds);
        return called(node as Field, values, span, shares ?? { slope: 1, range: 1 });
      }
      default:
        return RULES[node.operation as Arithmetic](operands[0], operands[1]);
    }
  };
  walk(
    [field],
    (node) => known.has(node),
    (node) => known.set(node, bound(node)),
  );
  return {
    ...(known.get(field) as Bounds),
    of: boundsAt,
    isUndefined: isUndefined(field),
    curvature: () => curvatureOf(field, known),
    bending: () => curvatureOf(field, known, span, shares) ?? float(Infinity),
  };
}
