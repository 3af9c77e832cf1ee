import { type Field, sum, truth } from '../../field/algebra.js';
import type { Vector } from '../../field/vector.js';
import { perpendiculars } from '../basis.js';
import { requestsAt } from './request.js';

/** The differences reach this share of a cell each way, which keeps them within the grid around the surface. */
const REACH = 0.75;

/** Half the divergence of the mean normal's direction along the surface, by central differences. */
export function meanCurvature({ position, normal }: { position: Vector; normal: Vector }, radius: Field): Field {
  const step = radius.times(REACH);
  const turnAlong = (tangent: Vector): Field => {
    const [ahead, behind] = [step, step.negate()].map((distance) =>
      requestsAt(position.plus(tangent.times(distance)))(radius, truth(true)).normalize(),
    );
    return ahead.minus(behind).dot(tangent);
  };
  return sum(perpendiculars(normal).map(turnAlong)).over(step.times(4)).detach();
}
