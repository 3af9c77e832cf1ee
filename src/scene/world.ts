/** Puts instances and their materials into a program, for a render, a bake or a measure to trace and shade. */

import type { Program } from '../field/kernel/program.js';
import { buildWorld, type WorldObject } from '../geometry/world.js';
import { emitsLight, hasOpacity, hasSubsurface, type Material, mayBeClear } from '../material/material.js';
import { materialConstantsOf, placeMaterial } from '../material/procedure.js';
import type { Surroundings } from '../render/surface-interaction.js';
import type { Work } from '../support/work.js';
import { drifts } from './objects/drift.js';
import type { Instance } from './objects/instances.js';
import { hasInside } from './objects/instances.js';

export interface AssembledWorld extends Surroundings {
  /** The materials that it has, each once. */
  readonly materials: readonly Material[];
}

/**
 * Each of `instances` is followed by its parts, as `withParts` gives them. One may have been moved to where float32 is
 * finest, and its material still takes it to be where its owner is.
 */
export function* assembleWorld(program: Program, instances: readonly Instance[]): Work<AssembledWorld> {
  const objects: WorldObject[] = [];
  const ids = new Map<string, number>();
  const driftOf = drifts();
  for (const instance of instances) {
    const { material, source, copy, transform, isCatcher, isHidden } = instance.owner;
    const key = `${source} ${copy} ${instance.label ?? 0}`;
    ids.set(key, ids.get(key) ?? ids.size + 1);
    objects.push({
      ...instance,
      ...driftOf(instance),
      material: program.once(() => placeMaterial(program, material), material),
      stock: instance.stocks?.[instance.label ?? 0],
      copy,
      isCatcher,
      isHidden,
      id: ids.get(key),
      sceneOrigin: transform.origin,
      emits: emitsLight(material),
      mayBeClear: mayBeClear(material),
      hasOpacity: hasOpacity(material),
      hasSubsurface: hasSubsurface(material),
      hasInside: hasInside(instance),
    });
    yield;
  }
  const materials = [...new Set(instances.map(({ owner }) => owner.material))];
  return { world: yield* buildWorld(program, objects), materialConstants: materialConstantsOf(materials), materials };
}
