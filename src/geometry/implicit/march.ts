/**
 * Finds where rays first cross the zero set of a field, by sphere tracing with local Lipschitz and curvature bounds.
 *
 * Each step evaluates the field at its far end, along with bounds over the step. The step is free of crossings if the
 * values at its ends are too far from 0 for either bound to let the field reach 0 between them. Where the field has no
 * Lipschitz bound, it is free if the field's range leaves out 0, or if the field is NaN throughout, which counts as
 * outside. A step that fails is shortened and tried again. A hit is always a change of sign, so loose bounds cost time
 * but never make a false surface, and only a sliver thinner than the least step can be missed.
 */

import { type Field, float, type Integer, integer, type Mask, select, truth } from '../../field/algebra.js';
import { count } from '../../field/kernel/counters.js';
import { anyOf, spreadFrom, uniform } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import type { InputsOf, OutputsOf, Values } from '../../field/kernel/signature.js';
import { Signature } from '../../field/kernel/signature.js';
import { exitUnless, loop, type Variable, variable, when } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { inverseOf, spanInBox } from '../box.js';
import { FAULT, INTERSECT } from '../geometry.js';
import { CROSSING, IMPLICIT, PROBE } from './record.js';

/** The least step, the widest bracket and the root's tolerance are shares of the shape's `detail`. */
const FINEST_STEP = 4e-6;
const WIDEST_BRACKET = 1e-3;
export const ROOT_TOLERANCE = 1e-6;

/** A few units in the last place of a float32. */
export const ROUNDING = 4e-7;
/** A ray that needs more steps is given up and counted as unresolved. */
export const STEP_BUDGET = 32768;
/** A ray that skims a flat face can prove only tiny steps. After this many it keeps to the coarsest least step. */
const CAREFUL_STEPS = 4096;
const REFINEMENT_BUDGET = 32;
const SECANT_REFINEMENTS = 6;

/** A ray that starts on the surface first tries the step that its curvature proves, if the field rises this steeply. */
const DEPARTURE_SLOPE = 0.3;
const CAUTION = 0.9;
const MOST_GROWTH = 4;
const GROWTH_BY_RANGE = 1.6;
const LEAST_STEP_GROWTH = 1.25;
const MOST_SHRINKAGE = 0.25;
const OVERSHOOT = 1.3;
const LARGEST_VALUE = 1e30;

interface Sample {
  readonly value: Field;
  readonly lipschitz: Field;
  /** The root of half the curvature. A step is free if the roots of its two values add to more than this times its span. */
  readonly bend: Field;
  readonly keepsSide: Mask;
  readonly isClearAhead: Mask;
  readonly isUndefined: Mask;
  /** The coarsest level of detail that the next step may start from, and its value. */
  readonly ampleLevel: Field;
  readonly ampleValue: Field;
}

/** Four rays, measured from where they enter the bounds. */
interface Track {
  readonly detail: Field;
  readonly length: Field;
  /** Hits beyond this are of no interest. */
  readonly reach: Field;
  readonly coarsestStep: Field;
  readonly longestStep?: Field;
  /** Only `lanes` get a true sample. */
  sample(lanes: Mask, distance: Field, span: Field, leastLevel: Field): Sample;
  leastStep(distance: Field): Field;
  countStep(lanes: Mask): void;
}

/** Values are signed to be positive on the side where the ray starts. */
interface Bracket {
  readonly near: Variable<Field>;
  readonly nearValue: Variable<Field>;
  readonly far: Variable<Field>;
  readonly farValue: Variable<Field>;
}

export const hasCrossed = (value: Field, startsInside: Mask): Mask =>
  startsInside.choose(value.lessThan(0).not(), value.lessThan(0));

/** If the field keeps its `trend`: the longest step that its curvature can prove free, or prove to cross only once. */
function stepByCurvature(value: Field, trend: Field, bend: Field): Field {
  const inverse = bend.reciprocal();
  const root = value.sqrt();
  const certain = root.times(inverse);
  const drift = trend.times(inverse.squared());
  const across = value.over(trend).times(-OVERSHOOT).min(drift.times(-CAUTION));
  return float(0).max(
    certain.max(select(certain.plus(drift).lessThan(0), across, certain.times(2).plus(drift).times(CAUTION))),
  );
}

