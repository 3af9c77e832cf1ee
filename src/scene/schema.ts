/** The scene format. The validator and the published JSON Schema both come from here. */

import * as z from 'zod';
import { WRAPS } from '../field/picture/tap.js';
import { COMBINATIONS, type CombinationName } from '../geometry/shapes/combine.js';
import { SHAPES, type ShapeName } from '../geometry/shapes/index.js';
import { MOST_TRIANGLES } from '../geometry/shapes/shape.js';
import { type PROPERTIES, ROWS, type WrittenName } from '../material/properties.js';
import { presetSchema, recipeSchema } from '../noise/recipe-schema.js';
import { FILTERS, type FilterName } from '../render/filters.js';
import { CAUSTICS, type CausticsName } from '../render/integrators/caustics.js';
import { INTEGRATORS, type IntegratorName } from '../render/integrators/index.js';
import {
  anyFormula,
  colorFormula,
  coordinate,
  direction,
  extent,
  NO_DIRECTION,
  point,
  SMALLEST_LENGTH,
  scalarFormula,
  seedSchema,
} from '../support/schemas.js';

/** The scene format. Every version up to it is read with the same defaults. */
export const FORMAT_VERSION = 2;

export const LIMITS = {
  side: 65_536,
  pixels: 2 ** 27,
  samples: 65_536,
  objects: 100_000,
  lights: 1024,
  noises: 4096,
  /** Those that differ in more than their numbers, and so cannot share code. */
  materials: 10_000,
  /** Those that differ at all. */
  volumes: 20_000,
  includes: 256,
  /** In one union, intersection or difference, with all that are inside it. */
  parts: 256,
  /** Of objects inside each other, and of materials that name each other. */
  nesting: 24,
  triangles: MOST_TRIANGLES,
  /** In the meshes of one union, intersection or difference. */
  carvedTriangles: 4_000_000,
  /** In one image of 8 bits, and in all the textures that a scene decodes. */
  texels: 2 ** 28,
  /** In the fields of one material or shape, once equal parts are shared. */
  operations: 4000,
} as const;

const side = z.number().int().min(1).max(LIMITS.side);

export const imageSchema = z.strictObject({
  width: side.optional().describe("The image's width in pixels. Default 960, or 16/9 of the height."),
  height: side.optional().describe("The image's height in pixels. Default 9/16 of the width."),
  samples: z
    .number()
    .int()
    .min(1)
    .max(LIMITS.samples)
    .default(16)
    .describe(
      "The number of rays for each pixel. A power of two works best. With 1, the ray goes through the pixel's centre.",
    ),
  tolerance: z
    .number()
    .positive()
    .optional()
    .describe(
      'Turns on adaptive sampling. A pixel stops once its standard error is under this number times the square root of its value, or once it has taken all its samples. Try 0.01.',
    ),
  denoise: z
    .boolean()
    .default(false)
    .describe('If true, the denoiser filters the grain out of the image and keeps the textures.'),
  detail: z
    .number()
    .min(0)
    .max(64)
    .default(1)
    .describe(
      'How finely a costly implicit surface is sampled, in pixels. At 0 every ray marches the true field, which is several times as slow, and no volume has voxels.',
    ),
  integrator: z
    .enum(Object.keys(INTEGRATORS) as [IntegratorName])
    .default('path')
    .describe(
      "The path integrator gives global illumination. The direct integrator is faster, and gives only the direct light of the scene's lights, their shadows, and the glow of emission.",
    ),
  bounces: z
    .number()
    .int()
    .min(0)
    .max(8192)
    .optional()
    .describe(
      'The greatest number of indirect bounces on a path, as Cycles counts them, so 0 gives direct lighting only. Each surface of glass takes one, and so does each collision in a volume or fog. Default 16, or 8192 in a scene with a volume or fog.',
    ),
  clamp: z
    .number()
    .positive()
    .optional()
    .describe(
      'The greatest radiance that one path of bounced light may add to a sample. Clamping removes bright specks, and loses a little light.',
    ),
  caustics: z
    .enum(Object.keys(CAUSTICS) as [CausticsName])
    .default('soft')
    .describe(
      'Caustics are the light that gloss and glass throw on other things. Soft caustics are blurred and dimmed, so that they leave no bright specks.',
    ),
  seed: seedSchema
    .default(0)
    .describe('The seed of the sample positions. It changes the grain, and does not change the noises.'),
  exposure: z
    .number()
    .min(-64)
    .max(64)
    .default(0)
    .describe('Brightens the image by this many stops. It does not affect .exr and .pfm files.'),
  tonemap: z
    .enum(['none', 'soft', 'neutral', 'filmic'])
    .optional()
    .describe(
      "The curve that rolls off highlights instead of clipping them. Neutral is Khronos's PBR Neutral, and soft is the same with no change to dark colours. Default none, or soft in the studio's light if nothing glows. It does not affect .exr and .pfm files.",
    ),
  dither: z.boolean().default(true).describe('Hides the bands of 8-bit colour with a grain of under one level.'),
  filter: z
    .enum(Object.keys(FILTERS) as [FilterName])
    .default('box')
    .describe('The pixel filter. The tent and gaussian filters give smoother edges than the box filter.'),
  transparent: z
    .boolean()
    .default(false)
    .describe(
      'Hides the background from the camera, and writes alpha. The background still gives light, and is seen through glass.',
    ),
});

