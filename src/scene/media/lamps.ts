/** Whether any light starts inside a scene, as that of a sun or the sky does not. */
import { isNearLight } from '../../render/lighting/analytic/table.js';
import { emitsLight } from '../../render/material.js';
import type { Instance } from '../instances.js';
import type { Model } from '../model.js';

export const hasLamps = ({ lights, objects }: Model, instances: readonly Instance[]): boolean =>
  lights.some(isNearLight) ||
  instances.some(({ owner }) => emitsLight(owner.material)) ||
  objects.some(({ volume }) => volume?.emission.parts.some((part) => !part.is(0)));
