/**
 * The properties of a material. The schema, the reader, the mixer, the filter, the kernels, the maps, the bake and the
 * shaders all walk this table, so a row here and a lobe that reads it are all that a new property needs.
 */
import { z } from 'zod';
import type { Field } from '../field/algebra.js';
import type { Values } from '../field/kernel/signature.js';
import { type Triple, Vector } from '../field/vector.js';
import type { Uses } from '../noise/antialiasing/linearity.js';
import { colorFormula, extent, scalarFormula } from '../support/schemas.js';

/** When the renderer needs a property, which decides where it is computed. */
export type Stage =
  /** At every hit, by the lobes. */
  | 'scattering'
  /** By the lobes too. Few materials have these and fewer vary them, so they have a procedure of their own. */
  | 'finish'
  /** At every hit, but not by the lobes. */
  | 'hit'
  /** Only its slope is needed. */
  | 'bump'
  /** Where light gets past the surface or under it. Few hits need that, so it has a procedure of its own. */
  | 'permeability'
  /** Along a ray inside the object. */
  | 'interior';

/** What a material says of itself, which the defaults of the rest depend on. */
export interface Stated {
  has(name: string): boolean;
  readonly isGlass: boolean;
}

/** The images of a baked glTF that hold properties. */
export type GltfMap = 'color' | 'orm' | 'emission' | 'layers' | 'coat' | 'sheen' | 'anisotropy' | 'tint';

export interface Property {
  readonly kind: 'float' | 'vector';
  readonly stage: Stage;
  /** What a scene may write, with its description for editors and the manual. Only a model's own material sets the others. */
  readonly schema?: z.ZodType;
  /** Set if it matters only where the property named has some weight. With a `key`, it is written inside that one. */
  readonly within?: { readonly name: string; readonly key?: string };
  default(stated: Stated): number | Triple;
  /** How a picture depends on it, which decides how far its noises may be filtered. Without this it must be constant. */
  use?(isGlass: boolean): keyof Uses;
  /** The value is clamped to this where it is used. */
  readonly range?: readonly [least: number, most: number];
  /** Set for a length in object units, which changes with the space that it is measured in. */
  readonly isLength?: boolean;
  /** Set for a direction, which turns with the space that it is written in. */
  readonly isDirection?: boolean;
  /** Its comment in an exported shader. Without one, a surface in an engine cannot hold it, and `loss` names it. */
  readonly meaning?: string;
  readonly loss?: string;
  /** Its name in a shader and among maps, if that is not its key. */
  readonly exportedAs?: string;
  /** Whether it has a tiling map: always, or unless it is this constant. */
  readonly map?: 'always' | { readonly unless: number | 'constant' };
  /** Its first channel in a baked glTF. */
  readonly gltf?: readonly [map: GltfMap, channel: number];
}

const SHARE = { kind: 'float', range: [0, 1], use: (): keyof Uses => 'nonlinear' } as const;

const TINT = { ...SHARE, kind: 'vector', stage: 'finish', default: () => 1 } as const;

const ALONG_GRAIN = {
  kind: 'vector',
  stage: 'finish',
  isDirection: true,
  default: (): Triple => [0, 1, 0],
  use: (): keyof Uses => 'nonlinear',
} as const;

const layerSchema = (color: string, roughness: string) =>
  z.union([
    scalarFormula,
    z.strictObject({
      weight: scalarFormula.default(1).describe('How much of the surface has this layer, from 0 to 1.'),
      color: colorFormula.optional().describe(color),
      roughness: scalarFormula.optional().describe(roughness),
    }),
  ]);

