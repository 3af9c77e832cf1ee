/** A union, an intersection or a difference that has a mesh among its parts. All of it is placed in one space. */
import type { Field } from '../../field/algebra.js';
import type { Path } from '../../support/input-error.js';
import type { Box } from '../box.js';
import type { CombinationName } from '../shapes/combine.js';
import type { Shape } from '../shapes/shape.js';
import type { Transform } from '../transform.js';

interface Placed {
  readonly path: Path;
  /** It is absent for an endless one. */
  readonly bounds?: Box;
}

export interface Leaf extends Placed {
  readonly shape: Shape;
  readonly transform: Transform;
  /** A mesh's displacement, and a solid's label at each place. */
  readonly displacement?: Field;
  readonly label?: Field;
  /** The whole's label for each of its own. */
  readonly labels: readonly number[];
}

/** What the faces of a cut take from the surface beside them. With the `look` goes the `piece`. */
export type Inheritance = 'look' | 'piece';

export interface Branch extends Placed {
  readonly kind: CombinationName;
  readonly parts: readonly { readonly operand: Operand; readonly inherits?: Inheritance }[];
}

export type Operand = Leaf | Branch;
