/** The scene format. The validator and the published JSON Schema both come from here. */
import * as z from 'zod';
import { COMBINATIONS, type CombinationName } from '../geometry/shapes/combine.js';
import { SHAPES, type ShapeName } from '../geometry/shapes/index.js';
import { MOST_TRIANGLES } from '../geometry/shapes/shape.js';
import { noiseSchema } from '../noise/recipe.js';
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
import { FIRST_VERSION, LATEST_VERSION } from './versions.js';

export const LIMITS = {
  side: 65_536,
  pixels: 2 ** 27,
  samples: 65_536,
  objects: 100_000,
  lights: 1024,
  includes: 256,
  /** In one union, intersection or difference, with all that are inside it. */
  parts: 256,
  /** Of objects inside each other, and of materials that name each other. */
  nesting: 24,
  triangles: MOST_TRIANGLES,
  /** In the fields of one material or shape, once equal parts are shared. */
  operations: 4000,
} as const;

const side = z.number().int().min(1).max(LIMITS.side);

export const imageSchema = z.strictObject({
  width: side.optional().describe('In pixels. Default 960, or 16/9 of the height.'),
  height: side.optional().describe('In pixels. Default 9/16 of the width.'),
  samples: z
    .number()
    .int()
    .min(1)
    .max(LIMITS.samples)
    .default(16)
    .describe('Rays per pixel, best a power of two. A single one goes through its centre.'),
  tolerance: z
    .number()
    .positive()
    .optional()
    .describe(
      'A pixel stops early once its standard error is under this times the root of its value, and samples is then the most. Try 0.01.',
    ),
  denoise: z.boolean().default(false).describe('Filters out the grain, and keeps the textures.'),
  integrator: z
    .enum(Object.keys(INTEGRATORS) as [IntegratorName])
    .default('path')
    .describe(
      "Path is global illumination. Direct has only direct lighting from the scene's lights, shadows and the glow of emission, and is faster.",
    ),
  bounces: z
    .number()
    .int()
    .min(0)
    .max(8192)
    .optional()
    .describe(
      'The most indirect bounces on a path, as Cycles counts them: 0 is direct lighting only. Glass takes one at each surface, and a volume or fog one at each collision. Default 16, or 8192 with either of those.',
    ),
  clamp: z
    .number()
    .positive()
    .optional()
    .describe(
      'The most that one path of bounced light may add. It removes bright specks, and a little light with them.',
    ),
  caustics: z
    .enum(Object.keys(CAUSTICS) as [CausticsName])
    .optional()
    .describe(
      'Soft blurs and dims the light that gloss and glass throw on other things, and so has no fireflies. Default: soft, or sharp in version 1.',
    ),
  seed: seedSchema.default(0).describe('Changes the sample positions, and not the noises.'),
  exposure: z.number().min(-64).max(64).default(0).describe('In stops, for the sRGB formats.'),
  tonemap: z
    .enum(['none', 'filmic'])
    .default('none')
    .describe('Filmic rolls off the highlights, for the sRGB formats.'),
  dither: z
    .boolean()
    .optional()
    .describe('Hides the bands of 8-bit colour with a grain of under one level. Default: true, or false in version 1.'),
  filter: z
    .enum(Object.keys(FILTERS) as [FilterName])
    .default('box')
    .describe('Tent and gaussian give smoother edges.'),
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
  fps: z.number().min(0.01).max(1000).default(24).describe('Frames a second.'),
  start: coordinate.default(0).describe('The time of the first frame, or of a still image, in seconds.'),
});

const cameraSchema = z.strictObject({
  type: z.enum(['perspective', 'orthographic']).default('perspective').describe('How it projects.'),
  position: movingPoint
    .optional()
    .describe('Where it is. Default: in front and a little above, far enough to see every object.'),
  target: movingPoint
    .optional()
    .describe('What it looks at. Default: the origin or, with no position, the middle of the objects.'),
  up: movingDirection.optional().describe('The direction that is up in the picture. Default [0, 1, 0].'),
  fov: moving(MOVING.camera.fov).optional().describe('The vertical field of view, in degrees. Default 35.'),
  height: moving(extent).optional().describe("An orthographic view's height. Default: enough for every object."),
  aperture: moving(MOVING.camera.aperture)
    .default(0)
    .describe('The diameter of the lens. More blurs what is out of focus.'),
  focus: moving(extent).optional().describe("The distance that is sharp. Default: the target's."),
});

const lightColor = colorFormula.default(1).describe('A constant colour, which multiplies the intensity.');

