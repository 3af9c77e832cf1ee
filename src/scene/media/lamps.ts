/** What the fog needs to know of the lights that are inside the scene, as a sun and the sky are not. */
import type { Arena } from '../../field/kernel/arena.js';
import type { Triple } from '../../field/vector.js';
import { emitsLight } from '../../material/material.js';
import { isNearLight } from '../../render/lighting/analytic/table.js';
import { Halos } from '../../render/media/halos.js';
import type { Model } from '../model.js';
import type { Instance } from '../objects/instances.js';

/** Every ray weighs every halo, so a scene with more lamps than this samples them from its collisions. */
const MOST_HALOS = 64;

export const hasLamps = ({ lights, objects }: Model, instances: readonly Instance[]): boolean =>
  lights.some(isNearLight) ||
  instances.some(({ owner }) => emitsLight(owner.material)) ||
  objects.some(({ volume }) => volume?.emission.parts.some((part) => !part.is(0)));

/** `moved` takes a point of the scene to the world that rays are traced in. */
export function placeHalos(arena: Arena, { fog, lights }: Model, moved: (point: Triple) => Triple): Halos | undefined {
  const lamps = lights.filter(isNearLight).map(({ place, radius }) => ({ place: moved(place), radius }));
  return fog && lamps.length > 0 && lamps.length <= MOST_HALOS ? new Halos(arena, lamps) : undefined;
}
