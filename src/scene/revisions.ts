/**
 * A stored checkpoint is known by the hash of its scene's data. Where a release gives the same data another picture, the
 * hash must change too, or old tiles would be mixed with new ones. Each such change is a revision, with a test for the
 * scenes that it alters. Any other scene keeps its hash, and so its checkpoints.
 */

import { mat3 } from 'gl-matrix';
import { BUILTINS } from '../field/language/builtins.js';
import { isCostly } from '../geometry/sampled/survey.js';
import type { Solid } from '../geometry/shapes/shape.js';
import { type Transform, UNMOVED } from '../geometry/transform.js';
import { isMatte } from '../material/lobes/bsdf.js';
import { hasSubsurface } from '../material/material.js';
import { fold, matchName } from '../support/names.js';
import { isMapping } from '../support/validate.js';
import type { Model } from './model.js';
import type { Definitions } from './names/definitions.js';
import { isMarched } from './objects/form.js';
import { materialsOf } from './objects/read.js';
import type { SceneData } from './schema.js';

export interface Subject {
  /** The scene as the user wrote it, and with its defaults. */
  readonly written: unknown;
  readonly data: SceneData;
  readonly definitions: Definitions;
  readonly model: Model;
  readonly isNoiseReplaced: boolean;
}

const entryOf = (data: unknown, key: string): unknown =>
  isMapping(data) ? data[matchName(key, new Set(Object.keys(data))) ?? key] : undefined;

const namesPreset = (recipe: unknown): boolean => typeof recipe === 'string' || Boolean(entryOf(recipe, 'preset'));

/** Format 1 had another default noise, sharp caustics, and its own smoothing and framing of meshes. */
function leansOnFormat1({ written, data, definitions, model, isNoiseReplaced }: Subject): boolean {
  if (data.version === 2) return false;
  const recipes = [...definitions.noises.values()].map(({ noise }) => noise);
  if (model.usesNoise && !isNoiseReplaced) recipes.push(data.noise);
  const hasCaustics = data.image.integrator === 'path' && !model.objects.flatMap(materialsOf).every(isMatte);
  const meshes = data.objects.filter(({ shape }) => shape === 'mesh');
  const isFramed = !data.camera.position && !data.camera.target;
  return (
    !recipes.every(namesPreset) ||
    (hasCaustics && !entryOf(entryOf(written, 'image'), 'caustics')) ||
    meshes.some((mesh) => isFramed || entryOf(mesh, 'smooth') === true)
  );
}

const CORE_NAMES = ['time', 'phase', 'pi', 'tau', 'noise', 'fbm', 'turbulence', 'ridged'];

/** A scene's name hid one of these built-ins only if their letter case was the same. */
const hidesInOtherCase = ({ definitions }: Subject): boolean =>
  [definitions.let, definitions.functions, definitions.noises].some((section) =>
    [...section.keys()].some(
      (name) => name !== fold(name) && (BUILTINS.has(fold(name)) || CORE_NAMES.includes(fold(name))),
    ),
  );

const isTurnedOrScaled = ({ worldFromObject }: Transform): boolean =>
  !mat3.equals(worldFromObject, UNMOVED.worldFromObject);

/** Only `p` and `n` were carried into the space of a solid's part. */
const hasPartSpace = ({ model }: Subject): boolean =>
  model.objects.some(({ form, partMaterials }) =>
    partMaterials.some(
      (material, i) =>
        isTurnedOrScaled(form.partMaterials?.[i].transform ?? UNMOVED) && (material.code || hasSubsurface(material)),
    ),
  );

/** Every implicit shape was marched. Whether one is now sampled depends on the frame, so this counts any that may be. */
const mayBeSampled = ({ data, model }: Subject): boolean =>
  data.image.detail > 0 &&
  model.objects.some(({ form }) => isMarched(form) && isCostly(form.shape as Solid, model.inputs.position));

/** The names are part of stored hashes. */
const REVISIONS: Readonly<Record<string, (subject: Subject) => boolean>> = {
  'one set of defaults': leansOnFormat1,
  'names hide built-ins': hidesInOtherCase,
  'parts have their own space': hasPartSpace,
  'sampled surfaces': mayBeSampled,
};

export const revisionsOf = (subject: Subject): string[] =>
  Object.keys(REVISIONS).filter((name) => REVISIONS[name](subject));