const intensity = z.number().min(0).max(1e30);
const factor = coordinate.refine(
  (value) => Math.abs(value) >= SMALLEST_LENGTH,
  `a scale of 0 flattens the object to nothing. Use at least ${SMALLEST_LENGTH}.`,
);

/** The keys that take expressions of time, and what those must come to. */
export const MOVING = {
  camera: {
    position: point,
    target: point,
    up: direction,
    fov: z.number().gt(0).lt(180),
    height: extent,
    aperture: coordinate.min(0),
    focus: extent,
  },
  light: { from: direction, position: point, target: point, intensity },
  fog: { density: z.number().max(1e9), height: extent },
  object: { scale: z.union([factor, z.tuple([factor, factor, factor])]), rotate: point, translate: point },
};

const moving = (number: z.ZodNumber) => z.union([number, z.string()]);
const threeOf = (number: z.ZodNumber) => z.tuple([moving(number), moving(number), moving(number)]);
const movingPoint = z.union([threeOf(coordinate), z.string()]);
const movingDirection = z.union([threeOf(coordinate).refine((parts) => parts.some(Boolean), NO_DIRECTION), z.string()]);

const animationSchema = z.strictObject({
  fps: z.number().min(0.01).max(1000).default(24).describe('The number of frames in a second.'),
  start: coordinate.default(0).describe('The time of the first frame, or of a still image, in seconds.'),
});

const cameraSchema = z.strictObject({
  type: z.enum(['perspective', 'orthographic']).default('perspective').describe("The camera's projection."),
  position: movingPoint
    .optional()
    .describe("The camera's position. Default: in front and a little above, far enough away to see every object."),
  target: movingPoint
    .optional()
    .describe(
      'The point that the camera looks at. Default: the origin, or the middle of the objects if there is no position.',
    ),
  up: movingDirection.optional().describe('The direction that is up in the picture. Default [0, 1, 0].'),
  fov: moving(MOVING.camera.fov).optional().describe('The vertical field of view, in degrees. Default 35.'),
  height: moving(extent)
    .optional()
    .describe("The height of an orthographic camera's view, in scene units. Default: enough to show every object."),
  aperture: moving(MOVING.camera.aperture)
    .default(0)
    .describe('The diameter of the lens. A wider lens blurs more of what is out of focus.'),
  focus: moving(extent)
    .optional()
    .describe('The distance at which things are in focus. Default: the distance to the target.'),
});

const lightColor = colorFormula
  .default(1)
  .describe("The light's colour. It must be constant, and multiplies the intensity.");

const lightSchema = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('sun').describe('a light that is infinitely far away'),
    from: movingDirection.default([-1, 2, 2]).describe('The direction from the scene towards the sun.'),
    intensity: moving(intensity)
      .default(3)
      .describe('The irradiance on a surface that faces the sun. At π, a white surface is exactly white.'),
    color: lightColor,
    angle: z
      .number()
      .min(0)
      .max(180)
      .default(0)
      .describe("The sun's diameter in degrees. A larger sun casts softer shadows."),
  }),
  z.strictObject({
    type: z.literal('point').describe('a point or a ball that shines in all directions'),
    position: movingPoint.describe("The position of the light's centre."),
    intensity: moving(intensity).default(50).describe('The irradiance at a distance of 1.'),
    color: lightColor,
    radius: coordinate.min(0).default(0).describe("The light's radius. A larger light casts softer shadows."),
  }),
  z.strictObject({
    type: z.literal('area').describe('a rectangle that shines from one side'),
    position: movingPoint.describe("The position of the light's centre."),
    target: movingPoint.default([0, 0, 0]).describe('The point that the light faces.'),
    size: z
      .union([extent, z.tuple([extent, extent])])
      .default(1)
      .describe(
        'The side of a square light, or the width and height of an oblong one. The width is horizontal, and lies along x if the light faces straight up or down.',
      ),
    intensity: moving(intensity)
      .default(50)
      .describe(
        "The light's radiance times its area. For a small light, that is the irradiance at a distance of 1 in front of it.",
      ),
    color: lightColor,
  }),
]);

