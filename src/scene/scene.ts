/** A loaded scene, and how to tell one from the other things that stand for a scene. */
import { InputError } from '../support/input-error.js';
import { counted } from '../support/names.js';
import { optionName } from '../support/option-names.js';
import { isMapping } from '../support/validate.js';
import type { SceneBundle } from './bundle.js';
import type { Model } from './model.js';
import type { Clock } from './motion.js';
import type { ModelObject } from './objects/read.js';

/** A valid scene, ready to render any number of times. */
export interface Scene {
  /** The scene's file, or `scene` for one that was given as data. */
  readonly file: string;
  /** Things about the scene that its author may not expect. */
  readonly notices: readonly string[];
  /** Textures and material files that its models name, and that could not be read. */
  readonly warnings: readonly string[];
  /** @internal The absolute paths of the files on disk that it was read from. */
  readonly inputs: readonly string[];
  /** @internal */
  readonly loadSeconds: number;
  /** @internal */
  readonly model: Model;
  /** @internal */
  readonly clock: Clock;
  /** @internal The same scene at another frame. */
  at(clock: Clock): Scene;
  /** @internal */
  bundle(): SceneBundle;
}

/** @internal The name of a scene that was given as data. */
export const DATA_NAME = 'scene';

/** @internal */
export const namesFile = (source: unknown): source is string | URL =>
  typeof source === 'string' || source instanceof URL;

/** @internal */
export const isLoaded = (source: unknown): source is Scene => isMapping(source) && typeof source.bundle === 'function';

/** @internal */
export function checkScene(scene: Scene): Scene {
  if (isLoaded(scene)) return scene;
  throw new InputError('this needs a loaded scene. Pass the path or the data to loadScene, and await the result.');
}

/** @internal A loaded scene, once it is clear that `options` has none of the `names` that only loading could apply. */
export function unchanged<Options>(scene: Scene, options: Options, names: readonly (keyof Options & string)[]): Scene {
  const late = names.find((name) => options[name] !== undefined);
  if (late)
    throw new InputError(`${optionName(late)} cannot change a scene that is loaded. Pass its path or its data.`);
  return scene;
}

/** @internal The copies of the scene's object `index`. */
export function copiesAt({ file, model: { objects } }: Pick<Scene, 'file' | 'model'>, index: number): ModelObject[] {
  const copies = objects.filter(({ source }) => source === index);
  if (copies.length > 0) return copies;
  const count = (objects.at(-1)?.source ?? -1) + 1;
  throw new InputError(`there is no object ${index}. It has ${counted(count, 'object')}, counted from 0.`, { file });
}
