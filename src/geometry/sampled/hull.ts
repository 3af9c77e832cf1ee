/**
 * A box and a ball that hold a solid far more tightly than its bounds, which allow for every noise at its worst at once.
 * The first ray to reach the shape has them found from its cells. Any thread finds the same, so a race changes no float.
 */

import type { Field } from '../../field/algebra.js';
import { float, largest, smallest, sum } from '../../field/algebra.js';
import type { Uniform } from '../../field/kernel/lanes.js';
import { uniform } from '../../field/kernel/lanes.js';
import { RecordLayout } from '../../field/kernel/layout.js';
import type { Program } from '../../field/kernel/program.js';
import { either, Signature, variables } from '../../field/kernel/signature.js';
import { forRange, when } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import { perAxis } from '../../support/schemas.js';
import type { Span } from '../box.js';
import { inverseOf, spanInBox } from '../box.js';
import { IMPLICIT } from '../implicit/record.js';
import { FLAG, hasFlag, reachOf } from './cell.js';
import { SAMPLED } from './record.js';
import { defineSampleCell, SAMPLE_CELL } from './sample-cell.js';

/** The ball is about the centre of the bounds. Every number is NaN until it is known. */
const HULL = new RecordLayout({ low: 'vector', high: 'vector', radius: 'float' });
/** Each level splits a cell into this many along each axis. The first cell is a cube around the bounds. */
const SPLITS = [8, 2, 2, 2];

export const unknownHull = ({ arena }: Program): number =>
  HULL.place(arena, [{ low: perAxis(NaN), high: perAxis(NaN), radius: NaN }]);

const FIND_HULL = new Signature({ data: 'uniform' }, {});

const defineFindHull = (program: Program): Procedure =>
  FIND_HULL.define('findHull', ({ data }) => {
    const { terms, stray, constants, implicit, hull: address } = SAMPLED.at(data);
    const { low, high } = IMPLICIT.at(implicit);
    const middle = low.plus(high).times(0.5);
    const hull = variables({ low: high, high: low, radius: float(0) });
    const visit = (parent: Vector, parentSize: Field, [split, ...finer]: readonly number[]): void =>
      forRange(uniform(split ** 3), 1, (child) => {
        const size = parentSize.over(split);
        const steps = Vector.each((axis) =>
          child
            .shiftRight(axis * Math.log2(split))
            .and(split - 1)
            .splat()
            .toFloat(),
        );
        const center = parent.plus(steps.minus(Vector.all((split - 1) / 2)).times(size));
        const own = {
          low: center.map((part, axis) => part.minus(size.over(2)).max(low.parts[axis])),
          high: center.map((part, axis) => part.plus(size.over(2)).min(high.parts[axis])),
          radius: center
            .minus(middle)
            .abs()
            .plus(Vector.all(size.over(2)))
            .length(),
        };
        const known = hull.get();
        const excess = largest([
          ...known.low.minus(own.low).parts,
          ...own.high.minus(known.high).parts,
          own.radius.minus(known.radius),
        ]);
        const isInBounds = smallest(own.high.minus(own.low).parts).greaterThan(0);
        when(isInBounds.and(excess.greaterThan(0)), () => {
          const cell = SAMPLE_CELL.call(program.once(defineSampleCell), {
            terms,
            stray,
            constants,
            center,
            size,
            rise: float(0),
          });
          const reach = reachOf(cell, size);
          const include = (): void =>
            hull.set({
              low: known.low.map((part, axis) => part.min(own.low.parts[axis])),
              high: known.high.map((part, axis) => part.max(own.high.parts[axis])),
              radius: known.radius.max(own.radius),
            });
          // Undefined space is kept, so that rays still meet it and report it.
          const isFilled = cell.value.lessThan(reach.negate()).or(hasFlag(cell.flags, FLAG.undefined));
          const mayBeCrossed = cell.value.greaterThan(reach).not();
          when(isFilled, include, () =>
            when(mayBeCrossed, finer.length > 0 ? () => visit(center, size, finer) : include),
          );
        });
      });
    visit(middle, largest(high.minus(low).parts), SPLITS);
    HULL.store(address, hull.get());
    return {};
  });

/** Where a line with a unit `heading` is inside the hull of the sampled shape at `data`, or its bounds if it has none. */
export function spanInHull(program: Program, data: Uniform, origin: Vector, heading: Vector): Span {
  const { hull, implicit } = SAMPLED.at(data);
  const bounds = IMPLICIT.at(implicit);
  const inHull = () => {
    const stored = HULL.at(hull);
    const total = sum([...stored.low.parts, ...stored.high.parts, stored.radius]);
    when(total.equals(total).not(), () => FIND_HULL.call(program.once(defineFindHull), { data }));
    const { low, high, radius } = HULL.at(hull);
    const toMiddle = bounds.low.plus(bounds.high).times(0.5).minus(origin);
    const nearest = toMiddle.dot(heading);
    const aside = toMiddle.minus(heading.times(nearest));
    const halfChord = radius.squared().minus(aside.dot(aside)).max(0).sqrt();
    const { enter, leave } = spanInBox(origin, inverseOf(heading), low, high);
    return { enter: enter.max(nearest.minus(halfChord)), leave: leave.min(nearest.plus(halfChord)) };
  };
  return either(hull, inHull, () => ({ ...spanInBox(origin, inverseOf(heading), bounds.low, bounds.high) }));
}
