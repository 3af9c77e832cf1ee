/** A scene's data turned into fields and shapes. Once it is built, nothing in the scene can be at fault any more. */
import { float } from '../field/algebra.js';
import { Vector } from '../field/vector.js';
import type { Box } from '../geometry/box.js';
import { ballMeanNormal } from '../geometry/mean-normals/closed-forms.js';
import { filledFrom, requestsAt } from '../geometry/mean-normals/request.js';
import { transformedReach } from '../geometry/mesh/reach.js';
import type { ShapeName } from '../geometry/shapes/index.js';
import { type Transform, transformOf, worldBounds } from '../geometry/transform.js';
import type { AnalyticLight } from '../render/lighting/analytic/table.js';
import type { SkyImage } from '../render/lighting/sky/image.js';
import { emitsLight, type Material, type SurfaceInputs } from '../render/material.js';
import { formatPath, InputError, type Path } from '../support/input-error.js';
import { matchName, unknownName } from '../support/names.js';
import { perAxis } from '../support/schemas.js';
import { isMapping } from '../support/validate.js';
import type { Assets } from './assets.js';
import { readLight, STUDIO } from './lights.js';
import { buildMaterials, readMaterial, type WrittenMaterial } from './materials.js';
import { type CameraData, settled } from './motion.js';
import { LIMITS, type ObjectData, type SceneData } from './schema.js';
import { checkedFilter, type Reader, type Scope } from './scope.js';
import { type Form, readForm } from './shapes.js';
import { cameraFor, type Extent } from './view.js';

export interface ModelObject {
  readonly shapeName: ShapeName;
  readonly form: Form;
  readonly material: Material;
  readonly transform: Transform;
}

export interface Model {
  readonly image: SceneData['image'];
  readonly animation: SceneData['animation'];
  readonly camera: CameraData;
  readonly inputs: SurfaceInputs;
  readonly background: Vector;
  readonly sky?: SkyImage;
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

/** Makes each distinct thing once. */
function sharing<T>(): (description: unknown, make: () => T) => T {
  const made = new Map<string, T>();
  return (description, make) => {
    const key = JSON.stringify(description);
    if (!made.has(key)) made.set(key, make());
    return made.get(key) as T;
  };
}

function countTriangles(objects: readonly ModelObject[], written: readonly ObjectData[]): void {
  const counted = new Set<Form>();
  let triangles = 0;
  for (const [i, { form }] of objects.entries()) {
    if (form.shape.kind === 'mesh' && !counted.has(form)) triangles += form.shape.triangles;
    counted.add(form);
    if (triangles <= LIMITS.triangles) continue;
    const isSubdivided = Boolean((written[i] as { subdivisions?: number }).subdivisions);
    const remedy = isSubdivided ? 'Use fewer subdivisions.' : 'Use fewer meshes, or simpler ones.';
    const reason = `this brings the scene to ${triangles} triangles, past the limit of ${LIMITS.triangles}. ${remedy}`;
    throw new InputError(reason, { path: ['objects', i, ...(isSubdivided ? ['subdivisions'] : [])] });
  }
}

function lightingNotices({
  image,
  objects,
  lights,
  background,
  sky,
}: Pick<Model, 'image' | 'objects' | 'lights' | 'background' | 'sky'>): string[] {
  const materials = objects.map(({ material }) => material);
  const isUnlit = lights.length === 0 && objects.length > 0 && !materials.some(emitsLight);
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
      materials.some(({ transmission }) => !transmission.is(0)) &&
      'glass is black under the direct integrator, but for its highlights. Use path.',
  ].filter((notice) => notice !== false);
}

export function transformFor({ objects }: SceneData, index: number, { shape }: Form, reader: Reader): Transform {
  const { scale, rotate, translate } = settled(objects[index], 'object', ['objects', index], reader);
  const transform = transformOf(perAxis(scale), rotate, translate);
  if (!(objects[index] as { stand?: boolean }).stand || shape.kind !== 'mesh' || !shape.reach) return transform;
  const [x, y, z] = translate;
  const depth = transformedReach(shape.reach, { ...transform, origin: [0, 0, 0] })([0, -1, 0]);
  return { ...transform, origin: [x, y + depth, z] };
}