const lightSchema = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('sun').describe('a light that is endlessly far away'),
    from: movingDirection.default([-1, 2, 2]).describe('The direction towards it.'),
    intensity: moving(intensity).default(3).describe('The irradiance on a facing surface. π makes white paper white.'),
    color: lightColor,
    angle: z.number().min(0).max(180).default(0).describe('Its diameter in degrees. More gives softer shadows.'),
  }),
  z.strictObject({
    type: z.literal('point').describe('a light at a place'),
    position: movingPoint.describe('Its centre.'),
    intensity: moving(intensity).default(50).describe('The irradiance at distance 1.'),
    color: lightColor,
    radius: coordinate.min(0).default(0).describe('More gives softer shadows.'),
  }),
  z.strictObject({
    type: z.literal('area').describe('a rectangle that shines from one side'),
    position: movingPoint.describe('Its centre.'),
    target: movingPoint.default([0, 0, 0]).describe('What it faces.'),
    size: z
      .union([extent, z.tuple([extent, extent])])
      .default(1)
      .describe('Its side, or its width and height. The width is level, and along x if it faces straight up or down.'),
    intensity: moving(intensity)
      .default(50)
      .describe('The irradiance at distance 1 in front, were it small. Its radiance is this over its area.'),
    color: lightColor,
  }),
]);

const propertiesSchema = z.strictObject({
  color: colorFormula
    .optional()
    .describe(
      'The base colour of the paint, the metal or the glass. Default 0.8, or 1 with transmission, or 0 with emission.',
    ),
  bump: scalarFormula.optional().describe('An outward height in object units, which tilts only the shading normal.'),
  emission: colorFormula
    .optional()
    .describe("Radiance, so it is the pixel's value. Under the path integrator it lights the scene."),
  roughness: scalarFormula
    .optional()
    .describe(
      'The roughness of the GGX gloss and of glass: from 0, polished, to 1. Default 0.4, or 0 with transmission.',
    ),
  specular: scalarFormula
    .optional()
    .describe('The strength of the gloss, 0 to 1. Default 0, or 1 if roughness or ior is set.'),
  metallic: scalarFormula
    .optional()
    .describe('From 0 to 1, which tints the gloss and removes the diffuse part. Default 0.'),
  transmission: scalarFormula.optional().describe('From 0 to 1, which is glass. Default 0, or 1 with absorption.'),
  ior: z
    .number()
    .min(1)
    .max(10)
    .optional()
    .describe('The index of refraction, which sets how much gloss reflects and glass bends. Default 1.5.'),
  opacity: scalarFormula
    .optional()
    .describe('From 0 to 1: the share of rays that the surface stops, shadow rays included. Default 1.'),
  absorption: z
    .strictObject({
      color: colorFormula.describe('A constant colour.'),
      distance: z.union([extent, z.string()]).default(1).describe('In units of the scene.'),
    })
    .optional()
    .describe(
      'For coloured glass, { color, distance }: white light has that colour after that distance inside, which by default is 1.',
    ),
  subsurface: colorFormula
    .optional()
    .describe(
      'The mean free path under the surface, in object units: one length, or one each for red, green and blue. Default 0.',
    ),
});

const adjustments = {
  preset: z
    .string()
    .optional()
    .describe(
      'A built-in material to start from. Color then sets its main colour, and any other key replaces its own.',
    ),
  scale: z
    .union([extent, z.string()])
    .optional()
    .describe('With preset: multiplies the size of its pattern. Default 1.'),
  seed: z
    .union([z.number(), z.string()])
    .optional()
    .describe('With preset: a number that picks another piece of it. Default 0.'),
  colors: z.record(z.string(), colorFormula).optional().describe('With preset: its colours, by their names.'),
  mask: scalarFormula.optional().describe('With mix: from 0, for the first material, to 1, for the second.'),
};

export type MaterialData = z.output<typeof propertiesSchema> &
  z.output<z.ZodObject<typeof adjustments>> & { readonly mix?: readonly MaterialReference[] };
export type MaterialReference = string | MaterialData;

const { mask, ...presetKeys } = adjustments;
const materialSchema: z.ZodObject = propertiesSchema
  .extend({
    ...presetKeys,
    mix: z
      .array(z.lazy(() => materialReference))
      .length(2)
      .optional()
      .describe('Two materials, or their names. Any other key replaces that of the mixture.'),
    mask,
  })
  .meta({ id: 'Material' });
const materialReference = z.union([z.string(), materialSchema]) as unknown as z.ZodType<MaterialReference>;

const skySchema = z.strictObject({
  image: z.string().min(1).describe('An EXR, HDR or other image in latitude and longitude.'),
  intensity: intensity.default(1).describe('Multiplies its radiance.'),
  rotate: coordinate.default(0).describe('Degrees about y. At 0 its middle is towards −z.'),
});