export const PROPERTIES = {
  color: {
    kind: 'vector',
    stage: 'scattering',
    schema: colorFormula.describe(
      'The base colour of the paint, the metal or the glass. Default 0.8, or 1 with transmission, or 0 with emission.',
    ),
    default: ({ has, isGlass }) => (isGlass ? 1 : has('emission') ? 0 : 0.8),
    // Glass tints a ray at each of its two surfaces.
    use: (isGlass) => (isGlass ? 'nonlinear' : 'clamped'),
    range: [0, Infinity],
    meaning: 'linear, not sRGB',
    map: 'always',
    gltf: ['color', 0],
  },
  bump: {
    kind: 'float',
    stage: 'bump',
    schema: scalarFormula.describe(
      'The height of bumps, in object units. They tilt the shading normal, and do not move the surface.',
    ),
    default: () => 0,
    use: () => 'heights',
    isLength: true,
    meaning: 'the bump',
    exportedAs: 'height',
    map: { unless: 'constant' },
  },
  emission: {
    kind: 'vector',
    stage: 'hit',
    schema: colorFormula.describe(
      'The radiance that the surface gives off, which is the value of a pixel that sees it. Under the path integrator it lights the scene.',
    ),
    default: () => 0,
    use: () => 'linear',
    meaning: 'radiance',
    map: { unless: 0 },
    gltf: ['emission', 0],
  },
  roughness: {
    ...SHARE,
    stage: 'scattering',
    schema: scalarFormula.describe(
      'The roughness of the GGX gloss and of glass: from 0, polished, to 1. Default 0.4, or 0 with transmission.',
    ),
    default: ({ isGlass }) => (isGlass ? 0 : 0.4),
    meaning: 'perceptual, as in glTF, and 1 where there is no gloss',
    map: 'always',
    gltf: ['orm', 1],
  },
  specular: {
    ...SHARE,
    stage: 'scattering',
    schema: scalarFormula.describe(
      'The strength of the gloss, from 0 to 1. Default 0, or 1 if roughness or ior is set.',
    ),
    // Setting a property of the gloss asks for gloss.
    default: ({ has }) => Number(has('roughness') || has('ior')),
    meaning: 'the strength of the gloss',
    gltf: ['layers', 3],
  },
  metallic: {
    ...SHARE,
    stage: 'scattering',
    schema: scalarFormula.describe(
      'The share of the surface that is metal, from 0 to 1. Metal has a tinted gloss and no diffuse reflection. Default 0.',
    ),
    default: () => 0,
    meaning: 'from 0 to 1',
    map: 'always',
    gltf: ['orm', 2],
  },
  opacity: {
    ...SHARE,
    stage: 'permeability',
    schema: scalarFormula.describe(
      'The share of rays that the surface stops, from 0 to 1. Shadow rays count too. Default 1.',
    ),
    default: () => 1,
    use: () => 'clamped',
    meaning: 'from 0 to 1',
    map: { unless: 1 },
    gltf: ['color', 3],
  },
  transmission: {
    ...SHARE,
    stage: 'scattering',
    schema: scalarFormula.describe(
      'The share of the surface that is glass, from 0 to 1. Default 0, or 1 with absorption.',
    ),
    default: ({ isGlass }) => Number(isGlass),
    meaning: 'the share that is glass',
    map: { unless: 0 },
    gltf: ['layers', 0],
  },
  ior: {
    kind: 'float',
    stage: 'hit',
    schema: z
      .number()
      .min(1)
      .max(10)
      .describe('The index of refraction, which sets how much gloss reflects and glass bends. Default 1.5.'),
    default: () => 1.5,
    meaning: 'the index of refraction',
  },
  /** Its value is the extinction for each unit of the scene. */
  absorption: {
    kind: 'vector',
    stage: 'interior',
    schema: z
      .strictObject({
        color: colorFormula.describe('The colour that white light has after the distance. It must be constant.'),
        distance: z.union([extent, z.string()]).default(1).describe('The distance inside the glass, in scene units.'),
      })
      .describe(
        'Makes coloured glass, written as { color, distance }. White light has that colour after that distance inside. The distance defaults to 1.',
      ),
    default: () => 0,
    loss: 'absorption',
  },
  subsurface: {
    kind: 'vector',
    stage: 'permeability',
    schema: colorFormula.describe(
      'The mean free path under the surface, in object units: one length, or one each for red, green and blue. Default 0.',
    ),
    default: () => 0,
    use: () => 'nonlinear',
    isLength: true,
    loss: 'subsurface scattering',
  },
  coat: {
    ...SHARE,
    stage: 'finish',
    schema: layerSchema(
      'The tint that the coat gives to what is under it. Default 1.',
      "The coat's own roughness. Default 0.05.",
    ).describe('A smooth varnish over all the rest: a weight from 0 to 1, or { weight, color, roughness }. Default 0.'),
    default: () => 0,
    meaning: 'the weight of the clear coat',
    gltf: ['coat', 0],
    map: { unless: 'constant' },
  },
  coatColor: { ...TINT, within: { name: 'coat', key: 'color' }, meaning: 'the tint of what is under the coat' },
  coatRoughness: {
    ...SHARE,
    stage: 'finish',
    within: { name: 'coat', key: 'roughness' },
    default: () => 0.05,
    gltf: ['coat', 1],
    meaning: 'perceptual',
  },
  sheen: {
    ...SHARE,
    stage: 'finish',
    schema: layerSchema(
      'The colour of the fibres. Default 1.',
      'How far the sheen spreads in from the outline. Default 0.5.',
    ).describe(
      'The soft rim of velvet, cloth or dust: a weight from 0 to 1, or { weight, color, roughness }. Default 0.',
    ),
    default: () => 0,
    meaning: 'the weight of the sheen',
    map: { unless: 'constant' },
  },
  sheenColor: { ...TINT, within: { name: 'sheen', key: 'color' }, meaning: 'linear', gltf: ['sheen', 0] },
  sheenRoughness: {
    ...SHARE,
    stage: 'finish',
    within: { name: 'sheen', key: 'roughness' },
    default: () => 0.5,
    gltf: ['sheen', 3],
    meaning: 'perceptual',
  },
  anisotropy: {
    ...SHARE,
    stage: 'finish',
    schema: scalarFormula.describe(
      'How far highlights are drawn out along the grain, from 0 to 1, as on brushed metal. Default 0.',
    ),
    default: () => 0,
    meaning: 'how far highlights are drawn out along y',
    gltf: ['anisotropy', 2],
    map: { unless: 'constant' },
  },
  /** The direction of the anisotropy. It need not lie in the surface. */
  tangent: { ...ALONG_GRAIN, within: { name: 'anisotropy' } },
  fibres: {
    ...SHARE,
    stage: 'finish',
    schema: z
      .union([
        scalarFormula,
        z.strictObject({
          weight: scalarFormula.default(1).describe('The share of the paint that is fibres, from 0 to 1.'),
          direction: colorFormula.optional().describe('The direction of the fibres. Default: along the grain.'),
          roughness: scalarFormula.optional().describe("The highlight's width. Default 0.2."),
        }),
      ])
      .describe(
        'The highlight from under the surface of finished wood, which moves with its fibres: a weight from 0 to 1, or { weight, direction, roughness }. Default 0.',
      ),
    default: () => 0,
  },
  fibreDirection: { ...ALONG_GRAIN, within: { name: 'fibres', key: 'direction' } },
  fibreRoughness: {
    ...SHARE,
    stage: 'finish',
    range: [0.05, 1],
    within: { name: 'fibres', key: 'roughness' },
    default: () => 0.2,
  },
  /** Multiplies the gloss's reflectance at normal incidence. */
  specularColor: { ...TINT, range: [0, Infinity], within: { name: 'specular' }, gltf: ['tint', 0] },
  /** What a normal map adds to the unit normal. */
  tilt: { kind: 'vector', stage: 'bump', default: () => 0, use: () => 'nonlinear' },
} as const satisfies Record<string, Property>;

