/**
 * A stored checkpoint is known by the hash of its scene's data. Where a release gives the same data another picture, the
 * hash must change too, or old tiles would be mixed with new ones. Each such change is a revision, with a test for the
 * scenes that it alters. Any other scene keeps its hash, and so its checkpoints.
 */

import { mat3 } from 'gl-matrix';
import { BUILTINS } from '../field/language/builtins.js';
import { radiusOf } from '../geometry/box.js';
import { isCostly } from '../geometry/sampled/survey.js';
import type { Solid } from '../geometry/shapes/shape.js';
import { type Transform, UNMOVED } from '../geometry/transform.js';
import { isMatte } from '../material/lobes/bsdf.js';
import { hasSubsurface, isConstant, showsInside } from '../material/material.js';
import { fold, matchName } from '../support/names.js';
import { isMapping } from '../support/validate.js';
import { aboveFloors } from './camera/film.js';
import { cameraFor } from './camera/view.js';
import type { Model } from './model.js';
import { hasMedium } from './model.js';
import type { Definitions } from './names/definitions.js';
import { isMarched } from './objects/form.js';
import { hugeLengthFor } from './objects/grounds.js';
import { materialsOf } from './objects/read.js';
import { readingOf } from './objects/stocks.js';
import { winnersOf } from './objects/ties.js';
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

const hasGlossOrGlass = ({ model }: Subject): boolean => !model.objects.flatMap(materialsOf).every(isMatte);

/** Meshes were not turned or trimmed, walks ended inside other objects, and a part gave a volume a surface. */
const hasInsides = ({ model: { objects } }: Subject): boolean =>
  objects.flatMap(materialsOf).filter(hasSubsurface).length > 1 ||
  objects.some((object) => {
    const { form, volume, partMaterials } = object;
    if (form.shape.kind !== 'mesh') return volume !== undefined && partMaterials.length > 0;
    return form.shape.wasTurned || volume !== undefined || materialsOf(object).some(showsInside);
  });

/** Mean normals lay on other grids, and a material was read at the very hit. */
const hasTracedPattern = ({ model }: Subject): boolean =>
  model.objects.some((object) => {
    const { shape, displacement } = object.form;
    if (shape.kind === 'solid' && shape.exact) return false;
    const isOnGrid = shape.kind === 'solid' ? shape.isDisplaced && shape.layout?.area : displacement;
    return Boolean(isOnGrid) || materialsOf(object).some(({ code }) => code);
  });

/** Faces tied, a huge ground lifted its rays, and parallel rays started under the floor. */
function hasContacts({ model }: Subject): boolean {
  const { width = 1, height = 1 } = model.image;
  const camera = cameraFor(model.camera, model.extents, width / height);
  const placed = model.objects.map((owner) => ({
    owner,
    transform: owner.transform,
    geometry: { bounds: owner.form.extent },
  }));
  return (
    winnersOf(placed, camera.position).size > 0 ||
    model.extents.some((box) => 2 * radiusOf(box) > hugeLengthFor(camera)) ||
    Boolean(aboveFloors(camera, { width, height }, placed).floors?.length)
  );
}

const hasPeriod = ({ data, definitions }: Subject): boolean =>
  [data.noise, ...[...definitions.noises.values()].map(({ noise }) => noise)].some((recipe) =>
    entryOf(recipe, 'period'),
  );

/** A mesh with no material was grey, and a skin or a morph stayed at rest. */
const showsModelsOwn = ({ model }: Subject): boolean =>
  model.objects.some(
    ({ form }) => form.fileMaterials?.some(Boolean) || (form.shape.kind === 'mesh' && form.shape.isPosed),
  );

const hasFinish = ({ model }: Subject): boolean =>
  model.objects.flatMap(materialsOf).some(({ coat, anisotropy }) => !coat.is(0) || !anisotropy.is(0));

/** Woods had no pieces and no fibres, and no pattern shrank on a small object. */
const isCutFromStock = ({ model }: Subject): boolean =>
  model.objects.flatMap(materialsOf).some((material) => readingOf(material).stock);

/** The names are part of stored hashes. */
const REVISIONS: Readonly<Record<string, (subject: Subject) => boolean>> = {
  'one set of defaults': leansOnFormat1,
  'names hide built-ins': hidesInOtherCase,
  'parts have their own space': hasPartSpace,
  'sampled surfaces': mayBeSampled,
  'multiple scattering': hasGlossOrGlass,
  'one inside': hasInsides,
  'patterns hold still': hasTracedPattern,
  'clean contacts': hasContacts,
  'short periods do not fade': hasPeriod,
  'own materials': showsModelsOwn,
  'varnished presets': hasFinish,
  'grain and size': isCutFromStock,
  'neutral studio': ({ data }) => data.lights === undefined && data.background === undefined,
  'blocks stop together': ({ data }) => data.image.tolerance !== undefined,
};

export const revisionsOf = (subject: Subject): string[] =>
  Object.keys(REVISIONS).filter((name) => REVISIONS[name](subject));

/** From this many samples on, the cone of a bounced ray is too narrow for a noise to fade where it must not. */
const FINE_CONES = 1024;

/** The revisions that also depend on how the scene is rendered. */
export function revisionsOfRender(model: Model, samples: number, isDenoised: boolean): string[] {
  const hasPattern = !isConstant(model.background) || model.objects.flatMap(materialsOf).some(({ code }) => code);
  return [
    ...(samples < FINE_CONES && hasPattern ? ['noises fade over many cells'] : []),
    ...(isDenoised && hasMedium(model) ? ['steady glow'] : []),
  ];
}
