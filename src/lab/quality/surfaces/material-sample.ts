/** Finds the material that an analysis is asked about, and the object that it lies on. */
import { existsSync } from 'node:fs';
import { namesMesh } from '../../../io/mesh/extensions.js';
import { Document } from '../../../io/text/document.js';
import type { ShadingContext } from '../../../material/context.js';
import type { SceneDescription } from '../../../scene/description.js';
import { type Loading, type LoadOptions, load, loadScene } from '../../../scene/load.js';
import { compiled } from '../../../scene/materials/build.js';
import { namesMaterial, readMaterial } from '../../../scene/materials/lone.js';
import { objectOf, readShape } from '../../../scene/objects/lone.js';
import { type ModelObject, materialsOf, wearing } from '../../../scene/objects/read.js';
import type { RecipeOptions } from '../../../scene/recipes/recipe-options.js';
import { holdsScene, isPresetName } from '../../../scene/recipes/recipes.js';
import { namesModule } from '../../../scene/recipes/sources.js';
import { isLoaded, type Scene, unchanged } from '../../../scene/scene.js';
import type { ObjectData } from '../../../scene/schema.js';
import { InputError } from '../../../support/input-error.js';
import { fold } from '../../../support/names.js';
import { optionName } from '../../../support/option-names.js';

export interface Sample {
  readonly file: string;
  /** The material and its object, in words. */
  readonly name: string;
  readonly object: ModelObject;
  /** The inputs of the object's shape. */
  readonly inputs: ShadingContext;
  /** The files that its scenes were read from. */
  readonly files: readonly string[];
}

export type MaterialSource = string | SceneDescription | Scene;

export interface MaterialOptions extends RecipeOptions, Pick<LoadOptions, 'up' | 'noise'> {
  readonly material?: string;
  readonly on?: string | Scene;
  readonly object?: number;
}

/** Whether `source` is a scene, a mesh file or the name of a built-in material. */
export async function bringsMaterial(source: unknown): Promise<boolean> {
  if (typeof source !== 'string') return isLoaded(source) || holdsScene(source);
  if (namesMaterial(source) || namesMesh(source)) return true;
  const mayBeScene = !isPresetName(source) && !namesModule(source) && existsSync(source);
  return mayBeScene && holdsScene((await Document.read(source)).data);
}

/** The material `name`, on a shape or on some other scene's object. */
async function laidOn(source: MaterialSource | undefined, name: string, options: MaterialOptions): Promise<Sample> {
  const { file, model, inputs } = await readShape(options.on ?? 'plane', options.up);
  const object = objectOf({ file, model }, options.object);
  const { sizing } = object.blankOf(0);
  const lone = await readMaterial(source as string | undefined, name, options, { noise: options.noise, worn: sizing });
  return {
    file,
    name: `${name} on the ${object.shapeName}`,
    object: wearing(object, compiled(lone.material)),
    inputs: model.inputs,
    files: [...inputs, ...lone.files],
  };
}

function wears({ material }: ObjectData, name: string): boolean {
  const own = typeof material === 'object' ? material.preset : material;
  return own !== undefined && fold(own) === fold(name);
}

/** Loads a scene, and says which object has `material`. If none has, one is given it. */
async function sceneWith(source: MaterialSource, options: MaterialOptions): Promise<[Scene, number | undefined]> {
  const { material, noise, set, up } = options;
  let { object: index } = options;
  if (isLoaded(source)) return [unchanged(source, options, ['material', 'noise', 'set', 'up']), index];
  if (material === undefined || (typeof source === 'string' && namesMesh(source)))
    return [await loadScene(source, { material, noise, set, up }), index];
  const repaint: Loading['repaint'] = (own, i, all) => {
    const candidates = [(each: ObjectData) => wears(each, material), ({ shape }: ObjectData) => shape !== 'plane'];
    index ??= candidates.map((holds) => all.findIndex(holds)).find((found) => found >= 0) ?? 0;
    return i === index && !wears(own, material) ? material : undefined;
  };
  return [await load(source, { noise, set, up, repaint, isCarved: true }), index];
}

export async function openSample(source: MaterialSource | undefined, options: MaterialOptions): Promise<Sample> {
  const { material, on } = options;
  if (source === undefined) return laidOn(undefined, material as string, options);
  if (namesMaterial(source)) {
    if (material === undefined) return laidOn(undefined, source, options);
    throw new InputError(`the material is given twice, as the argument and as ${optionName('material')}. Remove one.`);
  }
  if (on !== undefined && material !== undefined && !isLoaded(source)) return laidOn(source, material, options);
  const stray = (['on', 'seed', 'period'] as const).find((key) => options[key] !== undefined);
  if (stray)
    throw new InputError(
      `${optionName(stray)} does not apply to a scene's own object. Leave it out, or change the scene with ${optionName('set')}.`,
    );

  const [scene, index] = await sceneWith(source, options);
  const { file, model } = scene;
  if (model.objects.length === 0 && material !== undefined) return laidOn(source, material, options);
  const patterned = model.objects.filter((own) => own.hasSurface && materialsOf(own).some(({ code }) => code));
  if (index === undefined && patterned.length === 0)
    throw new InputError(
      `no object here has a material with a pattern. To measure a noise on it, give it as ${optionName('on')}.`,
      { file },
    );
  const object = objectOf(index === undefined ? { file, model: { ...model, objects: patterned } } : scene, index);
  const name = `${material ?? 'the material'} on object ${object.source} (${object.shapeName})`;
  return { file, name, object, inputs: model.inputs, files: scene.inputs };
}