type Table = typeof PROPERTIES;
export type PropertyName = keyof Table;
type KindsAt<S extends Stage> = {
  readonly [Name in PropertyName as Table[Name]['stage'] extends S ? Name : never]: Table[Name]['kind'];
};

/** A field for each property, or for those of some stages. */
export type Properties<S extends Stage = Stage> = Values<KindsAt<S>>;

export const ROWS = Object.entries(PROPERTIES) as [PropertyName, Property][];

/** The properties that a scene names. */
export type WrittenName = {
  [Name in PropertyName]: Table[Name] extends { schema: unknown } ? Name : never;
}[PropertyName];

/** The properties of `stages`, as the fields of a record or a procedure's parameters. */
export const kindsAt = <S extends Stage>(...stages: S[]): KindsAt<S> =>
  Object.fromEntries(
    ROWS.filter(([, { stage }]) => stages.includes(stage as S)).map(([name, { kind }]) => [name, kind]),
  ) as KindsAt<S>;

/** The properties that `values` has, with `change` made to each of their parts. */
export function mapProperties<Given extends Partial<Properties>>(
  values: Given,
  change: (part: Field, property: Property, name: PropertyName, channel: number) => Field,
): Given {
  const entries = ROWS.flatMap(([name, property]) => {
    const value = values[name];
    const changed = (part: Field, channel = 0): Field => change(part, property, name, channel);
    return value ? [[name, value instanceof Vector ? value.map(changed) : changed(value)]] : [];
  });
  return { ...values, ...Object.fromEntries(entries) };
}

export const clamped = <Given extends Partial<Properties>>(values: Given): Given =>
  mapProperties(values, (part, { range }) => {
    if (!range) return part;
    return range[1] < Infinity ? part.clamp(...range) : part.max(range[0]);
  });
