/**
 * Most noises are linear in their random entries: each entry is dotted with a vector, its influence, that depends only
 * on the place. So the deviation and the worst case follow from the influences, for every combination of parts.
 */
import { dot, type Field, input } from '../field/algebra.js';
import { compileFloat64 } from '../field/backend/float64.js';
import { derivative } from '../field/derivative.js';
import type { Limits } from '../field/function.js';
import { Vector } from '../field/vector.js';
import {
  average,
  directionOf,
  evenProbe,
  LONGEST_PROBE,
  meanNormalOf,
  normalOf,
  type Probe,
  positionOf,
  wideExtents,
} from './figures/probes.js';
import { onSphere, randomStream } from './random.js';
import type { FullRecipe } from './recipe.js';

type Measure = (influence: readonly Field[]) => Field;

export interface Influences {
  readonly recipe: FullRecipe;
  /** The box in which the influences repeat. It is absent if points are scattered at random. */
  readonly repeats?: readonly number[];
  /** Sums `measure` over the entries that reach `position`. */
  sum(position: readonly Field[], normal: Vector, measure: Measure): Field;
}

const MEAN_PROBES = { repeating: 512, centered: 4096, scattered: 8192 };

/**
 * The variance of the noise, by the length of its normal, if its entries are independent and each of their components
 * has a variance of 1.
 */
export function meanSquareInfluence({ recipe, repeats, sum }: Influences): (length: number) => number {
  const extents = repeats ?? wideExtents(recipe.dimensions);
  const position = extents.map(input);
  const normal = Vector.input();
  const squares = sum(position, normal, (influence) => dot(influence, influence));
  const { evaluate } = compileFloat64([...position, ...normal.parts], [squares]);
  const kind = !repeats ? 'scattered' : recipe.lattice === 'centered' ? 'centered' : 'repeating';
  return (length) =>
    average(MEAN_PROBES[kind], (probe) =>
      evaluate(...positionOf(probe, extents), ...normalOf(probe).map((part) => part * length)),
    );
}

/** A margin covers how far its search can fall short of the true maximum. Scattered points can crowd in rare places. */
const SEARCHES = { repeating: { probes: 200, margin: 1.04 }, scattered: { probes: 3000, margin: 1.3 } };
/** The slope as the normal turns has narrow peaks, which the search can miss by more. */
const TURNING_MARGIN = 1.3;
const SCATTERED_CELLS = 4096;
const CLIMB_STEPS = 300;
const CLIMB_SHRINKAGE = 0.988;

/** The maximum of a smooth function of a probe: the best of an even sample, improved by random hill climbing. */
function searchMaximum(probes: number, value: (probe: Probe) => number, length?: number): number {
  const random = randomStream(0, 'search');
  let best = { probe: evenProbe(0, length), value: 0 };
  for (let index = 0; index < probes + CLIMB_STEPS; index++) {
    const spread = 0.5 * CLIMB_SHRINKAGE ** (index - probes);
    const probe =
      index < probes ? evenProbe(index, length) : best.probe.map((part) => (part + (random() - 0.5) * spread + 1) % 1);
    const candidate = { probe, value: value(probe) };
    if (candidate.value > best.value) best = candidate;
  }
  return best.value;
}

const TURNING_PROBE_LENGTH = 12;
/** A second derivative jumps where a surflet ends, which makes its peaks the hardest to find, for any normal. */
const CURVATURE_MARGINS = { unit: 1.25, mean: 1.5 };

/**
 * The bound on the second derivative that `Limits` describes. The noise must have no creases, and its influences must
 * repeat.
 */
export function worstCurvature(
  { recipe, repeats = [], sum }: Influences,
  reach: Measure,
  lipschitzBounds: readonly number[],
): number {
  const position = repeats.map(input);
  const velocity = repeats.map(input);
  const normal = Vector.input();
  const turn = Vector.input();
  const time = input();
  const isProjected = lipschitzBounds.length > 1;
  const isMean = recipe.projection === 'mean';
  const worst = sum(
    position.map((part, axis) => part.plus(velocity[axis].times(time))),
    isMean ? normal.plus(turn.times(time)) : normal.plus(turn.flatten(normal).times(time)).normalize(),
    (influence) => reach(influence.map((part) => derivative(derivative(part, time), time))),
  );
  const { evaluate } = compileFloat64([...position, ...normal.parts, ...velocity, ...turn.parts, time], [worst]);
  const valueAt = (probe: Probe): number => {
    const angle = isProjected ? (probe[11] * Math.PI) / 2 : 0;
    const moving = directionOf(probe, recipe.dimensions).map((part) => part * Math.cos(angle));
    const turning = onSphere(3, probe.slice(9)).map((part) =>
      isProjected ? (part * Math.sin(angle) * lipschitzBounds[0]) / lipschitzBounds[1] : 0,
    );
    return evaluate(
      ...positionOf(probe, repeats),
      ...(isMean ? meanNormalOf : normalOf)(probe),
      ...moving,
      ...turning,
      0,
    );
  };
  const found = searchMaximum(SEARCHES.repeating.probes, valueAt, isMean ? LONGEST_PROBE : TURNING_PROBE_LENGTH);
  return found * CURVATURE_MARGINS[isMean ? 'mean' : 'unit'];
}

/**
 * The greatest magnitude and the Lipschitz bounds, over all choices of entries. `reach` gives the most that any entry
 * can add through one influence.
 */
export function worstCase({ recipe, repeats, sum }: Influences, reach: Measure): Limits {
  const { dimensions, projection } = recipe;
  // A unit normal only turns, but a mean normal may be anywhere in the unit ball, and move in any direction.
  const isMean = projection === 'mean';
  const extents = repeats ?? Array<number>(dimensions).fill(SCATTERED_CELLS ** (1 / dimensions));
  const { probes, margin } = SEARCHES[repeats ? 'repeating' : 'scattered'];
  const position = extents.map(input);
  const direction = extents.map(input);
  const normal = Vector.input();
  const distance = input();
  const maximum = (field: Field): number => {
    const { evaluate } = compileFloat64([...position, ...normal.parts, ...direction, distance], [field]);
    const valueAt = (probe: Probe): number =>
      evaluate(
        ...positionOf(probe, extents),
        ...(isMean ? meanNormalOf : normalOf)(probe),
        ...directionOf(probe, dimensions),
        0,
      );
    return searchMaximum(probes, valueAt, isMean ? LONGEST_PROBE : undefined) * margin;
  };
  const steepest = (movedPosition: readonly Field[], movedNormal: Vector): number =>
    maximum(sum(movedPosition, movedNormal, (influence) => reach(influence.map((part) => derivative(part, distance)))));
  const lipschitzBounds = [
    steepest(
      position.map((part, axis) => part.plus(direction[axis].times(distance))),
      normal,
    ),
  ];
  if (projection !== 'none') {
    const heading = isMean ? Vector.of(direction) : Vector.of(direction).flatten(normal);
    const turned = normal.plus(heading.normalize().times(distance));
    lipschitzBounds.push(steepest(position, turned) * TURNING_MARGIN);
  }
  return { magnitude: maximum(sum(position, normal, reach)), lipschitzBounds };
}
