/** How the meshing kernels look at one field. */

import type { Field, Mask } from '../../field/algebra.js';
import { type Integer, integer } from '../../field/algebra.js';
import { gradient } from '../../field/derivative.js';
import { ConstantBuffer } from '../../field/kernel/constant-buffer.js';
import { uniform } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import type { OutputsOf, Values } from '../../field/kernel/signature.js';
import { Signature } from '../../field/kernel/signature.js';
import { bind } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import type { Vector } from '../../field/vector.js';
import { type FIELD_KINDS, proceduresFor, SLOPE, strayOf, VALUE } from '../sampled/field.js';
import { WIRE_SHARE } from '../sampled/sample-cell.js';

/**
 * The field at the centre of a box, and whether its bounds let the box hold any of the `other` side from the centre's. It is
 * `doubtful` if they let it hold more than one plain sheet of surface, and `broken` if the field may jump or be NaN in it.
 */
const LOOK = new Signature(
  { position: 'vector', half: 'vector' },
  { value: 'float', gradient: 'vector', mayHoldOther: 'mask', isDoubtful: 'mask', isBroken: 'mask' },
);

/** A field is negative inside. Where it is NaN, space is empty. */
export const isInside = (value: Field): Mask => value.lessThan(0);

export class Looks {
  /** For sampling cells. */
  readonly slots: Values<typeof FIELD_KINDS>;
  private readonly procedures: ReturnType<typeof proceduresFor>;
  private readonly look: Procedure;

  constructor(program: Program, field: Field, position: Vector) {
    this.procedures = proceduresFor(program, field, position, new ConstantBuffer(false));
    const [terms, stray] = [this.procedures.terms, this.procedures.stray].map((own) => uniform(program.slotOf(own)));
    this.slots = { terms, stray, constants: uniform(0) };
    this.look = LOOK.define('look', ({ half, ...inputs }) => {
      bind(position.parts, inputs.position.parts);
      const { low, high, stray, change, isUndefined } = strayOf(field, position, half);
      const slope = gradient(field, position);
      const isBroken = change.lessThan(Infinity).not();
      return {
        value: field,
        gradient: slope,
        mayHoldOther: isInside(field).choose(isInside(high).not().or(isBroken), low.atLeast(0).or(isUndefined).not()),
        isDoubtful: stray.atMost(slope.times(half).length().times(WIRE_SHARE)).not(),
        isBroken,
      };
    });
  }

  valueAt(position: Vector, idle: Integer = integer(0)): Field {
    return VALUE.call(this.procedures.value, { constants: uniform(0), position, idle, live: integer(-1) }).value;
  }

  slopeAt(position: Vector): OutputsOf<typeof SLOPE> {
    return SLOPE.call(this.procedures.slope, { constants: uniform(0), position, idle: integer(0) });
  }

  around(position: Vector, half: Vector): OutputsOf<typeof LOOK> {
    return LOOK.call(this.look, { position, half });
  }
}
