/**
 * A box and a ball that hold a solid far more tightly than its bounds, which allow for every noise at its worst at once.
 * The first ray to reach the shape has them found from its cells. Any thread finds the same, so a race changes no float.
 */

import { float, largest, sum } from '../../field/algebra.js';
import type { Uniform } from '../../field/kernel/lanes.js';
import { RecordLayout } from '../../field/kernel/layout.js';
import type { Program } from '../../field/kernel/program.js';
import { either, Signature, variables } from '../../field/kernel/signature.js';
import { when } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import type { Vector } from '../../field/vector.js';
import { perAxis } from '../../support/schemas.js';
import type { Span } from '../box.js';
import { inverseOf, spanInBox } from '../box.js';
import { IMPLICIT } from '../implicit/record.js';
import { FLAG, forEachChild, hasFlag, reachOf } from './cell.js';
import { FIELD_KINDS } from './field.js';
import { SAMPLED } from './record.js';
import { defineSampleCell, SAMPLE_CELL } from './sample-cell.js';

/** The ball is about the centre of the bounds. In memory, every number is NaN until it is known. */
const HULL_KINDS = { low: 'vector', high: 'vector', radius: 'float' } as const;
const HULL = new RecordLayout(HULL_KINDS);
/** Each level splits a cell into this many along each axis. The first cell is the bounds. */
const SPLITS = [8, 2, 2, 2];

export const unknownHull = ({ arena }: Program): number =>
  HULL.place(arena, [{ low: perAxis(NaN), high: perAxis(NaN), radius: NaN }]);

/** All inputs are the same in every lane. The radius is 0 if the solid is empty. */
export const FIND_HULL = new Signature({ ...FIELD_KINDS, low: 'vector', high: 'vector' }, HULL_KINDS);

export const defineFindHull = (program: Program): Procedure =>
  FIND_HULL.define('findHull', ({ low, high, ...field }) => {
    const middle = low.plus(high).times(0.5);
    const hull = variables({ low: high, high: low, radius: float(0) });
    const visit = (corner: Vector, parentSize: Vector, [split, ...finer]: readonly number[]): void =>
      forEachChild(split, (steps) => {
        const size = parentSize.times(1 / split);
        const first = corner.plus(steps.times(size));
        const center = first.plus(size.times(0.5));
        const known = hull.get();
        const wider = {
          low: known.low.map((part, axis) => part.min(first.parts[axis])),
          high: known.high.map((part, axis) => part.max(first.plus(size).parts[axis])),
          radius: known.radius.max(center.minus(middle).abs().plus(size.times(0.5)).length()),
        };
        const gains = [
          ...known.low.minus(wider.low).parts,
          ...wider.high.minus(known.high).parts,
          wider.radius.minus(known.radius),
        ];
        when(largest(gains).greaterThan(0), () => {
          const cell = SAMPLE_CELL.call(program.once(defineSampleCell), { ...field, center, size, rise: float(0) });
          const reach = reachOf(cell, size);
          const include = (): void => hull.set(wider);
          // Undefined space is kept, so that rays still meet it and report it.
          const isFilled = cell.value.lessThan(reach.negate()).or(hasFlag(cell.flags, FLAG.undefined));
          const mayBeCrossed = cell.value.greaterThan(reach).not();
          when(isFilled, include, () =>
            when(mayBeCrossed, finer.length > 0 ? () => visit(first, size, finer) : include),
          );
        });
      });
    visit(low, high.minus(low), SPLITS);
    return hull.get();
  });

/** Where a line with a unit `heading` is inside the hull of the sampled shape at `data`, or its bounds if it has none. */
export function spanInHull(program: Program, data: Uniform, origin: Vector, heading: Vector): Span {
  const { hull, implicit, terms, stray, constants } = SAMPLED.at(data);
  const bounds = IMPLICIT.at(implicit);
  const inHull = () => {
    const stored = HULL.at(hull);
    const total = sum([...stored.low.parts, ...stored.high.parts, stored.radius]);
    when(total.equals(total).not(), () =>
      HULL.store(
        hull,
        FIND_HULL.call(program.once(defineFindHull), { terms, stray, constants, low: bounds.low, high: bounds.high }),
      ),
    );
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
