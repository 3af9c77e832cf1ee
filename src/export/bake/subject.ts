/** What is baked: the scene's chosen objects, and what glTF will lose of them. */

import type { Field } from '../../field/algebra.js';
import { reachable } from '../../field/graph.js';
import { partsOf } from '../../field/kernel/signature.js';
import { nested } from '../../geometry/transform.js';
import { namesMesh } from '../../io/mesh/extensions.js';
import { pathOf } from '../../io/paths.js';
import { hasSubsurface, type Material } from '../../render/material.js';
import type { SceneDescription } from '../../scene/description.js';
import { isLoaded, type LoadOptions, loadScene, namesFile, type Scene, unchanged } from '../../scene/load.js';
import type { Model } from '../../scene/model.js';
import { type ModelObject, materialsOf } from '../../scene/objects/read.js';
import type { MaterialReference, ObjectData, SceneData } from '../../scene/schema.js';
import { InputError } from '../../support/input-error.js';
import { counted } from '../../support/names.js';
import type { BakeOptions } from './options.js';

export type BakeSource = string | URL | SceneDescription | Scene;

export interface Subject {
  readonly file: string;
  /** The files that were read. */
  readonly inputs: readonly string[];
  readonly model: Model;
  readonly objects: readonly ModelObject[];
  readonly warnings: readonly string[];
}

/** A bare model is carved as `render` would carve it, but is not turned or stood on a floor. */
const UNSTAGED = { 'objects.0.rotate': [0, 0, 0], 'objects.0.stand': false };

function load(
  source: BakeSource,
  isBare: boolean,
  options: BakeOptions,
  reading: Pick<LoadOptions, 'keepsUvs' | 'onRead'>,
): Scene | Promise<Scene> {
  const { noise, set, up, folder, material, object } = options;
  if (isLoaded(source)) return unchanged(source, options, ['noise', 'set', 'up', 'folder', 'material']);
  if (isBare) return loadScene(source, { noise, up, folder, material, ...reading, set: { ...UNSTAGED, ...set } });
  const isRepainted = (data: ObjectData, index: number): boolean =>
    material !== undefined && (object === undefined ? !data.volume || data.material !== undefined : index === object);
  const name = typeof material === 'string' ? material : 'the material that was given';
  const edit = (data: SceneData): SceneData => ({
    ...data,
    objects: data.objects.map((own, i) =>
      isRepainted(own, i) ? { ...own, material: name as MaterialReference } : own,
    ),
  });
  // A material that is given as data is checked as one of the scene's own.
  const named = typeof material === 'object' ? { [`materials.${name}`]: material } : {};
  return loadScene(source, { noise, up, folder, ...reading, edit, set: { ...named, ...set } });
}

/** Whether any of a material's fields reads one of `inputs`. */
export function reads({ code, ...fields }: Material, inputs: readonly Field[]): boolean {
  const used = reachable(Object.values(fields).flatMap(partsOf));
  return inputs.some((input) => used.has(input));
}

function lossesOf(object: ModelObject, { inputs }: Model): string[] {
  const materials = materialsOf(object);
  return [
    object.volume && 'glTF cannot hold a volume, so it is left out.',
    materials.some(hasSubsurface) && 'glTF cannot hold subsurface scattering, so it is baked as paint.',
    materials.some((material) => reads(material, inputs.placement.view.parts)) &&
      'glTF cannot hold a pattern that depends on the view, so it is baked as it looks from straight above.',
  ].filter((loss) => typeof loss === 'string');
}

/** `isTextured` is false if only the shapes are wanted. */
export async function subjectOf(source: BakeSource, options: BakeOptions, isTextured: boolean): Promise<Subject> {
  const isBare = namesFile(source) && namesMesh(pathOf(source));
  const inputs: string[] = [];
  const { file, model } = await load(source, isBare, options, {
    keepsUvs: isTextured,
    onRead: (path) => inputs.push(path),
  });
  const refuse = (reason: string): never => {
    throw new InputError(reason, { file });
  };
  const count = isBare ? 1 : (model.objects.at(-1)?.source ?? -1) + 1;
  const { object: index = isBare ? 0 : undefined } = options;
  if (count === 0) refuse('the scene has no objects to bake. Add one under "objects".');
  if (index !== undefined && index >= count)
    refuse(`there is no object ${index}. It has ${counted(count, 'object')}, counted from 0.`);
  const asked = model.objects.filter(({ source }) => index === undefined || source === index);

  const flawOf = ({ form, hasSurface }: ModelObject): string | undefined => {
    if (!form.extent) return 'its shape is endless, and no mesh can hold that. Intersect it with a box.';
    // The shape of a volume may be asked for by its number.
    const isWanted = hasSurface || (!isTextured && index !== undefined);
    return isWanted
      ? undefined
      : 'it is only a volume, which a mesh cannot hold. Give it a material to have a surface.';
  };
  const objects = asked.filter((object) => !flawOf(object));
  if (objects.length === 0) refuse(`objects[${asked[0].source}]: ${flawOf(asked[0])}`);
  const warnings = asked
    .filter(({ copy }) => copy === 0)
    .flatMap((object) => {
      const flaw = flawOf(object);
      const reasons = flaw ? [`it is left out, because ${flaw}`] : isTextured ? lossesOf(object, model) : [];
      return reasons.map((reason) => `objects[${object.source}]: ${reason}`);
    });
  if (model.fog && isTextured && index === undefined) warnings.push('glTF cannot hold fog, so it is left out.');

  const inFileSpace = (object: ModelObject): ModelObject => {
    const { shape } = object.form;
    return shape.kind === 'mesh' && shape.unfit
      ? { ...object, transform: nested(object.transform, shape.unfit) }
      : object;
  };
  return { file, inputs, model, objects: isBare ? objects.map(inFileSpace) : objects, warnings };
}
