/** The cell in which each ray has stopped, by way of which it looks at the field. */

import type { Field, Integer, Mask } from '../../field/algebra.js';
import { float, integer, largest, select, truth } from '../../field/algebra.js';
import { count } from '../../field/kernel/counters.js';
import { spreadFrom } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import { variables } from '../../field/kernel/signature.js';
import { variable, when } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import type { Found } from './cache.js';
import { hasFlag, IDLE_SHIFT, LIVE_SHIFT } from './cell.js';
import { MOST_TERMS, VALUE } from './field.js';
import { NODE_WORDS, patchAt, quantumOf, roughnessOf } from './patch.js';
import type { SAMPLED } from './record.js';

/** A patch serves this many half sides from its centre, since a crossing may lie just outside the cell. */
const PATCH_REACH = 1.5;
/** A call is close within this many quanta of 0, and this many half sides of the ray's start. */
const CLOSE = { quanta: 4, halves: 0.7 };

export class Stop {
  private readonly cell = variables({
    center: Vector.all(0),
    half: float(1),
    slope: Vector.all(0),
    value: float(0),
    quantum: float(0),
    flags: integer(0),
  });
  private readonly words = Array.from({ length: NODE_WORDS }, () => variable(integer(0)));

  constructor(
    private readonly program: Program,
    private readonly shape: ReturnType<typeof SAMPLED.at>,
    private readonly axes: readonly number[],
  ) {}

  enter(lanes: Mask, found: Found, center: Vector, size: Field): void {
    const { slope, value, flags } = found;
    const quantum = quantumOf(roughnessOf(found, Vector.all(size)));
    this.cell.setWhere(lanes, { center, half: size.over(2), slope, value, quantum, flags });
    for (const [i, word] of found.nodeWords().entries()) this.words[i].setWhere(lanes, word);
  }

  idle(): Integer {
    return this.cell.get().flags.shiftRight(IDLE_SHIFT);
  }

  /**
   * The field at a probe that a ray reaches after `travelled`. The ray started on the true surface, which a patch misses by a
   * little. So a close call near the start is made again on the true field, or the surface would shadow itself.
   */
  probe(lanes: Mask, point: Vector, travelled: Field): Field {
    const value = variable(this.valueAt(lanes, point));
    const { half, quantum, flags } = this.cell.get();
    const isClose = lanes
      .and(this.isPatched(flags))
      .and(travelled.lessThan(half.times(CLOSE.halves)))
      .and(value.get().abs().lessThan(quantum.times(CLOSE.quanta)));
    when(isClose, () => value.setWhere(isClose, this.valueAt(isClose, point, truth(false))));
    return value.get();
  }

  private isPatched(flags: Integer): Mask {
    return this.shape.allowsRoughRoots.equals(1).and(hasFlag(flags, 2 ** LIVE_SHIFT).not());
  }

  /** Space where the field is NaN is empty. A ray that may be inside the shape needs the true field, to tell its side. */
  valueAt(lanes: Mask, point: Vector, mayPatch: Mask = truth(true)): Field {
    const { center, half, slope, value, quantum, flags } = this.cell.get();
    const { value: procedure, constants } = this.shape;
    count(this.program, 'marchingSteps', lanes);
    const offset = point.minus(center).times(half.reciprocal());
    const isPatched = lanes
      .and(mayPatch)
      .and(this.isPatched(flags))
      .and(largest(this.axes.map((axis) => offset.parts[axis].abs())).atMost(PATCH_REACH));
    const total = variable(float(0));
    when(isPatched, () => {
      const patch = patchAt(
        this.words.map((word) => word.get()),
        offset,
        this.axes,
      );
      total.setWhere(isPatched, value.plus(slope.dot(point.minus(center))).plus(patch.times(quantum)));
    });
    const live = isPatched.choose(
      flags.shiftRight(LIVE_SHIFT).and(2 ** MOST_TERMS - 1),
      lanes.choose(integer(-1), integer(0)),
    );
    const isLive = live.equals(0).not();
    when(isLive, () => {
      const position = point.map((part) => spreadFrom(isLive, part));
      total.set(total.get().plus(VALUE.call(procedure, { constants, position, idle: this.idle(), live }).value));
    });
    const result = total.get();
    return select(result.equals(result), result, 1);
  }
}
