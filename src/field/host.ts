/** A field whose values come from a JavaScript function. Code that calls one can run only on the thread that has it. */

import { lazy } from '../support/lazy.js';
import { Field } from './algebra.js';
import type { Compound } from './compound.js';
import { intern, uniqueKey } from './graph.js';
import { type Bounds, UNBOUNDED } from './interval.js';

export type HostFunction = (...values: number[]) => number;

/** The step of a central difference. It is long enough for a function that rounds to float32 inside. */
const STEP = 2 ** -10;

function differenced(evaluate: HostFunction, parameter: number): HostFunction {
  return (...values) => {
    values[parameter] += STEP;
    const ahead = evaluate(...values);
    values[parameter] -= 2 * STEP;
    return (ahead - evaluate(...values)) / (2 * STEP);
  };
}

/** Nothing is known of its bounds, so it belongs in a `FieldFunction` that states them. */
export class HostCall implements Compound {
  readonly key: string = uniqueKey();
  private readonly derivatives = lazy(() =>
    Array.from({ length: this.arity }, (_, i) => new HostCall(differenced(this.evaluate, i), this.arity)),
  );

  constructor(
    readonly evaluate: HostFunction,
    readonly arity: number,
  ) {}

  on(operands: readonly Field[]): Field {
    return intern(Field, 'compound', operands, this);
  }

  expand(operands: readonly Field[]): Field {
    return intern(Field, 'host', operands, this);
  }

  partials(operands: readonly Field[]): Field[] {
    return this.derivatives().map((derivative) => derivative.on(operands));
  }

  bounds(): Bounds {
    return UNBOUNDED;
  }
}
