/**
 * Finds where rays first cross a costly field's surface, by way of its sampled cells.
 *
 * A ray walks through cells of many sizes. Wherever a cell's plane keeps clear of 0 by more than the field can stray, the
 * ray moves on with no look at the field. Otherwise it asks for a smaller cell, down to a few pixels. There it probes the
 * field, about a pixel apart, or hands a delicate cell to the marcher. Every hit ends on the
 * true surface, and there are no facets, and no cracks between sizes.
 */

import type { Field, Mask } from '../../field/algebra.js';
import { float, integer, select, truth } from '../../field/algebra.js';
import { anyOf, uniform } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import { variables } from '../../field/kernel/signature.js';
import { exitUnless, loop, variable, when } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { FAULT, INTERSECT } from '../geometry.js';
import { SPAWN_HEIGHT } from '../implicit/interaction.js';
import { defineMarchStretch, hasCrossed, MARCH_STRETCH, ROOT_TOLERANCE } from '../implicit/march.js';
import { CROSSING, IMPLICIT } from '../implicit/record.js';
import type { CellCache } from './cache.js';
import { CROSSING_BITS, NEAR_CROSSING } from './record.js';
import { skipAhead } from './skip.js';
import { Stop } from './stop.js';
import type { Walk } from './track.js';
import { powerOfTwoUpTo, ROOT_PIXELS, ROUNDING, Track } from './track.js';

/** A ray from afar starts in a cell of this share of the bounds. One that leaves the surface starts in the finest. */
const FIRST_CELL = 0.15;
/** The longest step through a delicate cell. */
const STEP_PIXELS = 0.8;
const REFINEMENTS = 24;
const SECANT_REFINEMENTS = 5;
const WALK_BUDGET = 1 << 16;

/** Narrows the bracket from `walk.known` to `walk.distance`, where the field is `farValue`, by the secant method and then by halves. */
function refine(track: Track, walk: Walk, farValue: Field, lanes: Mask): Field {
  const { allowsRoughRoots, implicit } = track.shape;
  const [near, far, side] = [walk.known, walk.distance, walk.side].map((cell) => cell.get());
  const tolerance = select(
    allowsRoughRoots.equals(1),
    track.pixelAt(far).min(track.shape.rootLength).times(ROOT_PIXELS),
    IMPLICIT.at(implicit).detail.times(ROOT_TOLERANCE),
  ).max(far.times(ROUNDING));
  // Where the near value is not known, the plane gives a guess. At a ray's own origin it would only find that again.
  const guessed = farValue.minus(walk.rate.get().times(far.minus(near)));
  const gap = walk.gap.get();
  const nearValue = select(gap.greaterThan(0), gap, select(guessed.greaterThan(0), guessed, farValue.negate()));
  const bracket = variables({ near, far, earlier: near, earlierValue: nearValue, latest: far, latestValue: farValue });
  const root = variable(far);
  const refining = variable(lanes);
  const round = variable(uniform(0));
  loop(() => {
    const { near, far, earlier, earlierValue, latest, latestValue } = bracket.get();
    const rounds = round.get();
    const secant = latest.minus(latestValue.times(latest.minus(earlier)).over(latestValue.minus(earlierValue)));
    const isInside = secant.greaterThan(near).and(secant.atMost(far));
    const isUsable = rounds.lessThan(SECANT_REFINEMENTS).choose(isInside, truth(false));
    const guess = select(isUsable, secant, near.plus(far).over(2));
    root.setWhere(refining.get(), guess);
    // On a flat face the first secant is exact, and rounding may put the next one just outside the bracket.
    const shift = secant.minus(latest).abs();
    const isExact = shift.atMost(track.roundingAt(far));
    const isFound = isExact.or(isInside.and(shift.lessThan(tolerance))).or(far.minus(near).lessThan(tolerance));
    root.setWhere(refining.get().and(isFound).and(isInside.or(isExact)), secant);
    const isRefining = refining.get().and(isFound.not());
    exitUnless(anyOf(isRefining).and(rounds.lessThan(REFINEMENTS)));
    const value = walk.stop.valueAt(isRefining, track.pointAt(guess)).times(side);
    const isPast = value.lessThan(0);
    bracket.set({
      near: select(isPast, near, guess),
      far: select(isPast, guess, far),
      earlier: latest,
      earlierValue: latestValue,
      latest: guess,
      latestValue: value,
    });
    refining.set(isRefining);
    round.set(rounds.plus(1));
  });
  return root.get();
}