const propertiesSchema = z.strictObject(
  Object.fromEntries(ROWS.flatMap(([name, { schema }]) => (schema ? [[name, schema.optional()]] : []))),
);

/** The angle between the rings and a board's face, in degrees. */
export const CUTS = { flat: 0, rift: 45, quarter: 90 } as const;

/** In millimetres. */
export const UNITS = { m: 1000, cm: 10, mm: 1, in: 25.4 } as const;

const adjustments = {
  preset: z
    .string()
    .optional()
    .describe(
      'The built-in material to start from. The key color then sets its main colour, and any other key replaces the built-in value.',
    ),
  scale: z.union([extent, z.string()]).optional().describe("Multiplies the size of the preset's pattern. Default 1."),
  seed: z
    .union([z.number(), z.string()])
    .optional()
    .describe("A number that picks another piece of the preset's pattern. Default 0."),
  colors: z.record(z.string(), colorFormula).optional().describe("Replaces any of the preset's colours, by name."),
  figures: z
    .record(z.string(), scalarFormula)
    .optional()
    .describe("Replaces any of the preset's figures, such as the width of its rings, by name."),
  cut: z
    .enum(Object.keys(CUTS) as [keyof typeof CUTS])
    .optional()
    .describe('How a wood is sawn from its log. Default flat.'),
  grain: movingDirection
    .optional()
    .describe(
      "Where the pattern's y axis runs in the object: x, y, z, a direction, or auto for the length of each piece. Default y, or auto for a wood.",
    ),
  rotate: movingPoint.optional().describe("Turns the pattern by these degrees about the object's x, then y, then z."),
  offset: movingPoint.optional().describe('Moves the pattern, in object units, after rotate.'),
  unit: extent
    .optional()
    .describe('The real length of one unit of p, in millimetres. The pattern is then sized as a built-in material is.'),
  mask: scalarFormula.optional().describe('How much of the mix is the second material, from 0 to 1.'),
};

export type MaterialData = {
  readonly [Name in WrittenName]?: z.output<(typeof PROPERTIES)[Name]['schema']>;
} & z.output<z.ZodObject<typeof adjustments>> & { readonly mix?: readonly MaterialReference[] };
export type MaterialReference = string | MaterialData;

const { mask, ...presetKeys } = adjustments;
const materialSchema: z.ZodObject = propertiesSchema
  .extend({
    ...presetKeys,
    mix: z
      .array(z.lazy(() => materialReference))
      .length(2)
      .optional()
      .describe('Two materials to blend by mask, or their names. Any other key replaces the blended value.'),
    mask,
  })
  .meta({ id: 'Material' });
export const materialReference = z.union([z.string(), materialSchema]) as unknown as z.ZodType<MaterialReference>;

const skySchema = z.strictObject({
  image: z.string().min(1).describe('The path of an equirectangular image, such as an EXR or HDR file.'),
  intensity: intensity.default(1).describe("Multiplies the image's radiance."),
  rotate: coordinate
    .default(0)
    .describe('Turns the sky about y, in degrees. At 0 the middle of the image is towards −z.'),
});

const daylightSchema = z.strictObject({
  sky: z.literal('daylight').describe("A sky that is computed for the scene's first sun, which it also tints."),
  haze: z.number().min(0).max(1).default(0.3).describe('How much dust and water the air holds, from 0 to 1.'),
  intensity: intensity.default(1).describe("Multiplies the sky's radiance."),
});

const anisotropy = z
  .number()
  .min(-0.99)
  .max(0.99)
  .default(0)
  .describe(
    "Henyey and Greenstein's g. At 0 light scatters evenly, and higher values scatter it forwards. A cloud has about 0.7.",
  );