/** Advances `bracket.near` until a short step from it crosses the surface. Returns the lanes where one did. */
function findBracket(
  track: Track,
  bracket: Bracket,
  first: Sample,
  lanes: Mask,
  anyHit: Mask,
  faults: Variable<Integer>,
): Mask {
  const startsInside = first.value.lessThan(0);
  const finestStep = track.detail.times(FINEST_STEP);
  const widestBracket = track.detail.times(WIDEST_BRACKET);
  const marching = variable(lanes);
  const found = variable(truth(false));
  const leastStep = variable(finestStep.max(track.leastStep(float(0))));
  const departure = float(DEPARTURE_SLOPE).over(first.bend.squared());
  const step = variable(
    leastStep
      .get()
      .max(first.value.abs().over(first.lipschitz))
      .max(first.value.abs().sqrt().over(first.bend).max(departure).min(track.length)),
  );
  // A level is below the field, which proves nothing from inside.
  const level = variable(select(startsInside, Infinity, first.ampleLevel));
  const budget = variable(uniform(STEP_BUDGET));

  loop(() => {
    const isMarching = marching.get();
    exitUnless(anyOf(isMarching).and(uniform(0).lessThan(budget.get())));
    track.countStep(isMarching);
    budget.set(budget.get().minus(1));
    const near = bracket.near.get();
    const nearValue = bracket.nearValue.get();
    const tried = track.longestStep?.min(step.get()) ?? step.get();
    const least = leastStep.get();
    const far = near.plus(tried).min(track.length);
    const span = far.minus(near);
    const sample = track.sample(isMarching, far, span, level.get());
    const { value, lipschitz, bend, keepsSide, isClearAhead, isUndefined } = sample;
    const farValue = select(startsInside, value.negate(), value);
    faults.setWhere(isMarching.and(isUndefined), integer(FAULT.undefinedField));

    const isCrossed = hasCrossed(value, startsInside);
    const isClearOfBend = nearValue.sqrt().plus(farValue.sqrt()).greaterThan(bend.times(span));
    const isProved = nearValue.plus(farValue).greaterThan(lipschitz.times(span)).or(isClearOfBend).or(keepsSide);
    const crossesOnce = nearValue.minus(farValue).greaterThan(bend.times(span).squared());
    const isForced = tried.atMost(least);
    const advances = isMarching.and(isCrossed.not()).and(isProved.or(isForced));
    const isSettled = isForced
      .or(crossesOnce)
      .or(span.atMost(widestBracket))
      .or(anyHit.and(far.atMost(track.reach)));
    const arrives = isMarching.and(isCrossed).and(isSettled);
    const leaves = advances.and(far.atLeast(track.length.min(track.reach)).or(isClearAhead));
    bracket.near.setWhere(advances, far);
    const onwardValue = select(startsInside, farValue, sample.ampleValue);
    bracket.nearValue.setWhere(advances, onwardValue);
    level.setWhere(advances.and(startsInside.not()), sample.ampleLevel);
    bracket.far.setWhere(arrives, far);
    bracket.farValue.setWhere(arrives, farValue);
    found.set(found.get().or(arrives));
    marching.set(isMarching.and(arrives.or(leaves).not()));

    // If the field keeps its present trend, this is the longest step that the Lipschitz bound can prove.
    const trend = farValue.minus(nearValue).over(span);
    const provable = select(advances, onwardValue, nearValue)
      .times(2 * CAUTION)
      .over(lipschitz.minus(trend).abs());
    const longer = select(keepsSide, span.times(GROWTH_BY_RANGE), 0).max(provable).min(span.times(MOST_GROWTH));
    const curved = stepByCurvature(select(advances, onwardValue, nearValue), trend, bend);
    const shorter = span.times(MOST_SHRINKAGE).max(provable).max(curved).min(span.times(CAUTION));
    // Proved steps only ever near a crossing, so once it is close, step past it.
    const leap = farValue.over(trend).times(-OVERSHOOT);
    const canLeap = leap.greaterThan(0).and(leap.lessThan(widestBracket));
    const wanted = select(advances, longer.max(curved).max(select(canLeap, leap, 0)), shorter);
    const grown = select(advances, least.times(LEAST_STEP_GROWTH).min(track.coarsestStep), least);
    const renewed = budget
      .get()
      .lessThan(STEP_BUDGET - CAREFUL_STEPS)
      .choose(track.coarsestStep, finestStep);
    const nextLeast = select(advances.and(isProved), renewed, grown).max(track.leastStep(select(advances, far, near)));
    leastStep.set(nextLeast);
    step.set(nextLeast.max(wanted));
  });

  faults.setWhere(marching.get(), faults.get().or(FAULT.unresolved));
  return found.get();
}

