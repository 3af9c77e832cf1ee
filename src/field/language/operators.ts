import { InputError } from '../../support/input-error.js';
import { arithmetic, type Field, Mask } from '../algebra.js';
import { modulo } from '../compounds/modulo.js';
import { componentwise, conditionOf, floatOf, numbersOf, typeName, type Value } from './value.js';

type Binary = (left: Value, right: Value) => Value;

const numeric =
  (operate: (a: Field, b: Field) => Field): Binary =>
  (left, right) =>
    componentwise([left, right], operate);

const ordering =
  (compare: (a: Field, b: Field) => Mask): Binary =>
  (left, right) =>
    compare(floatOf(left, 'each side'), floatOf(right, 'each side'));

const logical =
  (combine: (a: Mask, b: Mask) => Mask): Binary =>
  (left, right) =>
    combine(conditionOf(left, 'each side'), conditionOf(right, 'each side'));

const equal = (left: Value, right: Value): Mask =>
  componentwise([left, right], (a, b) => a.minus(b))
    .map((difference) => difference.equals(0))
    .reduce((all, next) => all.and(next));

/** The algebra folds x × 0 to 0. A user's NaN or infinity must survive that, to be reported. */
const multiply = (a: Field, b: Field): Field =>
  a.constant === 0 || b.constant === 0 ? arithmetic('multiply', a, b) : a.times(b);

const BINARY = new Map<string, Binary>([
  ['+', numeric((a, b) => a.plus(b))],
  ['-', numeric((a, b) => a.minus(b))],
  ['*', numeric(multiply)],
  ['/', numeric((a, b) => a.over(b))],
  ['%', numeric(modulo)],
  ['<', ordering((a, b) => a.lessThan(b))],
  ['<=', ordering((a, b) => a.atMost(b))],
  ['>', ordering((a, b) => a.greaterThan(b))],
  ['>=', ordering((a, b) => a.atLeast(b))],
  ['==', equal],
  ['!=', (left, right) => equal(left, right).not()],
  ['&&', logical((a, b) => a.and(b))],
  ['||', logical((a, b) => a.or(b))],
]);

function unknownOperator(operator: string): InputError {
  const remedy =
    operator === '^' || operator === '**'
      ? 'For a power, write pow(x, y).'
      : `The operators are ${[...BINARY.keys()].join(' ')} ! and ?:`;
  return new InputError(`there is no such operator. ${remedy}`);
}

export function applyBinary(operator: string, left: Value, right: Value): Value {
  const operate = BINARY.get(operator);
  if (!operate) throw unknownOperator(operator);
  return operate(left, right);
}

export function applyUnary(operator: string, value: Value): Value {
  if (operator === '!') return conditionOf(value, 'its operand').not();
  if (operator === '-') return numbersOf(value).map((part) => part.negate());
  if (operator === '+') return numbersOf(value);
  throw unknownOperator(operator);
}

export function applyChoice(test: Value, ifTrue: Value, ifFalse: Value): Value {
  const condition = conditionOf(test, 'the part before it');
  if (ifTrue instanceof Mask && ifFalse instanceof Mask) return condition.and(ifTrue).or(condition.not().and(ifFalse));
  return componentwise([ifTrue, ifFalse], (a, b) => condition.choose(a, b));
}

const COMPONENT_NAMES = ['xyzw', 'rgba', 'stpq'];

export function applySwizzle(value: Value, typed: string): Value {
  const parts = numbersOf(value);
  const letters = [...typed.toLowerCase()];
  const available = COMPONENT_NAMES.map((names) => names.slice(0, parts.length));
  const names = available.find((candidates) => letters.every((letter) => candidates.includes(letter)));
  if (names && letters.length <= 4) return letters.map((letter) => parts[names.indexOf(letter)]);
  throw new InputError(
    `${typeName(value)} has no such component. Use up to four of ${available[0]}, or of ${available[1]}.`,
  );
}

export function applyIndex(value: Value, index: Value): Value {
  const parts = numbersOf(value);
  const part = parts[floatOf(index, 'the index').constant ?? -1];
  if (!part) throw new InputError(`the index must be a whole constant from 0 to ${parts.length - 1}.`);
  return [part];
}