/** A lone mesh also has its outline, unless displacement will change that. */
function extentsOf(objects: readonly ModelObject[], framesOutline: boolean): Extent[] {
  const bounded = objects.filter(({ form }) => form.extent);
  return bounded.map(({ form: { shape, extent, displacement }, transform }) => {
    const box = worldBounds(transform, extent as Box);
    const hasOutline = framesOutline && bounded.length === 1 && shape.kind === 'mesh' && !displacement;
    return hasOutline && shape.reach ? { ...box, reach: transformedReach(shape.reach, transform) } : box;
  });
}

export function buildModel(data: SceneData, scope: Scope, assets: Assets): Model {
  const inputs: SurfaceInputs = {
    position: Vector.input(),
    normal: Vector.input(),
    footprint: [Vector.input(), Vector.input()],
  };
  const reader = scope.readerAt({ ...inputs, meanNormal: requestsAt(inputs.position) }, () => inputs.normal);
  const numbers = scope.readerOfNumbers();
  for (const name of Object.keys(data.let)) reader.touch(name);

  const named = new Map(
    Object.entries(data.materials).map(([name, material]) => [
      name,
      readMaterial(material, ['materials', name], reader),
    ]),
  );
  const sharedMaterial = sharing<WrittenMaterial>();
  const sharedForm = sharing<Form>();
  const materialFor = (material: ObjectData['material'] = {}, path: Path): WrittenMaterial => {
    if (typeof material !== 'string') return sharedMaterial(material, () => readMaterial(material, path, reader));
    const found = named.get(matchName(material, named) ?? material);
    if (!found) throw unknownName('material', material, named.keys(), { path });
    return found;
  };
  const written = data.objects.map((object, i) => {
    const { material, scale, rotate, translate, ...keys } = object;
    const form = sharedForm(keys, () => readForm(object, ['objects', i], scope, inputs, assets));
    return {
      shapeName: object.shape,
      form,
      material: materialFor(material, ['objects', i, 'material']),
      transform: transformFor(data, i, form, numbers),
    };
  });
  const materials = buildMaterials(
    [...new Set([...named.values(), ...written.map(({ material }) => material)])],
    inputs,
  );
  const objects = written.map(
    (object): ModelObject => ({ ...object, material: materials.get(object.material) as Material }),
  );
  countTriangles(objects, data.objects);

  const stage = data.lights === undefined && data.background === undefined ? STUDIO : data;
  const lights = (stage.lights ?? []).map((light, i) =>
    readLight(settled(light, 'light', ['lights', i], numbers), ['lights', i], reader),
  );
  const sky = isMapping(stage.background) && assets.sky ? { ...stage.background, ...assets.sky } : undefined;
  const radiance = reader.color(isMapping(stage.background) ? 0 : (stage.background ?? 0), ['background']);
  const background = radiance
    .map(checkedFilter({ linear: radiance.parts }, ['background']))
    .map(filledFrom((cell) => ballMeanNormal(inputs.position, float(1), cell)));
  const extents = extentsOf(objects, scope.defaults.framesOutline);
  // The camera depends on the image's final size, but its faults do not.
  const camera = settled(data.camera, 'camera', ['camera'], numbers);
  cameraFor(camera, [], 1);
  const { caustics = scope.defaults.image.caustics, dither = scope.defaults.image.dither } = data.image;
  return {
    image: { ...data.image, caustics, dither },
    animation: data.animation,
    camera,
    inputs,
    background,
    sky,
    lights,
    objects,
    extents,
    notices: [
      ...objects.flatMap(({ form }, i) => form.notices.map((notice) => `${formatPath(['objects', i])}: ${notice}`)),
      ...lightingNotices({ image: data.image, objects, lights, background, sky }),
    ],
    usesNoise: scope.usesNoise,
    usesTime: scope.usesTime,
  };
}
