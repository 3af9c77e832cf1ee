/** Moves rays through cells, with no look at the field, for as long as the cells show that they are clear of the surface. */

import type { Field, Mask } from '../../field/algebra.js';
import { complement, float, integer, select, smallest, truth } from '../../field/algebra.js';
import { count } from '../../field/kernel/counters.js';
import { anyOf, bitsOf, fromBits, uniform } from '../../field/kernel/lanes.js';
import { evaluateNow, exitUnless, loop, variable, when } from '../../field/kernel/statements.js';
import { Vector } from '../../field/vector.js';
import type { CellCache } from './cache.js';
import { FLAG, hasFlag, MARGIN } from './cell.js';
import type { Track, Walk } from './track.js';
import { powerOfTwoUpTo, ROOT_PIXELS } from './track.js';

/** A ray that leaves a cell this many margins clear tries one twice as wide. Bolder changes of size take more steps. */
const AMPLE_MARGINS = 2;
/** A delicate cell is split until it is this many times smaller than the finest, so that the marcher has little to do. */
const DELICATE_SHRINKAGE = 2;
/**
 * Probes may be this share of a ray's length apart, even where the noise is finer, because a small bump matters less from
 * afar. Only a shadow ray's length counts beyond `NEAR_PIXELS`.
 */
const SPACING_PER_DISTANCE = 0.025;
const NEAR_PIXELS = 3;
/** The grid is off the origin by this share of a unit, so that no cell ends just where a flat cut or a seam lies. */
const GRID_OFFSET = Math.SQRT2 - 1;
/** The bits of a power of two and of its reciprocal add up to this. */
const RECIPROCAL_BITS = 0x7f000000;

const reciprocalOfPower = (power: Field): Field => fromBits(integer(RECIPROCAL_BITS).minus(bitsOf(power)));

/** A ray's way through one cell, with the field signed by the ray's side. */
interface Passage {
  readonly size: Field;
  /** The plane's rate along the ray, and along its own normal. */
  readonly rate: Field;
  readonly steepness: Field;
  readonly margin: Field;
  /** Where the ray's line crosses the margin, and the first place in the cell at which it is within it. */
  readonly toMargin: Field;
  readonly first: Field;
  /** Whether it enters the cell beyond the margin on the other side. */
  readonly isBeyond: Mask;
}

/** Where the next probe is due, for a ray that is within the margin of one of the finest cells. */
function nextProbe(
  track: Track,
  walk: Walk,
  { size, rate, steepness, margin, toMargin, first, isBeyond }: Passage,
): Field {
  const pixel = track.pixelAt(first);
  const { probeLength, probePixels, steepness: straying } = track.shape;
  const travelled = first.plus(track.entry);
  const byDistance = track.ray.anyHit
    .choose(travelled, travelled.min(pixel.times(NEAR_PIXELS)))
    .times(SPACING_PER_DISTANCE);
  const spacing = probeLength.max(byDistance).max(track.roundingAt(first).times(4)).min(pixel.times(probePixels));
  // The field can turn against the plane only as the ray moves along the surface.
  const along = complement(rate.over(steepness).squared()).max(0).sqrt();
  const closing = margin.times(straying.times(2)).over(size).times(along).minus(rate);
  const free = select(closing.greaterThan(0), walk.gap.get().over(closing), Infinity);
  const pastSlab = toMargin.minus(margin.times(2).over(rate)).plus(pixel.times(ROOT_PIXELS));
  // A ray that leaves the bounds between probes may have crossed the surface first.
  const mayCrossLast = track.shape.isCut.equals(1).or(walk.side.get().lessThan(0));
  const known = walk.known.get();
  return known
    .plus(spacing.over(along).max(free))
    .min(select(rate.lessThan(0).and(pastSlab.greaterThan(known)), pastSlab, Infinity))
    .min(select(isBeyond.and(first.greaterThan(known)), first, Infinity))
    .max(first)
    .min(select(mayCrossLast, track.length, Infinity));
}