const secantThrough = (from: Field, fromValue: Field, to: Field, toValue: Field): Field =>
  from.plus(to.minus(from).times(fromValue.over(fromValue.minus(toValue))));

/** Narrows a bracket to its crossing: by secants, which suit a smooth field, and then by halving, which suits any. */
function refine(track: Track, bracket: Bracket, startsInside: Mask, lanes: Mask): Field {
  const refining = variable(lanes);
  const root = variable(bracket.far.get());
  const round = variable(uniform(0));
  const secant = variable(
    secantThrough(bracket.near.get(), bracket.nearValue.get(), bracket.far.get(), bracket.farValue.get()),
  );
  loop(() => {
    const isRefining = refining.get();
    const rounds = round.get();
    exitUnless(anyOf(isRefining).and(rounds.lessThan(REFINEMENT_BUDGET)));
    const near = bracket.near.get();
    const nearValue = bracket.nearValue.get();
    const far = bracket.far.get();
    const farValue = bracket.farValue.get();
    track.countStep(isRefining);
    const width = far.minus(near);
    const drop = nearValue.minus(farValue);
    const isUsable = secant.get().atLeast(near).and(secant.get().atMost(far));
    const middle = near.plus(width.over(2));
    const guess = rounds.lessThan(SECANT_REFINEMENTS).choose(select(isUsable, secant.get(), middle), middle);
    const { value } = track.sample(isRefining, guess, float(0), float(Infinity));
    const signed = select(startsInside, value.negate(), value);
    const isCrossed = hasCrossed(value, startsInside);
    root.setWhere(isRefining, guess);
    const isFarCloser = far.minus(guess).lessThan(guess.minus(near));
    secant.set(secantThrough(guess, signed, select(isFarCloser, far, near), select(isFarCloser, farValue, nearValue)));
    bracket.near.set(select(isCrossed, near, guess));
    bracket.nearValue.set(select(isCrossed, nearValue, signed));
    bracket.far.set(select(isCrossed, guess, far));
    bracket.farValue.set(select(isCrossed, signed, farValue));
    // The slope across the bracket would take a jump for steepness, so that on the guess's own side must agree.
    const ownRun = select(isCrossed, far, near).minus(guess).abs();
    const ownDrop = select(isCrossed, farValue, nearValue).minus(signed).abs();
    const tolerance = track.detail.times(ROOT_TOLERANCE).max(far.times(ROUNDING));
    const isNear = (run: Field, rise: Field): Mask => value.abs().times(run).lessThan(tolerance.times(rise));
    const isFound = isNear(width, drop).and(isNear(ownRun, ownDrop)).or(width.atMost(tolerance));
    refining.set(isRefining.and(isFound.not()));
    round.set(rounds.plus(1));
  });
  return root.get();
}

const PROBER_KINDS = { probe: 'uniform', constants: 'uniform', longestStep: 'float' } as const;
type Prober = Values<typeof PROBER_KINDS>;
type Ray = InputsOf<typeof INTERSECT>;