const anisotropy = z
  .number()
  .min(-0.99)
  .max(0.99)
  .default(0)
  .describe(
    "Henyey and Greenstein's g. More sends light onwards, as a cloud does at about 0.7, and 0 sends it evenly.",
  );

const volumeSchema = z.strictObject({
  density: scalarFormula.default(1).describe('The extinction for each object unit. Less than 0 counts as 0.'),
  color: colorFormula
    .optional()
    .describe('The share of the stopped light that scatters. Default 1, or 0 with emission.'),
  emission: colorFormula.optional().describe('The radiance that it would have if it were thick and black.'),
  anisotropy,
});
export type VolumeData = z.output<typeof volumeSchema>;

const fogSchema = z.strictObject({
  density: moving(MOVING.fog.density).default(0.05).describe('The extinction for each unit, at y = 0.'),
  color: colorFormula.default(0.9).describe('A constant colour: the share of the stopped light that scatters.'),
  height: moving(extent).optional().describe('The rise over which it thins to 1/e. Default: it is even everywhere.'),
  anisotropy,
});

const objectKeys = {
  material: materialReference.optional().describe('A name from materials, that of a built-in material, or a material.'),
  volume: volumeSchema.optional().describe('Fills its inside. With no material, it has no surface.'),
  displace: scalarFormula.optional().describe('Moves the real surface outward, in object units.'),
  scale: z
    .union([factor, threeOf(factor), z.string()])
    .default(1)
    .describe('One factor, or one for each axis. It applies first.'),
  rotate: movingPoint.default([0, 0, 0]).describe('Degrees about x, then y, then z.'),
  translate: movingPoint.default([0, 0, 0]).describe('It applies last.'),
  copies: z
    .number()
    .int()
    .min(1)
    .max(LIMITS.objects)
    .optional()
    .describe('Makes this many. Its transform, shape, material and volume may then use index and random.'),
};

const parts = z
  .record(z.string(), materialReference)
  .optional()
  .describe(
    "Materials by the names that the file gives its objects, groups, nodes or materials. The rest has the object's.",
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
    .describe('The objects, each with its own transform and, if it likes, material.'),
  blend: coordinate.min(0).default(0).describe('The radius of a smooth join.'),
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

export const sceneSchema = z.strictObject({
  $schema: z.string().optional().describe('For editors. Surflet ignores it.'),
  version: z
    .number()
    .int()
    .min(FIRST_VERSION)
    .max(LATEST_VERSION)
    .default(FIRST_VERSION)
    .describe('The version of the scene format, which chooses the defaults. Write 2 in a new scene.'),
  image: imageSchema.prefault({}).describe('Its size, sampling and integrator.'),
  animation: animationSchema.prefault({}).describe('The time of each frame.'),
  camera: cameraSchema.prefault({}).describe('Without it, the objects are framed.'),
  background: z
    .union([...colorFormula.options, skySchema])
    .optional()
    .describe(
      "What rays that hit nothing see: a colour, or an image of the sky. It lights the scene under the path integrator. In an expression, p is the ray's direction.",
    ),
  lights: z.array(lightSchema).max(LIMITS.lights).optional().describe('A list of lights.'),
  fog: fogSchema.optional().describe('Haze over the whole scene, which its lights and its sky light.'),
  noise: noiseSchema
    .optional()
    .describe(
      'The preset or recipe behind noise(), fbm() and the rest. Default surface, or projected-even in version 1.',
    ),
  noises: z
    .record(z.string(), noiseSchema)
    .prefault({})
    .describe('More noises by name, called as grain(p) or grain.fbm(p, 6).'),
  let: z.record(z.string(), anyFormula).prefault({}).describe('Named expressions, in any order.'),
  functions: z
    .record(z.string(), anyFormula)
    .prefault({})
    .describe('Functions of your own, each written as name(a, b): expression.'),
  materials: z.record(z.string(), materialReference).prefault({}).describe('Named materials.'),
  include: z
    .array(z.string().min(1))
    .max(LIMITS.includes)
    .optional()
    .describe("Files whose let, functions, noises and materials join the scene's. The scene's own win."),
  objects: z.array(objectSchema).max(LIMITS.objects).describe('A list of shapes, each with its material and place.'),
});

export const includedSchema = sceneSchema.partial({ objects: true });

/** The keys of each part of a scene, to tell where a misplaced one belongs. */
export const KEYS = {
  scene: Object.keys(sceneSchema.shape),
  image: Object.keys(imageSchema.shape),
  camera: Object.keys(cameraSchema.shape),
  animation: Object.keys(animationSchema.shape),
  background: Object.keys(skySchema.shape),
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
