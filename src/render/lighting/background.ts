import type { Vector } from '../../field/vector.js';
import { perpendiculars } from '../../geometry/basis.js';
import { bindSurface, type SurfaceInputs } from '../material.js';
import type { Sky } from './light.js';

/**
 * A sky that is a colour or an expression, whose position and normal are both the ray's direction. It is not sampled
 * as a light, so only scattered rays find it.
 */
export const backgroundSky = (color: Vector, inputs: SurfaceInputs): Sky => ({
  radiance({ direction, spread }) {
    const footprint = (): Vector[] => perpendiculars(direction).map((side) => side.times(spread.abs()));
    bindSurface(inputs, color.parts, direction, direction, footprint);
    return color;
  },
});
