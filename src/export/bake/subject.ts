/** What is baked: the scene's chosen objects, and what glTF will lose of them. */

import { nested } from '../../geometry/transform.js';
import { namesMesh } from '../../io/mesh/extensions.js';
import { pathOf } from '../../io/paths.js';
import { hasOpacity, hasSubsurface, reads } from '../../material/material.js';
import type { SceneDescription } from '../../scene/description.js';
import { load } from '../../scene/load.js';
import type { Model } from '../../scene/model.js';
import { type ModelObject, materialsOf } from '../../scene/objects/read.js';
import { copiesAt, isLoaded, namesFile, type Scene, unchanged } from '../../scene/scene.js';
import type { ObjectData } from '../../scene/schema.js';
import { UNITS } from '../../scene/schema.js';
import { isInMetres } from '../../scene/units.js';
import { InputError } from '../../support/input-error.js';
import type { BakeOptions } from './options.js';

export type BakeSource = string | URL | SceneDescription | Scene;

export interface Subject {
  readonly file: string;
  /** The files that were read. */
  readonly inputs: readonly string[];
  readonly model: Model;
  readonly objects: readonly ModelObject[];
  readonly warnings: readonly string[];
  /** The length of one unit of its objects, if that is known. */
  readonly millimetres?: number;
}

/** A bare model is carved as `render` would carve it, but is not turned or stood on a floor. */
const UNSTAGED = { 'objects.0.rotate': [0, 0, 0], 'objects.0.stand': false };

function sceneToBake(
  source: BakeSource,
  isBare: boolean,
  options: BakeOptions,
  keepsUvs: boolean,
): Scene | Promise<Scene> {
  const { noise, set, up, folder, material, object } = options;
  if (isLoaded(source)) return unchanged(source, options, ['noise', 'set', 'up', 'folder', 'material']);
  if (isBare) return load(source, { noise, up, folder, material, keepsUvs, set: { ...UNSTAGED, ...set } });
  const name = typeof material === 'object' ? 'the material that was given' : material;
  const repaint = (data: ObjectData, index: number): string | undefined =>
    (object === undefined ? !data.volume || data.material !== undefined : index === object) ? name : undefined;
  // A material that is given as data is checked as one of the scene's own.
  const named = typeof material === 'object' ? { [`materials.${name}`]: material } : {};
  return load(source, { noise, up, folder, keepsUvs, repaint, set: { ...named, ...set } });
}

function warningsFor(object: ModelObject): string[] {
  const materials = materialsOf(object);
  return [
    object.volume && 'glTF cannot hold a volume, so it is left out.',
    materials.some(hasSubsurface) && 'glTF cannot hold subsurface scattering, so it is baked as paint.',
    materials.some((material) => reads(material, material.context.view.parts)) &&
      'glTF cannot hold a pattern that depends on the view, so it is baked as it looks from straight above.',
  ].filter((loss) => typeof loss === 'string');
}

const printWarningsFor = (object: ModelObject): string[] =>
  object.hasSurface && materialsOf(object).some(hasOpacity)
    ? ['opacity is no geometry, so the print is whole where the picture is not. Cut it with a "difference".']
    : [];

/** `isTextured` is false for a print. */
export async function subjectOf(source: BakeSource, options: BakeOptions, isTextured: boolean): Promise<Subject> {
  const isBare = namesFile(source) && namesMesh(pathOf(source));
  const { file, inputs, model, warnings: missing } = await sceneToBake(source, isBare, options, isTextured);
  const refuse = (reason: string): never => {
    throw new InputError(reason, { file });
  };
  const { object: index = isBare ? 0 : undefined } = options;
  if (model.objects.length === 0) refuse('the scene has no objects to bake. Add one under "objects".');
  // A bare model's floor is no object of the user's.
  const own = isBare ? { ...model, objects: model.objects.slice(0, 1) } : model;
  const asked = index === undefined ? model.objects : copiesAt({ file, model: own }, index);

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
      const reasons = flaw
        ? [`it is left out, because ${flaw}`]
        : isTextured
          ? warningsFor(object)
          : printWarningsFor(object);
      return reasons.map((reason) => `objects[${object.source}]: ${reason}`);
    });
  if (model.fog && isTextured && index === undefined) warnings.push('glTF cannot hold fog, so it is left out.');

  const inFileSpace = (object: ModelObject): ModelObject => {
    const { shape } = object.form;
    return shape.kind === 'mesh' && shape.unfit
      ? { ...object, transform: nested(object.transform, shape.unfit) }
      : object;
  };
  return {
    file,
    inputs,
    model,
    objects: isBare ? objects.map(inFileSpace) : objects,
    warnings: [...missing, ...warnings],
    millimetres: model.units ? UNITS[model.units] : isBare && isInMetres(file) ? UNITS.m : undefined,
  };
}
