import { type Field, float } from '../algebra.js';
import type { Compound } from '../compound.js';

/**
 * A compound whose last operand is a constant power, for which `make` gives the rules over the other operands. As an
 * operand, the power may differ between shapes that share their code.
 */
export function powered(key: string, make: (power: Field) => Omit<Compound, 'key'>): Compound {
  const split = <T>(operands: readonly T[]): [others: T[], power: T] => [
    operands.slice(0, -1),
    operands[operands.length - 1],
  ];
  return {
    key,
    expand(operands) {
      const [values, power] = split(operands);
      return make(power).expand(values);
    },
    partials(operands, result) {
      const [values, power] = split(operands);
      return [...make(power).partials(values, result), float(0)];
    },
    bounds(operands) {
      const [values, power] = split(operands);
      return make(power.low).bounds(values);
    },
    curvature(operands) {
      const [values, power] = split(operands);
      return make(power.low).curvature?.(values);
    },
  };
}
