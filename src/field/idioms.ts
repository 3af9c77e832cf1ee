/** Common ways of writing a field whose bounds are far tighter as a whole than part by part. */
import { type Field, float } from './algebra.js';
import { isModulo, modulo } from './compounds/modulo.js';
import { ask } from './constants.js';
import type { Node } from './graph.js';
import type { Bounds } from './interval.js';

/** `from + amount × (to − from)`. Taken apart, `from` counts twice, even where the amount has switched it off. */
export interface Blend {
  readonly from: Node;
  readonly to: Node;
  readonly amount: Node;
  readonly difference: Node;
}

export function asBlend({ operation, operands: [from, product] }: Node): Blend | undefined {
  if (operation !== 'add' || product.operation !== 'multiply') return undefined;
  const [amount, difference] = product.operands;
  const isBlend = difference.operation === 'subtract' && difference.operands[1] === from;
  return isBlend ? { from, to: difference.operands[0], amount, difference } : undefined;
}

/** Repeated space. The node jumps from half a period to minus that, so its magnitude does not jump at all. */
interface Repetition {
  readonly value: Node;
  readonly period: Field;
  /** The node is 0 where the value is this share of a period. */
  readonly phase: number;
}

const isPositive = (period: Node): boolean => period.isConstant && ask([period], ([value]) => value > 0);

/** `mod(x, period) − period / 2`. */
function asCenteredModulo([remainder, half]: readonly Node[]): Repetition | undefined {
  if (!isModulo(remainder) || !half.isConstant) return undefined;
  const [value, period] = remainder.operands as Field[];
  return isPositive(period) && ask([period, half], ([whole, part]) => whole === 2 * part)
    ? { value, period, phase: 0.5 }
    : undefined;
}

/** `x − period × round(x / period)`. */
function asRounded([value, multiple]: readonly Node[]): Repetition | undefined {
  const factors = multiple.operation === 'multiply' ? multiple.operands : [multiple, float(1)];
  const rounded = factors.find(({ operation }) => operation === 'floor');
  const period = factors.find(isPositive) as Field | undefined;
  const isMatch = period && rounded?.operands[0] === (value as Field).over(period).plus(0.5);
  return isMatch ? { value, period, phase: 0 } : undefined;
}

/** Bounds on the magnitude of `node`, if it repeats space. */
export function foldedBounds(node: Node, boundsOf: (node: Node) => Bounds): Bounds | undefined {
  const found = node.operation === 'subtract' && (asCenteredModulo(node.operands) ?? asRounded(node.operands));
  if (!found) return undefined;
  const { low, high, lipschitz } = boundsOf(found.value);
  const half = found.period.over(2);
  const middle = low
    .plus(high)
    .over(2)
    .plus(found.period.times(0.5 - found.phase));
  const magnitude = modulo(middle, found.period).minus(half).abs();
  const reach = high.minus(low).over(2);
  return { low: float(0).max(magnitude.minus(reach)), high: half.min(magnitude.plus(reach)), lipschitz };
}
