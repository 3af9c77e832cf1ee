/** The kernel that finds where a surface crosses each of many short segments, and its normal there. */

import type { Field } from '../../field/algebra.js';
import { float, mix, select, truth } from '../../field/algebra.js';
import { anyOf, EACH_LANE, LANES, uniform } from '../../field/kernel/lanes.js';
import { RecordLayout } from '../../field/kernel/layout.js';
import { variables } from '../../field/kernel/signature.js';
import { exitUnless, forRange, loop, variable, vectorVariable, when } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import { perpendiculars } from '../basis.js';
import { directionOf } from '../implicit/normal.js';
import { TURN } from './classify.js';
import { isInside, type Looks } from './look.js';

/** Its `point` starts as the end that is inside, and its `normal` as the way to the other end. */
export const SEGMENT = new RecordLayout({ point: 'vector', normal: 'vector' });
/** The address of the segments, which come to a whole number of turns. */
export const SEGMENTS = new RecordLayout({ first: 'uniform' });
export const SEGMENTS_PER_TURN = 1024;

/** Bisection needs only signs, so it also finds a jump. A secant ends it once the field is this nearly straight. */
const BISECTIONS = { least: 4, most: 18 };
const STRAIGHT = 1e-3;
/** A jump seems this many times steeper than the gradient. The segments beside it are measured in its own. */
const JUMP = { steepness: 64, aside: 0.02, length: 0.4 };

/** The share of the way along at which `valueAt` changes sign, and how fast it seems to rise there. */
function crossingOf(valueAt: (share: Field) => Field): { share: Field; rate: Field } {
  const bracket = variables({ near: float(0), far: float(1), nearValue: float(NaN), farValue: float(NaN) });
  const open = variable(truth(true));
  const round = variable(uniform(0));
  loop(() => {
    const rounds = round.get();
    exitUnless(anyOf(open.get()).and(rounds.lessThan(BISECTIONS.most)));
    const { near, far, nearValue, farValue } = bracket.get();
    const middle = near.plus(far).over(2);
    const value = valueAt(middle);
    const isWithin = isInside(value);
    bracket.setWhere(open.get(), {
      near: select(isWithin, middle, near),
      far: select(isWithin, far, middle),
      nearValue: select(isWithin, value, nearValue),
      farValue: select(isWithin, farValue, value),
    });
    const isStraight = value
      .minus(nearValue.plus(farValue).over(2))
      .abs()
      .lessThan(farValue.minus(nearValue).times(STRAIGHT));
    open.setWhere(rounds.lessThan(BISECTIONS.least).choose(truth(false), isStraight), truth(false));
    round.set(rounds.plus(1));
  });
  const { near, far, nearValue, farValue } = bracket.get();
  return {
    share: mix(near, far, select(open.get(), 0.5, nearValue.over(nearValue.minus(farValue)))),
    rate: farValue.minus(nearValue).over(far.minus(near)),
  };
}

/** A gradient says nothing of a jump. Its normal is that of the plane through `point` and two crossings just beside it. */
function normalOfJump(looks: Looks, point: Vector, way: Vector): Vector {
  const [first, second] = perpendiculars(directionOf(way)).map((side) => {
    const aside = side.times(way.length().times(JUMP.aside));
    const along = (share: Field): Vector => aside.plus(way.times(share.minus(0.5).times(JUMP.length)));
    const { share } = crossingOf((at) => looks.valueAt(point.plus(along(at))));
    return directionOf(along(share));
  });
  const normal = directionOf(first.cross(second));
  return normal.times(normal.dot(way).sign());
}

export const defineLocate = (looks: Looks, record: number): Procedure =>
  TURN.define('locate', ({ turn }) => {
    const first = SEGMENTS.at(uniform(record)).first.plus(turn.times(SEGMENTS_PER_TURN * SEGMENT.bytes));
    forRange(uniform(SEGMENTS_PER_TURN * SEGMENT.bytes), LANES * SEGMENT.bytes, (offset) => {
      const addresses = EACH_LANE.map((lane) => first.plus(offset).plus(lane * SEGMENT.bytes));
      const { point: start, normal: way } = SEGMENT.gather(addresses);
      const { share, rate } = crossingOf((at) => looks.valueAt(start.plus(way.times(at))));
      const point = start.plus(way.times(share));
      const { gradient } = looks.slopeAt(point);
      const found = vectorVariable(directionOf(gradient));
      const isJump = rate.atMost(gradient.length().times(way.length()).times(JUMP.steepness)).not();
      when(isJump, () => found.setWhere(isJump, normalOfJump(looks, point, way)));
      // A normal that cannot be right gives way to the segment's direction.
      const normal = found.get();
      const isSound = normal.isFinite().and(normal.dot(way).greaterThan(0));
      SEGMENT.scatter(addresses, { point, normal: Vector.select(isSound, normal, directionOf(way)) });
    });
    return {};
  });
