/** Finds one shape by itself: a built-in one, a mesh file, or an object of a scene. */
import type { UpAxis } from '../../geometry/mesh/up.js';
import { SHAPES } from '../../geometry/shapes/index.js';
import { InputError } from '../../support/input-error.js';
import { matchName, unknownName } from '../../support/names.js';
import { optionName } from '../../support/option-names.js';
import type { SceneDescription } from '../description.js';
import { load } from '../load.js';
import { copiesAt, type Scene } from '../scene.js';
import type { ModelObject } from './read.js';

/** `on` is a shape's name, the path of a scene or mesh file, or a scene. It gives the scene that holds the shape. */
export async function readShape(on: string | Scene, up?: UpAxis): Promise<Scene> {
  const isFile = typeof on === 'string' && /[./\\]/.test(on);
  if (isFile) return load(on, { up, isCarved: true });
  if (up !== undefined) throw new InputError(`${optionName('up')} turns a mesh as its file is read. Leave it out.`);
  if (typeof on !== 'string') return on;
  const names = new Set(Object.keys(SHAPES).filter((name) => name !== 'implicit'));
  const shape = matchName(on, names);
  if (shape) return { ...(await load({ objects: [{ shape }] } as SceneDescription)), file: shape };
  throw unknownName('shape', on, names);
}

/** The first copy of the scene's object `index`. By default it is the first object that is not endless. */
export function objectOf(scene: Pick<Scene, 'file' | 'model'>, index?: number): ModelObject {
  const { objects } = scene.model;
  return copiesAt(scene, index ?? (objects.find(({ form }) => form.extent) ?? objects[0])?.source ?? 0)[0];
}
