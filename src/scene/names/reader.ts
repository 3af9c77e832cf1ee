import type { Field } from '../../field/algebra.js';
import { compileFloat64 } from '../../field/backend/float64.js';
import type { Formula } from '../../field/language/definition.js';
import type { Environment } from '../../field/language/environment.js';
import { floatOf, numbersOf, sized, type Value } from '../../field/language/value.js';
import { type Triple, Vector } from '../../field/vector.js';
import { callingFrom } from '../../support/calls.js';
import { at, InputError, type Path } from '../../support/input-error.js';
import { triple } from '../../support/schemas.js';

/** Reads the scene's values in one kind of place. Each fault is blamed on the `path` given. */
export class Reader {
  constructor(private readonly environment: Environment) {}

  value(formula: Formula, path: Path): Value {
    return callingFrom(path, () => this.environment.evaluate(formula));
  }

  scalar(formula: Formula, path: Path): Field {
    return at(path, () => floatOf(this.value(formula, path), 'the value'));
  }

  /** A float is a grey. */
  color(formula: Formula, path: Path): Vector {
    return at(path, () => {
      const parts = numbersOf(this.value(formula, path));
      return parts.length === 1 ? Vector.all(parts[0]) : Vector.of(sized(parts, 3, 'a colour that is not a float'));
    });
  }

  /** A colour that must be the same everywhere, with each part kept from 0 to 1. */
  share(formula: Formula, path: Path, remedy: string): Triple {
    const parts = this.color(formula, path).parts.map((part) => part.constant ?? Number.NaN);
    if (parts.some(Number.isNaN)) throw new InputError(`this colour must be a constant. ${remedy}`, { path });
    return triple((channel) => Math.min(1, Math.max(0, parts[channel])));
  }

  /** Evaluates a formula to numbers. The reader must be one that has no `p` and no `n`. */
  numbers(formula: Formula, path: Path): number[] {
    const parts = at(path, () => numbersOf(this.value(formula, path)));
    if (parts.every((part) => part.isConstant)) return parts.map((part) => part.constant as number);
    const { evaluate, results } = compileFloat64([], parts);
    const first = evaluate();
    return parts.map((_, i) => (i === 0 ? first : results[i]));
  }

  /** Evaluates a `let` name, so that its faults are found even if nothing uses it. */
  touch(name: string): void {
    this.environment.lookUp(name);
  }

  defines(name: string): boolean {
    return this.environment.defines(name);
  }

  /** A reader in which these built-in variables, such as `p` or `index`, have other values. */
  with(variables: Readonly<Record<string, () => Value>>): Reader {
    return new Reader(this.environment.with(variables));
  }
}