/** Takes each of `lanes` through cells, until it needs the true field or is done. Returns the lanes that need it. */
export function skipAhead(track: Track, cache: CellCache, walk: Walk, lanes: Mask): Mask {
  const { heading, inverse, axes } = track;
  const { terms, stray, constants, number, unit, rise } = track.shape;
  const corner = Vector.each((axis) => (axes.includes(axis) ? unit.times(GRID_OFFSET) : 0));
  const start = track.start.minus(corner);
  const forwards = heading.map((part) => select(part.lessThan(0), -0.5, 0.5));
  const alongAxes = (part: (axis: number) => Field): Vector =>
    Vector.each((axis) => (axes.includes(axis) ? part(axis) : 0));
  const perUnit = unit.reciprocal();
  evaluateNow([perUnit, ...[start, forwards, corner].flatMap(({ parts }) => parts)]);
  const walking = variable(lanes);
  const stopped = variable(truth(false));
  loop(() => {
    const distance = walk.distance.get();
    const isWalking = walking.get().and(walk.known.get().atMost(track.reach)).and(distance.lessThan(track.length));
    exitUnless(anyOf(isWalking).and(uniform(0).lessThan(walk.budget.get())));
    walk.budget.set(walk.budget.get().minus(1));
    count(track.program, 'cellSteps', isWalking);
    const finest = powerOfTwoUpTo(track.finestAt(distance).times(perUnit));
    const power = walk.power.get();
    const size = power.times(unit);
    const point = start.plus(heading.times(distance));
    // A point on a face belongs to the cell that the ray is entering.
    const rounding = track.roundingAt(distance);
    const nudged = point.plus(forwards.times(rounding)).times(reciprocalOfPower(power).times(perUnit));
    const place = alongAxes((axis) => nudged.parts[axis].floor());
    const center = alongAxes((axis) => place.parts[axis].plus(0.5).times(size));
    const toFaces = center.plus(forwards.times(size)).minus(start).times(inverse);
    const exit = smallest(axes.map((axis) => toFaces.parts[axis]))
      .max(distance.plus(rounding))
      .min(track.length);
    const cell = cache.cellAt(
      isWalking,
      { place, tag: bitsOf(power).plus(number) },
      { terms, stray, constants, rise, center: center.plus(corner), size },
    );

    const isDelicate = hasFlag(cell.flags, FLAG.delicate);
    const least = select(isDelicate, finest.times(1 / DELICATE_SHRINKAGE), finest);
    const isFinest = power.atMost(least);
    const margin = cell.residual.times(select(isFinest, MARGIN.finest, MARGIN.coarser)).plus(cell.hidden);
    const height = cell.value.plus(cell.slope.dot(point.minus(center)));
    const isUnsided = isWalking.and(walk.side.get().equals(0));
    when(isUnsided, () => {
      const assumed = select(isFinest.and(track.startsOutside()), 1, 0);
      walk.side.setWhere(isUnsided, select(height.abs().greaterThan(margin), height.sign(), assumed));
    });
    const side = walk.side.get();
    const rate = cell.slope.dot(heading).times(side);
    const clearance = height.times(side).minus(margin);
    const isClear = clearance.greaterThan(0);
    const toMargin = distance.minus(clearance.over(rate));
    const first = select(isClear, select(rate.lessThan(0), toMargin, Infinity), distance);
    const isInDoubt = first.lessThan(exit);
    const next = first.min(exit);
    const isAmple = clearance.plus(rate.times(exit.minus(distance))).greaterThan(margin.times(AMPLE_MARGINS));
    const onward = select(isAmple, power.plus(power), power).max(finest);
    const kept = select(isDelicate, power, power.max(finest));
    walk.distance.setWhere(isWalking, next);
    walk.power.setWhere(isWalking, select(isInDoubt, select(isFinest, kept, power.times(0.5)), onward));
    walk.known.setWhere(isWalking.and(isClear), next);
    walk.gap.setWhere(isWalking.and(isClear), float(0));
    walk.metUndefined.set(walk.metUndefined.get().or(isWalking.and(hasFlag(cell.flags, FLAG.undefined))));
    walking.set(isWalking);

    const isClose = isWalking.and(isInDoubt).and(isFinest);
    when(isClose, () => {
      const isBeyond = height.times(side).plus(margin).lessThan(0);
      const passage = { size, rate, steepness: cell.slope.length(), margin, toMargin, first, isBeyond };
      const due = nextProbe(track, walk, passage);
      const stopsHere = side.equals(0).or(isDelicate);
      const lastDoubt = select(rate.greaterThan(0), toMargin, Infinity);
      const stops = isClose.and(stopsHere.or(due.atMost(exit.min(lastDoubt))));
      const leavesClear = isClose.and(stops.not()).and(lastDoubt.lessThan(exit));
      walk.distance.setWhere(isClose, select(stops, select(stopsHere, first, due), exit));
      walk.power.setWhere(leavesClear, onward);
      walk.known.setWhere(leavesClear, exit);
      walk.gap.setWhere(leavesClear, float(0));
      walk.rate.setWhere(stops, rate);
      when(stops, () => walk.stop.enter(stops, cell, center.plus(corner), size));
      walk.marchEnd.setWhere(stops, select(isDelicate.and(side.equals(0).not()), exit, -1));
      stopped.set(stopped.get().or(stops));
      walking.set(isWalking.and(stops.not()));
    });
  });
  return stopped.get();
}