const volumeSchema = z.strictObject({
  density: scalarFormula
    .default(1)
    .describe(
      'The extinction coefficient: how much light is stopped in each object unit. A negative density counts as 0.',
    ),
  color: colorFormula
    .optional()
    .describe('The share of the stopped light that is scattered and not absorbed. Default 1, or 0 with emission.'),
  emission: colorFormula
    .optional()
    .describe('The radiance that the volume would have if it were thick and scattered nothing.'),
  anisotropy,
});
export type VolumeData = z.output<typeof volumeSchema>;

const fogSchema = z.strictObject({
  density: moving(MOVING.fog.density)
    .default(0.05)
    .describe('The extinction coefficient at y = 0: how much light is stopped in each scene unit.'),
  color: colorFormula
    .default(0.9)
    .describe('The share of the stopped light that is scattered and not absorbed. It must be constant.'),
  height: moving(extent)
    .optional()
    .describe('The fog thins to 1/e of its density over this height. Default: it has the same density everywhere.'),
  anisotropy,
});

const objectKeys = {
  material: materialReference
    .optional()
    .describe(
      "The object's material: a name from materials, the name of a built-in material, or a material written in place. A mesh has own, its file's materials, by default.",
    ),
  volume: volumeSchema
    .optional()
    .describe(
      'Fills the object with a cloud, smoke or fire. Such an object has a surface only if it also has a material.',
    ),
  displace: scalarFormula.optional().describe('Moves the real surface outward, in object units.'),
  scale: z
    .union([factor, threeOf(factor), z.string()])
    .default(1)
    .describe('Scales the object by one factor, or by one for each axis. It applies before rotate and translate.'),
  rotate: movingPoint.default([0, 0, 0]).describe('Turns the object by these degrees about x, then y, then z.'),
  translate: movingPoint.default([0, 0, 0]).describe('Moves the object, after scale and rotate.'),
  catcher: z
    .boolean()
    .optional()
    .describe(
      'If true, the camera sees only the shadows and reflections that fall on the object. In a transparent image they are its alpha.',
    ),
  hidden: z
    .boolean()
    .optional()
    .describe('If true, the camera does not see the object. It still casts shadows, gives light and shows in mirrors.'),
  copies: z
    .number()
    .int()
    .min(1)
    .max(LIMITS.objects)
    .optional()
    .describe(
      'Makes this many copies of the object. Its transform, displace, field, material and volume may then use index and random.',
    ),
};

const parts = z
  .record(z.string(), materialReference)
  .optional()
  .describe(
    "Gives materials to parts of the mesh, by the names of the file's objects, groups, nodes or materials. Other parts have the object's material.",
  );

const objectSchemaFor = (name: ShapeName) =>
  z.strictObject({
    shape: z.literal(name).describe(SHAPES[name].summary),
    ...(SHAPES[name].keys as object),
    ...(name === 'mesh' && { parts }),
    ...objectKeys,
  });
const [firstShape, ...otherShapes] = (Object.keys(SHAPES) as ShapeName[]).map(objectSchemaFor);

export type ObjectData = z.output<z.ZodObject<typeof objectKeys>> & { readonly shape: ShapeName | CombinationName };

const combinationKeys = {
  of: z
    .array(z.lazy(() => objectSchema))
    .min(1)
    .max(LIMITS.parts)
    .describe('The objects to combine. Each has its own transform, and may have its own material.'),
  blend: coordinate
    .min(0)
    .default(0)
    .describe(
      'Joins the parts by a smooth minimum, which swells them where they are within this distance of each other.',
    ),
};
const combinations = Object.entries(COMBINATIONS).map(([name, summary]) =>
  z.strictObject({ shape: z.literal(name).describe(summary), ...combinationKeys, ...objectKeys }),
);
const objectSchema: z.ZodType<ObjectData> = z
  .discriminatedUnion('shape', [firstShape, ...otherShapes, ...combinations])
  .meta({ id: 'Object' }) as unknown as z.ZodType<ObjectData>;

/** Each shape's own keys. */
export const SHAPE_KEYS: Readonly<Record<string, readonly string[]>> = Object.fromEntries(
  [firstShape, ...otherShapes, ...combinations].map(({ shape }) => [
    shape.shape.value,
    Object.keys(shape).filter((key) => key !== 'shape' && !(key in objectKeys)),
  ]),
);

