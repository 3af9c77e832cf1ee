import { vec3 } from 'gl-matrix';
import type { AnalyticLight } from '../../render/lighting/analytic/table.js';
import { InputError, type Path } from '../../support/input-error.js';
import { triple } from '../../support/schemas.js';
import type { LightData } from '../motion.js';
import type { Reader } from '../names/reader.js';

/**
 * The lighting of a scene with neither lights nor background: a key, a fill and a rim, which are white soft boxes, under a grey
 * dome. What faces the camera or the sky gets an irradiance of about π, and so shows its own colour.
 */
export const STUDIO: { readonly lights: readonly LightData[]; readonly background: number } = {
  lights: [
    { type: 'sun', from: [-4, 6, 6], intensity: 2.15, color: 1, angle: 24 },
    { type: 'sun', from: [5, 1.5, 5], intensity: 0.8, color: 1, angle: 36 },
    { type: 'sun', from: [3, 4, -5], intensity: 0.8, color: 1, angle: 24 },
  ],
  background: 0.3,
};

function rectangleOf(
  { position, target, size }: Extract<LightData, { type: 'area' }>,
  path: Path,
): Pick<AnalyticLight, 'radius' | 'across' | 'up'> {
  const facing = vec3.subtract([], target, position);
  if (vec3.length(facing) === 0)
    throw new InputError('the light is at its own target, so it faces no way. Give it another "target".', { path });
  const isVertical = Math.hypot(facing[0], facing[2]) < 1e-9 * vec3.length(facing);
  const across = isVertical ? [1, 0, 0] : vec3.normalize([], [facing[2], 0, -facing[0]]);
  const up = vec3.normalize([], vec3.cross([], facing, across));
  const [width, height] = typeof size === 'number' ? [size, size] : size;
  return {
    radius: Math.hypot(width, height) / 2,
    across: triple((axis) => across[axis] * width),
    up: triple((axis) => up[axis] * height),
  };
}

export function readLight(data: LightData, path: Path, reader: Reader): AnalyticLight {
  const color = reader.color(data.color, [...path, 'color']).parts.map((part) => part.constant ?? NaN);
  if (!color.every(Number.isFinite)) {
    throw new InputError("a light's colour must be a finite constant. Take out any use of p, n and noise.", {
      path: [...path, 'color'],
    });
  }
  const irradiance = triple((channel) => color[channel] * data.intensity);
  if (data.type === 'point') return { type: 'point', place: data.position, irradiance, radius: data.radius };
  if (data.type === 'area') return { type: 'area', place: data.position, irradiance, ...rectangleOf(data, path) };
  const length = Math.hypot(...data.from);
  return {
    type: 'sun',
    place: triple((axis) => data.from[axis] / length),
    irradiance,
    radius: Math.sin((data.angle * Math.PI) / 360),
  };
}
