/**
 * Looks around one point of a grid for a pin, a sheet, a knife edge or a crack that passes between the points. The point's own
 * cell is split wherever the bounds leave room for one, and from each part a step of Newton's method tries the nearest surface.
 */

import type { Mask } from '../../field/algebra.js';
import { Field, float, select, truth } from '../../field/algebra.js';
import { forEachLane } from '../../field/kernel/each-lane.js';
import { anyOf, EACH_LANE, LANES, laneNumbers, uniform, VECTOR_BYTES, WORD_BYTES } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import { Signature, variables } from '../../field/kernel/signature.js';
import {
  exitUnless,
  forRange,
  loadSplat,
  loop,
  scatter,
  scratch,
  variable,
  when,
} from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import { isInside, type Looks } from './look.js';

/** All inputs are the same in every lane. `offset` is in cells, and leads to a point of the feature. */
export const SEARCH = new Signature(
  { point: 'vector', spacing: 'vector', isPointInside: 'mask' },
  { isFound: 'mask', offset: 'vector' },
);

/** All lengths are in cells. The search overlaps its neighbours', so that a pin through a corner is not missed by both. */
const REACH = 0.53;
/** Parts are split down to this half side, which finds a feature twice as wide in a field that has no useful gradient. */
const LEAST_HALF = { any: 1 / 100, arrived: 1 / 6 };
/** A step has arrived if it leaves this share of the field's value. No nearer surface is then to be found by splitting. */
const ARRIVAL = 0.15;
/** The step ends this far beyond the surface. A seam between two blocks is thinner, and stays closed. */
const DEPTH = 0.002;
/** A wall or a pin that is thicker than the last of these cannot pass between the points. */
const WIDTHS = [0.6, 1.2, 1.8];
const EXIT_BISECTIONS = 6;
/** The two sides of a feature face apart by this cosine. A blunter edge needs no help. */
const APART = -0.3;
/** The bounds of a seam or a jump leave room at every size, so the search ends after this many parts, or this many of the least. */
const BUDGET = { parts: 48, least: 8 };
const CHILDREN = 8;

interface Site {
  readonly looks: Looks;
  readonly spacing: Vector;
  placeOf(offset: Vector): Vector;
  isOther(value: Field): Mask;
}

/** Those of `lanes` in which the other side, entered at `start`, soon ends again along `inward`. */
function areThin(
  { looks, spacing, placeOf, isOther }: Site,
  lanes: Mask,
  start: Vector,
  inward: Vector,
  entrySlope: Vector,
  isBlind: Mask,
): Mask {
  const isOtherAt = (distance: Field): Mask => isOther(looks.valueAt(placeOf(start.plus(inward.times(distance)))));
  const exit = WIDTHS.reduceRight((later, width) => select(isOtherAt(float(width)), later, width), float(Infinity));
  const thin = variable(lanes.and(exit.lessThan(Infinity)));
  when(thin.get(), () => {
    const bracket = variables({ near: exit.minus(WIDTHS[0]), far: exit });
    forRange(uniform(EXIT_BISECTIONS), 1, () => {
      const { near, far } = bracket.get();
      const middle = near.plus(far).over(2);
      const isWithin = isOtherAt(middle);
      bracket.set({ near: select(isWithin, middle, near), far: select(isWithin, far, middle) });
    });
    const { gradient } = looks.slopeAt(placeOf(start.plus(inward.times(bracket.get().far))));
    const facesApart = gradient.times(spacing).normalize().dot(entrySlope.normalize()).lessThan(APART);
    thin.set(thin.get().and(isBlind.or(facesApart)));
  });
  return thin.get();
}

export const defineSearch = (program: Program, looks: Looks): Procedure =>
  SEARCH.define('search', ({ point, spacing, isPointInside }) => {
    const site: Site = {
      looks,
      spacing,
      placeOf: (offset) => point.plus(offset.times(spacing)),
      isOther: (value) => isPointInside.choose(isInside(value).not(), isInside(value)),
    };
    // A part on the stack is its centre and its half side.
    const bottom = scratch(program.reserveScratch((BUDGET.parts + 1) * CHILDREN * VECTOR_BYTES));
    const top = variable(bottom);
    const push = (center: Vector, half: Field): void => {
      for (const [word, part] of [...center.parts, half].entries()) scatter([top.get()], part, word * WORD_BYTES);
      top.set(top.get().plus(VECTOR_BYTES));
    };
    const result = variables({ isFound: truth(false), offset: Vector.all(0) });
    const left = { parts: variable(uniform(BUDGET.parts)), least: variable(uniform(BUDGET.least)) };

    const tryParts = (center: Vector, half: Field): void => {
      const { value, gradient, mayHoldOther, isDoubtful, isBroken } = looks.around(
        site.placeOf(center),
        spacing.times(half),
      );
      const slope = gradient.times(spacing);
      const isBlind = isBroken.or(slope.normalize().isFinite().not()).or(slope.length().equals(0));
      const inward = Vector.select(isBlind, center, slope.times(select(isPointInside, 1, -1))).normalize();
      const gap = select(isPointInside, value.negate(), value).over(slope.length());
      const start = center.plus(inward.times(select(isBlind, 0, gap.plus(DEPTH).max(0))));
      const there = looks.valueAt(site.placeOf(start));
      const isOther = site.isOther(there).and(start.largestMagnitude().atMost(REACH));
      when(isOther, () =>
        forEachLane(program, areThin(site, isOther, start, inward, slope, isBlind), { start }, (own) => {
          const { isFound, offset } = result.get();
          result.setWhere(isFound.not().or(own.start.length().lessThan(offset.length())), {
            isFound: truth(true),
            offset: own.start,
          });
        }),
      );
      const isReached = site.isOther(there).or(there.abs().lessThan(value.abs().times(ARRIVAL)));
      const hasArrived = isBlind.choose(anyOf(isOther).splat().equals(1), isReached);
      const mayHide = mayHoldOther
        .and(isDoubtful)
        .and(site.isOther(value).not())
        .and(half.greaterThan(select(hasArrived, LEAST_HALF.arrived, LEAST_HALF.any)));
      forEachLane(program, mayHide, { center }, (own) => push(own.center, half));
    };

    push(Vector.all(0), float(REACH));
    loop(() => {
      const hasBudget = uniform(0).lessThan(left.parts.get()).and(uniform(0).lessThan(left.least.get()));
      exitUnless(bottom.lessThan(top.get()).and(hasBudget).and(anyOf(result.get().isFound).not()));
      top.set(top.get().minus(VECTOR_BYTES));
      const [x, y, z, parentHalf] = EACH_LANE.map((word) => loadSplat(Field, top.get(), word * WORD_BYTES));
      const half = parentHalf.over(2);
      left.parts.set(left.parts.get().minus(1));
      left.least.set(left.least.get().minus(anyOf(half.atMost(LEAST_HALF.any))));
      forRange(uniform(CHILDREN), LANES, (first) => {
        const children = laneNumbers().plus(first.splat());
        const signs = Vector.each((axis) => select(children.and(2 ** axis).equals(0), -1, 1));
        tryParts(Vector.of([x, y, z]).plus(signs.times(half)), half);
      });
    });
    return result.get();
  });