const imageFile = z.string().min(1).describe("The image's path, relative to the scene file.");
const namedImageSchema = z.union([
  imageFile,
  z.strictObject({
    file: imageFile,
    linear: z
      .boolean()
      .optional()
      .describe('If true, its levels are data, such as heights, and are not decoded from sRGB.'),
    wrap: z
      .union([z.boolean(), z.enum(WRAPS)])
      .optional()
      .describe(
        'What lies outside the unit square. True repeats it. By default its edge colours go on, with no alpha.',
      ),
  }),
]);
export type ImageData = z.output<typeof namedImageSchema>;

const noiseSchema = z.union([presetSchema, recipeSchema]);

export const sceneSchema = z.strictObject({
  $schema: z.string().optional().describe('The place of this schema, for editors. Surflet ignores it.'),
  version: z
    .number()
    .int()
    .min(1)
    .max(FORMAT_VERSION)
    .optional()
    .describe(
      'The version of the scene format. It may be left out, and a later one than this release reads is refused.',
    ),
  units: z
    .enum(Object.keys(UNITS) as [keyof typeof UNITS])
    .optional()
    .describe(
      'The length of one unit of the scene. Built-in materials then have their real size, and glTF files are converted on the way in and out.',
    ),
  image: imageSchema.prefault({}).describe("The image's size, sampling and integrator."),
  animation: animationSchema.prefault({}).describe('The frame rate and the starting time of an animation.'),
  camera: cameraSchema.prefault({}).describe('The view. Without a camera, the picture frames all the objects.'),
  background: z
    .union([...colorFormula.options, skySchema, daylightSchema])
    .optional()
    .describe(
      "The colour, sky image or daylight behind the objects. It lights the scene under the path integrator. In an expression, p is the ray's direction.",
    ),
  lights: z.array(lightSchema).max(LIMITS.lights).optional().describe('A list of lights.'),
  fog: fogSchema.optional().describe('Haze over the whole scene. It is lit by the lights and the sky.'),
  noise: noiseSchema.optional().describe('The preset or recipe behind noise(), fbm() and the rest. Default surface.'),
  noises: z
    .record(z.string(), noiseSchema)
    .prefault({})
    .describe('More noises by name, called as grain(p) or grain.fbm(p, 6).'),
  images: z
    .record(z.string(), namedImageSchema)
    .optional()
    .describe('Images by name, each a file or { file, linear, wrap }. They are called as logo(uv) and logo.alpha(uv).'),
  let: z
    .record(z.string(), anyFormula)
    .prefault({})
    .describe('Named expressions, which any other expression may use. Their order does not matter.'),
  functions: z
    .record(z.string(), anyFormula)
    .prefault({})
    .describe('Functions of your own, each written as name(a, b): expression.'),
  materials: z
    .record(z.string(), materialReference)
    .prefault({})
    .describe('Named materials, which objects refer to by name.'),
  include: z
    .array(z.string().min(1))
    .max(LIMITS.includes)
    .optional()
    .describe(
      "Files whose let, functions, noises and materials join the scene's. Where a name is in both, the scene's is used.",
    ),
  objects: z.array(objectSchema).max(LIMITS.objects).describe('A list of shapes, each with its material and place.'),
});

export const includedSchema = sceneSchema.partial({ objects: true });

/** The keys of each part of a scene, to tell where a misplaced one belongs. */
export const KEYS = {
  scene: Object.keys(sceneSchema.shape),
  image: Object.keys(imageSchema.shape),
  camera: Object.keys(cameraSchema.shape),
  animation: Object.keys(animationSchema.shape),
  background: Object.keys({ ...skySchema.shape, ...daylightSchema.shape }),
  fog: Object.keys(fogSchema.shape),
  material: Object.keys(materialSchema.shape),
  volume: Object.keys(volumeSchema.shape),
  object: ['shape', ...Object.keys(objectKeys)],
};

export const LIGHT_KEYS: Readonly<Record<string, readonly string[]>> = Object.fromEntries(
  lightSchema.options.map(({ shape }) => [shape.type.value, Object.keys(shape)]),
);

export type SceneData = z.output<typeof sceneSchema>;

export const sceneJsonSchema = (): object => ({
  title: 'Surflet scene',
  ...z.toJSONSchema(sceneSchema, { io: 'input', target: 'draft-7' }),
});

export const isSkyImage = (background: SceneData['background']): background is z.output<typeof skySchema> =>
  typeof background === 'object' && 'image' in background;
