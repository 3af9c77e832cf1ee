/** The surface interaction at a hit on a sampled shape. */

import { float, type Mask, select } from '../../field/algebra.js';
import { anyOf, uniform } from '../../field/kernel/lanes.js';
import type { InputsOf, OutputsOf } from '../../field/kernel/signature.js';
import { variables } from '../../field/kernel/signature.js';
import { exitUnless, loop, variable, when } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import { COMPUTE_INTERACTION } from '../geometry.js';
import { SPAWN_HEIGHT } from '../implicit/interaction.js';
import { directionOf } from '../implicit/normal.js';
import { IMPLICIT } from '../implicit/record.js';
import { SLOPE } from './field.js';
import { CROSSING_BITS, NEAR_CROSSING, SAMPLED } from './record.js';

/** After a step of Newton's method, a point is nearer to the surface than this share of the step. A long one is followed by another. */
const NEWTON = { error: 0.1, longPixels: 0.12, mostSteps: 2 };
/** A distance function may have no gradient on its surface, so the step starts this share of the coordinates before it. */
const ASIDE = 1e-5;
const LEAST_FACING = 1e-3;

/** The gradient that gives the normal also moves the hit on to the surface. */
function nearInteraction(
  hit: InputsOf<typeof COMPUTE_INTERACTION>,
  lanes: Mask,
): OutputsOf<typeof COMPUTE_INTERACTION> {
  const { implicit, slope, constants, eye, width, spread, widest, allowsRoughRoots } = SAMPLED.at(hit.data);
  const { detail } = IMPLICIT.at(implicit);
  const aside = hit.position.largestMagnitude().max(detail).times(ASIDE);
  const heading = hit.direction.normalize();
  const pixel = width.plus(spread.times(hit.position.minus(eye).length())).min(widest);
  const landing = variables({ position: hit.position, normal: heading.negate(), step: float(0) });
  const open = variable(lanes);
  const round = variable(uniform(0));
  loop(() => {
    exitUnless(anyOf(open.get()).and(round.get().lessThan(NEWTON.mostSteps)));
    const position = landing.get().position.minus(heading.times(aside));
    const { value, gradient } = SLOPE.call(slope, {
      constants,
      position,
      idle: hit.primitiveId.shiftRight(CROSSING_BITS),
    });
    const direction = directionOf(gradient);
    const normal = Vector.select(direction.isFinite(), direction, heading.negate());
    const height = value.over(gradient.dot(normal));
    const step = select(height.isFinite(), height.clamp(pixel.negate(), pixel), 0);
    landing.setWhere(open.get(), { position: position.minus(normal.times(step)), normal, step });
    open.set(open.get().and(step.abs().greaterThan(pixel.times(NEWTON.longPixels).plus(aside))));
    round.set(round.get().plus(1));
  });
  const { position, normal, step } = landing.get();
  // A rough hit of a grazing ray may be just past a crest. Taken for the inside, it would let the path into the solid.
  const excess = select(allowsRoughRoots.equals(1), normal.dot(heading).plus(LEAST_FACING).max(0), 0);
  const facing = Vector.select(excess.greaterThan(0), normal.minus(heading.times(excess)).normalize(), normal);
  return {
    position,
    normal: facing,
    faceNormal: facing,
    clearance: hit.error.plus(detail.times(SPAWN_HEIGHT)).plus(step.abs().times(NEWTON.error)),
    lift: Vector.all(0),
  };
}

export const defineSampledInteraction = (): Procedure =>
  COMPUTE_INTERACTION.define('sampledSurface', (hit) => {
    const zero = Vector.all(0);
    const result = variables({ position: zero, normal: zero, faceNormal: zero, clearance: float(0), lift: zero });
    const isNear = hit.primitiveId.and(2 ** CROSSING_BITS - 1).equals(NEAR_CROSSING);
    when(isNear, () => result.set(nearInteraction(hit, isNear)));
    when(isNear.not(), () => {
      const { exactInteraction, implicit } = SAMPLED.at(hit.data);
      result.setWhere(isNear.not(), COMPUTE_INTERACTION.call(exactInteraction, { ...hit, data: implicit }));
    });
    return result.get();
  });
