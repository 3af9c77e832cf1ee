/** How a point in a medium takes a light's sample. */
import { select, truth } from '../../field/algebra.js';
import { Vector } from '../../field/vector.js';
import type { Collision } from '../media/collision.js';
import { phasePdf } from '../media/phase.js';
import type { Scatterer } from './direct-lighting.js';
import { powerHeuristic } from './light.js';

/** `usesMis` is set if the integrator's scattered rays find the lights too. */
export const litCollision = (
  { position, heading, width, color, anisotropy, takesLamps }: Collision,
  usesMis: boolean,
): Scatterer => ({
  position,
  facing: Vector.all(0),
  width,
  isClear: truth(false),
  takes: (isLamp) => isLamp.not().or(takesLamps),
  spawnOrigin: () => position,
  approachOf: () => ({ isUseful: truth(true), isTransmitted: truth(false) }),

  scattered({ direction, irradiance, pdf }) {
    const phase = phasePdf(anisotropy, heading.dot(direction));
    const misWeight = select(truth(usesMis).and(pdf.isFinite()), powerHeuristic(pdf, phase), 1);
    return color.times(irradiance).times(phase.times(misWeight));
  },
});
