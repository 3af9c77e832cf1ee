/** The names of the maps that are written beside a model. */

import { extname } from 'node:path';
import type { Pictures } from '../../io/mesh/write-gltf-material.js';
import { mapsNeededBy } from './needs.js';
import type { PlannedShape } from './textured.js';

const MAP_NAMES: Partial<Record<keyof Pictures, string>> = { layers: 'transmission-specular', tint: 'specular-color' };

/** `atlases` has the names of the maps of each set of UVs. */
export const mapFilesOf = (output: string, atlases: readonly (readonly string[])[]): string[] =>
  atlases.flatMap((names, i) =>
    names.map(
      (name) =>
        `${output.slice(0, -extname(output).length)}${i > 0 ? `.${i + 1}` : ''}.${MAP_NAMES[name as keyof Pictures] ?? name}.png`,
    ),
  );

/** The maps that a bake will make: first those of all that is unwrapped, and then those of each model with its own UVs. */
export function expectedAtlases(plans: readonly PlannedShape[]): string[][] {
  const own = plans.filter(({ mesh }) => mesh?.uvs);
  return [plans.filter((plan) => !own.includes(plan)), ...own.map((plan) => [plan])]
    .filter((shapes) => shapes.length > 0)
    .map((shapes) => mapsNeededBy(shapes.flatMap(({ groups }) => groups.map((instances) => ({ instances })))));
}