export function defineWalk(program: Program, cache: CellCache, axes: readonly number[]): Procedure {
  return INTERSECT.define('walkCells', (ray) => {
    const track = new Track(program, ray, axes);
    const hit = variables({ along: float(Infinity), primitiveId: integer(0) });
    const faults = variable(integer(0));
    const isInBounds = track.length.greaterThan(0).and(track.reach.atLeast(0));
    when(isInBounds, () => {
      const { unit, isCut, eye } = track.shape;
      const isEntering = track.entry.greaterThan(0);
      const isFromAfar = isEntering.or(ray.origin.minus(eye).length().lessThan(track.smallestSide.times(1e-3)));
      const firstSize = select(isFromAfar, track.smallestSide.min(track.length).times(FIRST_CELL), 0);
      const walk: Walk = {
        distance: variable(float(0)),
        power: variable(powerOfTwoUpTo(firstSize.max(track.finestAt(float(0))).over(unit))),
        side: variable(select(isEntering.and(isCut.equals(0)), 1, 0)),
        known: variable(float(0)),
        gap: variable(float(0)),
        rate: variable(float(0)),
        stop: new Stop(program, track.shape, axes),
        marchEnd: variable(float(-1)),
        metUndefined: variable(truth(false)),
        budget: variable(uniform(WALK_BUDGET)),
      };
      const active = variable(isInBounds);
      const bracketed = variable(truth(false));
      const farValue = variable(float(0));
      const isAtCut = (): Mask => isEntering.and(walk.side.get().lessThan(0));
      loop(() => {
        const isStopped = skipAhead(track, cache, walk, active.get().and(isAtCut().not())).and(isAtCut().not());
        active.set(isStopped);
        exitUnless(isStopped);
        const marchEnd = walk.marchEnd.get();
        const marches = isStopped.and(marchEnd.atLeast(0));
        const probes = isStopped.and(marches.not());
        when(probes, () => {
          const distance = walk.distance.get();
          const value = walk.stop.probe(probes, track.pointAt(distance), distance.plus(track.entry));
          const side = select(walk.side.get().equals(0), select(value.lessThan(0), -1, 1), walk.side.get());
          const crosses = probes.and(hasCrossed(value, side.lessThan(0)));
          const goesOn = probes.and(crosses.not());
          walk.side.setWhere(probes, side);
          walk.known.setWhere(goesOn, distance);
          walk.gap.setWhere(goesOn, value.abs());
          farValue.setWhere(crosses, value.times(side));
          bracketed.set(bracketed.get().or(crosses));
          active.set(active.get().and(crosses.not()));
        });
        when(marches, () => {
          const from = walk.known.get();
          // The stretch overlaps the next, whose start rounding could put just beyond a crossing.
          const span = marchEnd.minus(from).plus(track.roundingAt(marchEnd));
          const found = MARCH_STRETCH.call(program.once(defineMarchStretch), {
            probe: track.shape.shortProbe,
            longestStep: track.pixelAt(from).times(STEP_PIXELS),
            constants: track.shape.constants,
            data: track.shape.implicit,
            origin: track.pointAt(from),
            direction: track.heading,
            far: select(marches, span, -1),
            anyHit: uniform(0),
          });
          // A ray that leaves an opaque shape may start a hair's breadth inside it. It goes on from where it comes out.
          const comesOut = marches
            .and(track.startsOutside())
            .and(from.equals(0))
            .and(found.primitiveId.equals(CROSSING.leaves))
            .and(found.distance.lessThan(Infinity));
          const isHit = marches.and(found.distance.lessThan(Infinity)).and(comesOut.not());
          const onward = select(
            comesOut,
            found.distance.plus(IMPLICIT.at(track.shape.implicit).detail.times(SPAWN_HEIGHT)),
            marchEnd,
          );
          hit.setWhere(isHit, { along: from.plus(found.distance), primitiveId: found.primitiveId });
          faults.set(faults.get().or(found.faults));
          for (const place of [walk.distance, walk.known]) place.setWhere(marches, onward);
          walk.gap.setWhere(marches, float(0));
          active.set(active.get().and(isHit.not()));
        });
      });

      const isBracketed = bracketed.get();
      const isInside = walk.side.get().lessThan(0);
      const isSettled = ray.anyHit.splat().equals(0).not().and(walk.distance.get().atMost(track.reach));
      const refined = refine(track, walk, farValue.get(), isBracketed.and(isSettled.not()));
      hit.setWhere(isBracketed, {
        along: refined,
        primitiveId: walk.stop.idle().shiftLeft(CROSSING_BITS).or(NEAR_CROSSING),
      });
      const isOpen = isInBounds.and(hit.get().along.equals(Infinity));
      const isPastEnd = walk.distance.get().atLeast(track.length);
      hit.setWhere(isOpen.and(isInside).and(isEntering.or(isPastEnd)), {
        along: select(isEntering, 0, track.length),
        primitiveId: integer(CROSSING.cutFace),
      });
      faults.setWhere(walk.metUndefined.get(), faults.get().or(FAULT.undefinedField));
      const isLost = isOpen.and(isAtCut().or(isPastEnd).not()).and(walk.known.get().atMost(track.reach));
      faults.setWhere(isLost, faults.get().or(FAULT.unresolved));
    });
    const { along, primitiveId } = hit.get();
    return { distance: track.entry.plus(along).over(track.speed), primitiveId, faults: faults.get() };
  });
}
