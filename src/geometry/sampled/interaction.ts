/** The surface interaction at a hit on a sampled shape. */

import { float, select } from '../../field/algebra.js';
import type { InputsOf, OutputsOf } from '../../field/kernel/signature.js';
import { variables } from '../../field/kernel/signature.js';
import { when } from '../../field/kernel/statements.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import { COMPUTE_INTERACTION } from '../geometry.js';
import { SPAWN_HEIGHT } from '../implicit/interaction.js';
import { directionOf } from '../implicit/normal.js';
import { IMPLICIT } from '../implicit/record.js';
import { SLOPE } from './field.js';
import { CROSSING_BITS, NEAR_CROSSING, SAMPLED } from './record.js';

/** After a step of Newton's method, a point is nearer to the surface than this share of the step. */
const NEWTON_ERROR = 0.25;
/** A distance function may have no gradient on its surface, so the step starts this share of the coordinates before it. */
const ASIDE = 1e-5;

/** The gradient that gives the normal also moves the hit on to the surface. */
function nearInteraction(hit: InputsOf<typeof COMPUTE_INTERACTION>): OutputsOf<typeof COMPUTE_INTERACTION> {
  const { implicit, slope, constants, eye, width, spread, widest } = SAMPLED.at(hit.data);
  const { detail } = IMPLICIT.at(implicit);
  const aside = hit.position.largestMagnitude().max(detail).times(ASIDE);
  const position = hit.position.minus(hit.direction.normalize().times(aside));
  const { value, gradient } = SLOPE.call(slope, {
    constants,
    position,
    idle: hit.primitiveId.shiftRight(CROSSING_BITS),
  });
  const direction = directionOf(gradient);
  const normal = Vector.select(direction.isFinite(), direction, hit.direction.negate().normalize());
  const most = width.plus(spread.times(hit.position.minus(eye).length())).min(widest);
  const height = value.over(gradient.dot(normal));
  const step = select(height.isFinite(), height.clamp(most.negate(), most), 0);
  return {
    position: position.minus(normal.times(step)),
    normal,
    faceNormal: normal,
    clearance: hit.error.plus(detail.times(SPAWN_HEIGHT)).plus(step.abs().times(NEWTON_ERROR)),
    lift: Vector.all(0),
  };
}

export const defineSampledInteraction = (): Procedure =>
  COMPUTE_INTERACTION.define('sampledSurface', (hit) => {
    const zero = Vector.all(0);
    const result = variables({ position: zero, normal: zero, faceNormal: zero, clearance: float(0), lift: zero });
    const isNear = hit.primitiveId.and(2 ** CROSSING_BITS - 1).equals(NEAR_CROSSING);
    when(isNear, () => result.set(nearInteraction(hit)));
    when(isNear.not(), () => {
      const { exactInteraction, implicit } = SAMPLED.at(hit.data);
      result.setWhere(isNear.not(), COMPUTE_INTERACTION.call(exactInteraction, { ...hit, data: implicit }));
    });
    return result.get();
  });
