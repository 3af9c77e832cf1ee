/** Changes to a scene's data from outside its file, each named by a path such as `objects.0.radius`. */

import type { UpAxis } from '../geometry/mesh/up.js';
import { InputError, type Path } from '../support/input-error.js';
import { fold, matchName } from '../support/names.js';
import { isMapping } from '../support/validate.js';
import { withAllParts } from './objects/parts.js';
import type { SceneData } from './schema.js';

export const parsePath = (text: string): Path =>
  text
    .split(/[.[\]]+/)
    .map((step) => step.trim())
    .filter(Boolean)
    .map((step) => (/^\d+$/.test(step) ? Number(step) : step));

/** Whether one of the paths lies within the other. */
export const overlaps = (a: Path, b: Path): boolean =>
  a.slice(0, b.length).every((step, i) => fold(String(step)) === fold(String(b[i])));

/** A copy of `data` with `value` at `path`. Only the containers on the path are copied, so aliases stay as they were. */
export function withValue(data: unknown, path: Path, value: unknown, depth = 0): unknown {
  if (depth === path.length) return value;
  const step = path[depth];
  const refuse = (reason: string): never => {
    throw new InputError(reason, { path: path.slice(0, depth) });
  };
  if (Array.isArray(data)) {
    if (typeof step !== 'number' || step > data.length)
      refuse(`this is a list of ${data.length}. Name an entry by its number, from 0.`);
    return Object.assign([...data], { [step]: withValue(data[step as number], path, value, depth + 1) });
  }
  // Setting `noise.seed` on a bare preset's name means that preset with a new seed.
  const isPreset = typeof data === 'string' && ['noise', 'noises'].includes(fold(String(path[0])));
  const mapping = isPreset ? { preset: data } : (data ?? {});
  if (!isMapping(mapping) || typeof step === 'number')
    return refuse(`this has no part "${step}" to set. Set it as a whole.`);
  const key = matchName(step, new Set(Object.keys(mapping))) ?? step;
  return {
    ...mapping,
    [key]: withValue(Object.hasOwn(mapping, key) ? mapping[key] : undefined, path, value, depth + 1),
  };
}

/** A copy of a scene as it was `written`, in which each of its meshes has the axis `up`. */
export const withUp = (written: unknown, { objects }: SceneData, up: UpAxis): unknown =>
  withAllParts(objects)
    .filter(({ object }) => object.shape === 'mesh')
    .reduce((scene, { path }) => withValue(scene, [...path, 'up'], up), written);