/** `whole` is the length to the end of the bounds. A track with a probe of its own ends at `far`, if that is sooner. */
function trackThrough(
  { data, origin, direction, far }: Ray,
  own?: Prober,
): Omit<Track, 'countStep'> & { entry: Field; speed: Field; whole: Field } {
  const { probe, constants } = own ?? IMPLICIT.at(data);
  const { low, high, detail, coarsestStep, stepPerDistance } = IMPLICIT.at(data);
  const speed = direction.length();
  const heading = direction.times(speed.reciprocal());
  const { enter, leave } = spanInBox(origin, inverseOf(heading), low, high);
  const entry = enter.max(0);
  const start = origin.plus(heading.times(entry));
  const [whole, reach] = [leave, far.times(speed)].map((distance) => distance.minus(entry));
  return {
    whole,
    entry,
    speed,
    detail,
    coarsestStep,
    longestStep: own?.longestStep,
    length: own ? whole.min(reach) : whole,
    reach,
    leastStep: (distance) => distance.times(stepPerDistance).plus(start.largestMagnitude().times(ROUNDING)),
    sample(lanes, distance, span, leastLevel) {
      // Few lanes share a stretch, and the idle ones would scatter its noises' samples.
      const inStep = (part: Field): Field => (own ? spreadFrom(lanes, part) : part);
      const { value, lipschitz, curvature, keepsSide, isClearAhead, ampleLevel, ampleValue } = PROBE.call(probe, {
        constants,
        end: start.plus(heading.times(distance)).map(inStep),
        heading: heading.map(inStep),
        span: inStep(span),
        leastLevel: select(lanes, leastLevel, -1),
        rest: whole.minus(distance),
      });
      const isUndefined = value.equals(value).not();
      const usable = (given: Field): Field =>
        select(isUndefined, coarsestStep, given.clamp(-LARGEST_VALUE, LARGEST_VALUE));
      return {
        value: usable(value),
        ampleValue: usable(ampleValue),
        ampleLevel,
        lipschitz: select(isUndefined, Infinity, lipschitz),
        bend: select(isUndefined, Infinity, curvature.over(2).sqrt()),
        keepsSide,
        isClearAhead,
        isUndefined,
      };
    },
  };
}

function march(program: Program, ray: Ray, own?: Prober): OutputsOf<typeof INTERSECT> {
  const track = { ...trackThrough(ray, own), countStep: (lanes: Mask) => count(program, 'marchingSteps', lanes) };
  const distance = variable(float(Infinity));
  const primitiveId = variable(integer(0));
  const faults = variable(integer(0));
  const isInBounds = track.length.greaterThan(0).and(track.reach.atLeast(0));
  when(isInBounds, () => {
    const first = track.sample(isInBounds, float(0), float(0), float(0));
    const startsInside = first.value.lessThan(0);
    const entersAtCut = isInBounds.and(startsInside).and(track.entry.greaterThan(0));
    const bracket = {
      near: variable(float(0)),
      nearValue: variable(first.value.abs()),
      far: variable(float(Infinity)),
      farValue: variable(float(0)),
    };
    const anyHit = ray.anyHit.splat().equals(0).not();
    const found = findBracket(track, bracket, first, isInBounds.and(entersAtCut.not()), anyHit, faults);
    const leavesAtCut = isInBounds.and(startsInside).and(bracket.near.get().atLeast(track.whole));
    const root = refine(track, bracket, startsInside, found.and(anyHit.not()));
    const along = select(entersAtCut, 0, select(leavesAtCut, track.length, select(found, root, Infinity)));
    distance.set(track.entry.plus(along).over(track.speed));
    const ofField = startsInside.choose(integer(CROSSING.leaves), integer(CROSSING.enters));
    primitiveId.set(entersAtCut.or(leavesAtCut).choose(integer(CROSSING.cutFace), ofField));
  });
  return { distance: distance.get(), primitiveId: primitiveId.get(), faults: faults.get() };
}

export const defineMarch = (program: Program): Procedure => INTERSECT.define('march', (ray) => march(program, ray));

/** Marches as far as `far` and no further, with a `probe` of the caller's choice. */
export const MARCH_STRETCH = new Signature({ ...INTERSECT.inputs, ...PROBER_KINDS }, INTERSECT.outputs);

export const defineMarchStretch = (program: Program): Procedure =>
  MARCH_STRETCH.define('marchStretch', ({ probe, constants, longestStep, ...ray }) =>
    march(program, ray, { probe, constants, longestStep }),
  );
