/**
 * The glow of lamps in fog. A collision rarely falls near a lamp, and is very bright when it does. So each ray samples its
 * lamps from a point of its own: "Importance Sampling Techniques for Path Tracing in Participating Media", Kulla and Fajardo.
 */
import { type Field, float, TINY } from '../../field/algebra.js';
import type { Arena } from '../../field/kernel/arena.js';
import { type Uniform, uniform } from '../../field/kernel/lanes.js';
import { type Numbers, RecordLayout } from '../../field/kernel/layout.js';
import { forRange, variable } from '../../field/kernel/statements.js';
import type { SamplePoint } from '../../material/sample-point.js';
import type { Ray } from '../camera.js';

const LAMP_KINDS = { place: 'vector', radius: 'float' } as const;
const LAMP = new RecordLayout(LAMP_KINDS);

/** A lamp counts as at least this share of its distance away from a ray's line, which keeps the angles within float32. */
const NEAREST = 1e-4;

/** A lamp is `aside` from the ray's line, beside the point at `along`. From there the ray spans `angle`. */
interface Sight {
  readonly along: Field;
  readonly aside: Field;
  readonly angle: Field;
}

export class Halos {
  private readonly first: number;
  private readonly count: number;

  /** There must be at least one lamp. */
  constructor(arena: Arena, lamps: readonly Numbers<typeof LAMP_KINDS>[]) {
    this.first = LAMP.place(arena, lamps);
    this.count = lamps.length;
  }

  /** A distance within `length`, which is even in angle as one of the lamps sees it, and its pdf over all of them. */
  sample(ray: Ray, length: Field, [choice, share]: SamplePoint): { distance: Field; pdf: Field } {
    const chosen = choice
      .times(this.count)
      .floor()
      .min(this.count - 1);
    const distance = variable(float(0));
    this.forEachSight(ray, length, ({ along, aside, angle }, index) => {
      const turn = angle.times(share);
      const slant = aside.times(turn.cos()).plus(along.times(turn.sin()));
      const reached = aside.squared().plus(along.squared()).times(turn.sin()).over(slant.max(TINY));
      distance.setWhere(chosen.equals(index.splat().toFloat()), reached.clamp(0, length));
    });
    const pdf = variable(float(0));
    this.forEachSight(ray, length, ({ along, aside, angle }) => {
      const squaredRange = aside.squared().plus(distance.get().minus(along).squared());
      pdf.set(pdf.get().plus(aside.over(squaredRange).over(angle.max(TINY))));
    });
    return { distance: distance.get(), pdf: pdf.get().over(this.count) };
  }

  private forEachSight({ origin, direction }: Ray, length: Field, visit: (sight: Sight, index: Uniform) => void): void {
    forRange(uniform(this.count), 1, (index) => {
      const { place, radius } = LAMP.at(index.times(LAMP.bytes).plus(this.first));
      const offset = place.minus(origin);
      const along = offset.dot(direction);
      const aside = offset.minus(direction.times(along)).length().max(radius).max(along.abs().times(NEAREST)).max(TINY);
      const angle = aside.times(length).atan2(aside.squared().plus(along.times(along.minus(length))));
      visit({ along, aside, angle }, index);
    });
  }
}
