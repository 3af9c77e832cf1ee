import type { Path } from '../../support/input-error.js';
import type { Value } from './value.js';

/** A value as a scene gives it: a number, an expression, a CSS colour, or a list of components. */
export type Formula = number | string | readonly (number | string)[];

/** Where a named thing is defined. */
export interface Housed {
  /** The included file that it is in, whose own names its expressions see. */
  readonly home?: string;
  /** The files that define its name in different ways. It can then be used only within them. */
  readonly rivals?: readonly string[];
}

export interface Definition extends Housed {
  readonly formula: Formula;
  readonly path: Path;
  /** Set if the value was worked out elsewhere. The formula is then not read. */
  readonly value?: Value;
}
