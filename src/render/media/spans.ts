/**
 * Bounds on the density along short spans of a ray. In a steep cell, whose own bounds would cost too many null collisions,
 * a span shrinks until its bounds are tight and grows again after. So a thin, dense sheet keeps its depth on any grid.
 */
import { type Field, float, type Mask, select } from '../../field/algebra.js';
import { variables } from '../../field/kernel/signature.js';
import { exitUnless, loop, variable, when } from '../../field/kernel/statements.js';
import type { Vector } from '../../field/vector.js';
import type { Block } from './grid.js';
import { GREATEST_DENSITY } from './majorants.js';
import { RANGE, type VolumeRecord } from './volume.js';

/** A span's residual is at most this optical depth. The shortest span's is cut to it. */
const MOST_DEPTH = 8;
/** The shortest span, as a share of the ray's coordinates. Float32 can still take that many steps across it. */
const SHORTEST = 2 ** -17;
const FACTOR = { growing: 2, shrinking: 0.25 };

/** The ray is in object space, and is `length` long. */
interface Ray {
  readonly origin: Vector;
  readonly direction: Vector;
  readonly length: Field;
}

export class Spans {
  private readonly span = variables({ least: float(0), residual: float(0), end: float(0) });
  private readonly trial = variable(float(Infinity));

  constructor(
    private readonly volume: VolumeRecord,
    private readonly ray: Ray,
  ) {}

  /** The span at `distance` in the `lanes` whose block is steep, and otherwise the block itself. */
  narrow(block: Block, distance: Field, lanes: Mask): Block {
    const isSteep = block.residual.equals(Infinity);
    const limit = block.exit.min(this.ray.length);
    const isSpent = lanes.and(isSteep).and(distance.atLeast(this.span.get().end));
    when(isSpent, () => this.renew(isSpent, distance, limit));
    const { least, residual, end } = this.span.get();
    const endsFirst = isSteep.and(end.lessThan(limit));
    return {
      least: select(isSteep, least, block.least),
      residual: select(isSteep, residual, block.residual),
      exit: select(endsFirst, end, block.exit),
      leave: (leaving) => {
        // Rounding may stop a ray just short of the end.
        this.span.setWhere(leaving, { ...this.span.get(), end: float(0) });
        block.leave(leaving.and(endsFirst.not()));
      },
    };
  }

  private renew(lanes: Mask, distance: Field, limit: Field): void {
    const { origin, direction, length } = this.ray;
    const shortest = origin.largestMagnitude().plus(length).times(SHORTEST);
    const isOpen = variable(lanes);
    loop(() => {
      const open = isOpen.get();
      const size = select(open, this.trial.get().min(limit.minus(distance)).max(shortest), 0);
      const { low, high, mayBeNaN } = RANGE.call(this.volume.range, {
        constants: this.volume.constants,
        position: origin.plus(direction.times(select(open, distance, 0).plus(size.over(2)))),
        half: direction.abs().times(size.over(2)),
      });
      // As in the grid, a bound that is NaN says nothing, and a density that may be NaN must be looked at.
      const least = select(low.greaterThan(0).and(mayBeNaN.equals(0)), low.min(GREATEST_DENSITY), 0);
      const most = select(high.lessThan(Infinity), high, Infinity).min(GREATEST_DENSITY);
      const residual = most.minus(least).max(mayBeNaN.times(MOST_DEPTH).over(length));
      const mostResidual = float(MOST_DEPTH).over(size);
      const isLoose = open.and(residual.greaterThan(mostResidual)).and(size.greaterThan(shortest));
      this.span.setWhere(open, { least, residual: residual.min(mostResidual), end: distance.plus(size) });
      this.trial.setWhere(open, size.times(select(isLoose, FACTOR.shrinking, FACTOR.growing)));
      isOpen.set(isLoose);
      exitUnless(isOpen.get());
    });
  }
}
