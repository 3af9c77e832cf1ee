import type { Path } from '../../support/input-error.js';
import type { Value } from './value.js';

/** A value as a scene gives it: a number, an expression, a CSS colour, or a list of components. */
export type Formula = number | string | readonly (number | string)[];

export interface Definition {
  readonly formula: Formula;
  readonly path: Path;
  /** Set if the value was worked out elsewhere. The formula is then not read. */
  readonly value?: Value;
}
