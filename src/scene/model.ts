/** A scene's data turned into fields and shapes. Once it is built, nothing in the scene can be at fault any more. */

import { float } from '../field/algebra.js';
import type { Vector } from '../field/vector.js';
import type { Box } from '../geometry/box.js';
import { ballMeanNormal } from '../geometry/mean-normals/closed-forms.js';
import { filledFrom, requestsAt } from '../geometry/mean-normals/request.js';
import { transformedReach } from '../geometry/mesh/reach.js';
import { worldBounds } from '../geometry/transform.js';
import { contextOfInputs, type ShadingContext } from '../material/context.js';
import { emitsLight, isGlass } from '../material/material.js';
import type { AnalyticLight } from '../render/lighting/analytic/table.js';
import type { SkyImage } from '../render/lighting/sky/image.js';
import type { Fog } from '../render/media/fog.js';
import { isMapping } from '../support/validate.js';
import type { Assets } from './assets.js';
import { cameraFor, type Extent } from './camera/view.js';
import { daylightFor, USUAL_SUN } from './lighting/daylight.js';
import { readLight, STUDIO } from './lighting/read.js';
import { readFog } from './media/read.js';
import { type CameraData, settled } from './motion.js';
import type { Scope } from './names/scope.js';
import { type ModelObject, materialsOf, readObjects } from './objects/read.js';
import type { SceneData } from './schema.js';
import { isSkyImage } from './schema.js';
import { checkedFilter } from './size.js';

export interface Model {
  readonly image: SceneData['image'];
  readonly animation: SceneData['animation'];
  readonly units: SceneData['units'];
  readonly camera: CameraData;
  readonly inputs: ShadingContext;
  readonly background: Vector;
  readonly sky?: SkyImage;
  readonly fog?: Fog;
  readonly lights: readonly AnalyticLight[];
  readonly objects: readonly ModelObject[];
  /** The world boxes of the objects that have an end. */
  readonly extents: readonly Extent[];
  /** Things that the user may not expect. */
  readonly notices: readonly string[];
  /** Whether any expression calls the scene's own noise. */
  readonly usesNoise: boolean;
  readonly usesTime: boolean;
}

export const hasMedium = ({ fog, objects }: Model): boolean =>
  fog !== undefined || objects.some(({ volume }) => volume);

const glows = (objects: readonly ModelObject[]): boolean =>
  objects.some((object) => materialsOf(object).some(emitsLight) || (object.volume && emitsLight(object.volume)));

function lightingNotices({
  image,
  objects,
  lights,
  background,
  sky,
}: Pick<Model, 'image' | 'objects' | 'lights' | 'background' | 'sky'>): string[] {
  const materials = [...new Set(objects.flatMap(materialsOf))];
  const isUnlit = lights.length === 0 && objects.length > 0 && !glows(objects);
  const isDirect = image.integrator === 'direct';
  const hasBackground = sky !== undefined || background.parts.some((part) => !part.is(0));
  return [
    isUnlit &&
      isDirect &&
      'there are no lights, and the direct integrator takes none from the background, so the objects will be black.',
    isUnlit &&
      !isDirect &&
      !hasBackground &&
      'there are no lights and the background is black, so the objects will be too.',
    isDirect && Boolean(image.bounces) && 'image.bounces has no effect under the direct integrator.',
    isDirect &&
      materials.some(isGlass) &&
      'glass is black under the direct integrator, but for its highlights. Use path.',
  ].filter((notice) => notice !== false);
}

/** A lone mesh also has its outline, unless displacement will change that. */
function extentsOf(objects: readonly ModelObject[]): Extent[] {
  const bounded = objects.filter(({ form, isHidden }) => form.extent && !isHidden);
  return bounded.map(({ form: { shape, extent, displacement }, transform }) => {
    const box = worldBounds(transform, extent as Box);
    const hasOutline = bounded.length === 1 && shape.kind === 'mesh' && !displacement;
    return hasOutline && shape.reach ? { ...box, reach: transformedReach(shape.reach, transform) } : box;
  });
}

/** `first` is the model at an animation's first frame. */
export function buildModel(data: SceneData, scope: Scope, assets: Assets, first?: Model): Model {
  const inputs = contextOfInputs();
  const { objects, notices } = readObjects(data, scope, inputs, assets, first?.objects);
  const reader = scope.readerAt({ ...inputs, meanNormal: requestsAt(inputs.position) }, () => inputs.normal);
  const numbers = scope.readerOfNumbers();

  const isStudio = data.lights === undefined && data.background === undefined;
  const stage = isStudio ? STUDIO : data;
  const daylight = isMapping(stage.background) && 'sky' in stage.background ? stage.background : undefined;
  const listed = stage.lights ?? [];
  const needsSun = daylight && !listed.some(({ type }) => type === 'sun');
  const given = [...listed, ...(needsSun ? [USUAL_SUN] : [])].map((light, i) =>
    readLight(settled(light, 'light', ['lights', i], numbers), ['lights', i], reader),
  );
  const sun = given.find(({ type }) => type === 'sun');
  const day = daylight && sun && daylightFor(sun, daylight.haze, daylight.intensity);
  const lights = given.map((light) => (day && light === sun ? day.sun : light));
  const sky =
    day?.sky ?? (isSkyImage(stage.background) && assets.sky ? { ...stage.background, ...assets.sky } : undefined);
  const radiance = reader.color(isMapping(stage.background) ? 0 : (stage.background ?? 0), ['background']);
  const background = radiance
    .map(checkedFilter({ linear: radiance.parts }, ['background']))
    .map(filledFrom((cell) => ballMeanNormal(inputs.position, float(1), cell)));
  const extents = extentsOf(objects);
  // The camera depends on the image's final size, but its faults do not.
  const camera = settled(data.camera, 'camera', ['camera'], numbers);
  cameraFor(camera, [], 1);
  return {
    // What glows may be meant as an exact level.
    image: { ...data.image, tonemap: data.image.tonemap ?? (isStudio && !glows(objects) ? 'soft' : 'none') },
    animation: data.animation,
    units: data.units,
    camera,
    inputs,
    background,
    sky,
    fog: readFog(data, numbers),
    lights,
    objects,
    extents,
    notices: [...notices, ...lightingNotices({ image: data.image, objects, lights, background, sky })],
    usesNoise: scope.usesNoise,
    usesTime: scope.usesTime,
  };
}
