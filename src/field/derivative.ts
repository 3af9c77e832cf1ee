/** Forward differentiation: a derivative is one more field, which shares its subexpressions with the original. */
import { capitalized } from '../support/names.js';
import { dot, type Field, float, type Mask, select, TINY } from './algebra.js';
import { applyCompound, type Compound } from './compound.js';
import { type Definition, type Output, outputOf } from './function.js';
import { type Arithmetic, type Node, named, walk } from './graph.js';
import { UNBOUNDED } from './interval.js';
import { type Block, sumInBlock } from './sum.js';
import { Vector } from './vector.js';

type Rule = (operands: readonly Field[], rates: readonly Field[], result: Field) => Field;

const RULES: Record<Arithmetic, Rule> = {
  add: (_, [rateA, rateB]) => rateA.plus(rateB),
  subtract: (_, [rateA, rateB]) => rateA.minus(rateB),
  multiply: ([a, b], [rateA, rateB]) => (a === b ? rateA.times(a.times(2)) : rateA.times(b).plus(rateB.times(a))),
  divide: ([, b], [rateA, rateB], result) => rateA.minus(rateB.times(result)).times(b.reciprocal()),
  negate: (_, [rate]) => rate.negate(),
  absolute: ([a], [rate]) => rate.times(select(a.lessThan(0), -1, 1)),
  minimum: ([a, b], [rateA, rateB]) => select(a.lessThan(b), rateA, rateB),
  maximum: ([a, b], [rateA, rateB]) => select(b.lessThan(a), rateA, rateB),
  floor: () => float(0),
  // The floors on divisors keep `sqrt(max(x, 0))` and its kin at a derivative of 0, not 0 × ∞, where they are flat.
  squareRoot: (_, [rate], result) => rate.times(float(0.5).over(result.max(TINY))),
  sine: ([a], [rate]) => rate.times(a.cos()),
  cosine: ([a], [rate]) => rate.times(a.sin().negate()),
  exponential: (_, [rate], result) => rate.times(result),
  logarithm: ([a], [rate]) => rate.over(a),
  power: ([base, exponent], rates, result) =>
    dot(rates, [exponent.times(result).over(base.max(TINY)), result.times(base.max(TINY).log())]),
  arctangent: ([y, x], [rateY, rateX]) =>
    rateY.times(x).minus(rateX.times(y)).over(x.squared().plus(y.squared()).max(TINY)),
  detach: () => float(0),
};

const ZERO = float(0);

/** Derivatives already found, for each variable. */
type Found = WeakMap<Node, Map<Node, Field>>;
const throughCalls: Found = new WeakMap();
const besideCalls: Found = new WeakMap();

function rateOf(node: Field, rates: Map<Node, Field>): Field {
  const rate = (operand: Node): Field => rates.get(operand) as Field;
  const operands = node.operands as readonly Field[];
  const operandRates = operands.map(rate);
  if (operandRates.every((operandRate) => operandRate.is(0))) return ZERO;
  switch (node.operation) {
    case 'select':
      return select(node.operands[0] as Mask, operandRates[1], operandRates[2]);
    case 'compound':
      return dot(operandRates, (node.detail as Compound).partials(operands, node));
    case 'sum':
      return sumInBlock(node.detail as Block, operandRates[0], operandRates[1]);
    case 'call':
      // Only a mark that some argument varies; each output applies the chain rule for itself.
      return node;
    case 'output': {
      const [call] = operands;
      const argumentRates = call.operands.slice(1).map(rate);
      const partials = argumentRates.map((_, parameter) =>
        outputOf(call, [...(node.detail as Output).path, parameter]),
      );
      return dot(argumentRates, partials);
    }
    default:
      return RULES[node.operation as Arithmetic](operands, operandRates, node);
  }
}

function differentiate(field: Field, variable: Field, found: Found): Field {
  const rates = found.get(variable) ?? new Map<Node, Field>([[variable, float(1)]]);
  found.set(variable, rates);
  const varies = (node: Node): boolean =>
    node.type === 'float' && node.operation !== 'detach' && (found === throughCalls || node.operation !== 'output');
  // A rate that is older than this call is some other value too, and is not named as a derivative.
  const { id: firstId } = float(0);
  const labelled = (rate: Field, { label }: Node): Field =>
    label && variable.label && rate.id > firstId ? named(`${label}By${capitalized(variable.label)}`, rate) : rate;
  walk(
    [field],
    (node) => rates.has(node),
    (node) => rates.set(node, varies(node) ? labelled(rateOf(node as Field, rates), node) : ZERO),
    (node) => (varies(node) ? node.operands : []),
  );
  return rates.get(field) as Field;
}

/** The derivative of `field` with respect to the input `variable`. */
export const derivative = (field: Field, variable: Field): Field => differentiate(field, variable, throughCalls);

export const gradient = (field: Field, position: Vector): Vector =>
  Vector.each((axis) => derivative(field, position.parts[axis]));

/** The gradient with the results of all calls, such as noises, held constant. */
export const gradientBesideCalls = (field: Field, position: Vector): Vector =>
  Vector.each((axis) => differentiate(field, position.parts[axis], besideCalls));

/**
 * `field`, which must depend on the inputs only through `steps`, none of which depends on another. Its derivative by
 * each step is then found once, and shared by those for x, y and z.
 */
export function through(steps: readonly Field[], field: Field): Field {
  const varying = [...new Set(steps)].filter((step) => !step.isConstant);
  if (field.isConstant) return field;
  const partials = (): Field[] => varying.map((step) => derivative(field, step));
  return applyCompound(
    { key: `through ${field.key}`, expand: () => field, partials, bounds: () => UNBOUNDED },
    varying,
  );
}

/** `field`, whose derivatives by `variables` are the `slopes` given, and are not worked out. It may depend on nothing else. */
export const withSlopes = (field: Field, variables: readonly Field[], slopes: () => Field[]): Field =>
  applyCompound(
    { key: `sloped ${field.key}`, expand: () => field, partials: slopes, bounds: () => UNBOUNDED },
    variables,
  );

/** The value of `field`, with the derivatives of `model`. */
export function varyingAs(model: Field, field: Field): Field {
  const partials = (): Field[] => [float(1), ZERO];
  return applyCompound({ key: 'varying as', expand: ([, value]) => value, partials, bounds: () => UNBOUNDED }, [
    model,
    field.detach(),
  ]);
}

/** The field that a call's `output` stands for, in terms of the function's parameters. */
export const bodyOf = (target: Definition, output: Output): Field =>
  output.path.reduce((field, parameter) => derivative(field, target.parameters[parameter]), target.body);
