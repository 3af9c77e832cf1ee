/** Someone else's noise, as a JavaScript function. Its figures can only be found by sampling it. */
import { float } from '../../field/algebra.js';
import type { Limits } from '../../field/function.js';
import { HostCall } from '../../field/host.js';
import { lazy } from '../../support/lazy.js';
import { directionOf, evenProbe, normalOf, positionOf, wideExtents } from '../figures/probes.js';
import { unit } from '../random.js';
import type { FullRecipe } from '../recipe.js';
import { resolveRecipe } from '../resolve.js';
import type { Construction } from './construction.js';

/** It takes a position, and the unit normal of the surface there. */
export type NoiseFunction = (x: number, y: number, z: number, nx: number, ny: number, nz: number) => number;

/** Stands in where there is no surface, because a function may divide by the length of its normal. */
const ANY_NORMAL = [0, 0, 1] as const;
/** Float32 has no fractions past this. Idle lanes hold such values, which a function need not be able to take. */
const FARTHEST = 2 ** 23;
const LIMIT_PROBES = 20_000;
const NORMAL_PROBES = 256;
const NUDGE = 1e-3;
/** The greatest value and slope that were seen are multiplied by this. It is a margin, and no proof. */
const MARGIN = 1.5;

const valueAt = (noise: NoiseFunction, [x, y, z]: readonly number[], [nx, ny, nz]: readonly number[]): number =>
  noise(x, y, z, nx, ny, nz);

function usesNormal(noise: NoiseFunction): boolean {
  return Array.from({ length: NORMAL_PROBES }, (_, index) => evenProbe(index)).some((probe) => {
    const position = positionOf(probe, wideExtents(3));
    return valueAt(noise, position, normalOf(probe)) !== valueAt(noise, position, ANY_NORMAL);
  });
}

function sampledLimits(noise: NoiseFunction): Limits {
  let magnitude = 0;
  const slopes = [0, 0];
  for (let index = 0; index < LIMIT_PROBES; index++) {
    const probe = evenProbe(index);
    const [position, normal, heading] = [positionOf(probe, wideExtents(3)), normalOf(probe), directionOf(probe, 3)];
    const nudged = (vector: readonly number[]): number[] => vector.map((part, axis) => part + NUDGE * heading[axis]);
    const value = valueAt(noise, position, normal);
    const others = [valueAt(noise, nudged(position), normal), valueAt(noise, position, unit(nudged(normal)))];
    magnitude = Math.max(magnitude, Math.abs(value));
    for (const [i, other] of others.entries()) slopes[i] = Math.max(slopes[i], Math.abs(other - value) / NUDGE);
  }
  return { magnitude: MARGIN * magnitude, lipschitzBounds: slopes.map((slope) => MARGIN * slope) };
}

/** A recipe that stands for `noise`, which is then filtered, summed and differentiated as a built-in one is. */
export function foreignRecipe(noise: NoiseFunction): FullRecipe {
  const call = new HostCall((x, y, z, nx, ny, nz) => {
    if (!(Math.abs(x) + Math.abs(y) + Math.abs(z) < FARTHEST)) return 0;
    const length = Math.sqrt(nx * nx + ny * ny + nz * nz);
    return length > 0 && length < Infinity
      ? noise(x, y, z, nx / length, ny / length, nz / length)
      : noise(x, y, z, ...ANY_NORMAL);
  }, 6);
  const limits = lazy(() => sampledLimits(noise));
  const construct = ({ projection }: FullRecipe): Construction => ({
    value: (position, normal) =>
      call.on([...position, ...(projection === 'none' ? ANY_NORMAL.map(float) : normal.parts)]),
    limits,
    isOffCenter: true,
    planeSpacings: [1, 1, 1],
  });
  return { ...resolveRecipe('xor'), projection: usesNormal(noise) ? 'full' : 'none', construct };
}
