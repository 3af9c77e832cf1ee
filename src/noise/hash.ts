/** Random numbers from other numbers. Values less than 2⁻¹⁶ apart may give the same one. */
import { type Field, float, type Integer, integer } from '../field/algebra.js';
import { applyCompound } from '../field/compound.js';
import { interval, lipschitzOfSteps } from '../field/interval.js';
import { GOLDEN_WORD, scramble, scrambleNumber } from './random.js';

const STEPS = 2 ** 16;
const FRACTION_BITS = 24;

/** From 0 to just under 1. */
export const fractionOf = (word: Integer): Field =>
  word
    .shiftRight(32 - FRACTION_BITS)
    .toFloat()
    .times(2 ** -FRACTION_BITS);

const startOf = (stream: number): number => Math.imul(stream + 1, GOLDEN_WORD);

function hashOfFields(values: readonly Field[], stream: number): Field {
  const word = values.reduce(
    (earlier, value) => {
      const steps = value.minus(value.floor()).times(STEPS).floor();
      return scramble(scramble(value.floor().toInteger().xor(earlier)).plus(steps.toInteger()));
    },
    integer(startOf(stream)),
  );
  return fractionOf(word);
}

/** The same as `hashOfFields`, which would not fold to a constant. */
function hashOfNumbers(values: readonly number[], stream: number): number {
  const word = values.map(Math.fround).reduce((earlier, value) => {
    const steps = Math.floor((value - Math.floor(value)) * STEPS);
    return scrambleNumber((scrambleNumber(Math.floor(value) ^ earlier) + steps) | 0);
  }, startOf(stream));
  return (word >>> (32 - FRACTION_BITS)) * 2 ** -FRACTION_BITS;
}

/** Each `stream` gives numbers that are independent of the others'. */
export function hashOf(values: readonly Field[], stream = 0): Field {
  if (values.every((value) => value.isConstant))
    return float(
      hashOfNumbers(
        values.map((value) => value.constant as number),
        stream,
      ),
    );
  return applyCompound(
    {
      key: `hash ${stream}`,
      expand: (operands) => hashOfFields(operands, stream),
      partials: (operands) => operands.map(() => float(0)),
      bounds: (operands) => ({
        ...interval(0, 1),
        lipschitz: lipschitzOfSteps(operands.map(({ lipschitz }) => lipschitz.equals(0)).reduce((a, b) => a.and(b))),
      }),
    },
    values,
  );
}
