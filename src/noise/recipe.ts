/** What a recipe can say. The interface documents it for programs, and the schema for files. */
import * as z from 'zod';
import { PRESETS, type PresetName } from './presets.js';
import { type Seed, seedSchema } from './random.js';
import type { StockName } from './tables/stock.js';
import type { NoiseTable } from './tables/table.js';

/** The parts that make a noise. Keys left out come from `preset`. */
export interface Recipe {
  /** The recipe to start from. Default `projected-even`, or `surface` in a scene of version 2. */
  readonly preset?: PresetName;
  /** Any number or text. Default 0. */
  readonly seed?: Seed;
  /** How many coordinates a position has, from 1 to 4. Default 3. */
  readonly dimensions?: number;
  /** Where the surflets stand. */
  readonly lattice?: 'square' | 'simplex' | 'centered';
  /** How a lattice point picks its gradient. */
  readonly hash?: 'nested' | 'xor' | 'tea' | 'mix' | 'grid';
  /** The directions to pick from, or `value` for a plain number. */
  readonly gradients?: 'random' | 'cube' | 'even' | 'relaxed' | 'edges' | 'bits' | 'value';
  /** How a surflet fades with distance. */
  readonly falloff?: 'linear' | 'cubic' | 'quintic' | 'wide' | 'quartic' | 'bspline';
  /** Whether it fades along each axis or by radius. */
  readonly kernel?: 'separable' | 'radial';
  /** How far points stray from the lattice, from 0 to 1 cell. */
  readonly jitter?: number;
  /** Projects the surflets along the surface normal, which must then follow each position. */
  readonly projection?: 'none' | 'full' | 'half' | 'mean';
  /** Gives a projected noise the same contrast on every plane. */
  readonly even?: boolean;
  /** Cells per repeat: one whole number, or one for each axis. */
  readonly period?: number | readonly number[];
  /** Scales by a fixed constant to this standard deviation. */
  readonly deviation?: number;
  /** In a scene or texture, fades detail finer than the sample spacing. Default true. */
  readonly antialias?: boolean;
  /** Shifts the octaves of a sum against each other, so that they do not line up at the origin. */
  readonly stagger?: boolean;
  /**
   * One entry for each lattice point: `stabilized` or `wavelet` to make it from the seed, a table, or the bytes of a
   * `.npy` file. The entry `surflet` also takes that file's path.
   */
  readonly table?: string | NoiseTable | Uint8Array | ArrayBuffer;
  /** A permutation of 256 for each axis, and 256 gradients, used exactly as given. */
  readonly tables?: {
    readonly permutations?: readonly (readonly number[])[];
    readonly gradients?: readonly (number | readonly number[])[];
  };
  /** For `gabor`: where its waves travel, within `spread` degrees of `direction`. */
  readonly orientation?: 'isotropic' | { readonly direction: readonly number[]; readonly spread?: number };
  /** For `cellular`: the distance to the nearest point, to the second nearest, or their difference. */
  readonly distance?: 'nearest' | 'second' | 'difference';
  /** For `voronoise`: from 0 for flat cells to 1, the default, for a smooth noise. */
  readonly smoothness?: number;
}

export type Family = 'surflets' | 'two-level' | 'gabor' | 'cellular' | 'voronoise';

type Optional = 'deviation' | 'stagger' | 'tables';

/** A recipe with every part chosen. A family ignores the parts that it has no use for. */
export interface FullRecipe extends Required<Omit<Recipe, Optional | 'period' | 'table'>>, Pick<Recipe, Optional> {
  readonly family: Family;
  /** Takes away the mean, so that a comparison is fair to a noise that has one. */
  readonly isCentered?: boolean;
  readonly period?: readonly number[];
  readonly table?: StockName | NoiseTable;
}

export const TABLE_SIZE = 256;
export const MAXIMUM_DIMENSIONS = 4;
/** Float32 still counts cells exactly some way past this. */
const LONGEST_PERIOD = 2 ** 20;

const presetSchema = z
  .enum(Object.keys(PRESETS) as [PresetName])
  .describe('The recipe to start from. Default projected-even, or surface in a scene of version 2.');
const perAxis = <Entry extends z.ZodType>(entry: Entry) => z.array(entry).min(1).max(MAXIMUM_DIMENSIONS);
const share = z.number().min(0).max(1);
const component = z.number().min(-1e9).max(1e9);
const period = z.number().int().min(1).max(LONGEST_PERIOD);
const index = z
  .number()
  .int()
  .min(0)
  .max(TABLE_SIZE - 1);

const tablesSchema = z.strictObject({
  permutations: perAxis(z.array(index).length(TABLE_SIZE))
    .optional()
    .describe('A list of 256 indices for each axis. The nested hash uses the first.'),
  gradients: z
    .array(z.union([component, perAxis(component)]))
    .length(TABLE_SIZE)
    .optional()
    .describe('256 vectors, or numbers for value noise.'),
});

const orientationSchema = z.strictObject({
  direction: perAxis(component),
  spread: z.number().min(0).max(90).optional().describe('How far waves may turn from it, in degrees. Default 0.'),
});

export const recipeSchema = z.strictObject({
  preset: presetSchema.optional(),
  seed: seedSchema.optional().describe('Any number or text. Default 0.'),
  dimensions: z
    .number()
    .int()
    .min(1)
    .max(MAXIMUM_DIMENSIONS)
    .optional()
    .describe(
      'From 1 to 4. In a scene, noise(q) then takes a float or a vec2 to vec4. Default 3, or what the table has.',
    ),
  lattice: z
    .enum(['square', 'simplex', 'centered'])
    .optional()
    .describe('Where the surflets stand. Centered has the corners and centres of cubes that are 2 cells wide.'),
  hash: z
    .enum(['nested', 'xor', 'tea', 'mix', 'grid'])
    .optional()
    .describe(
      'How a lattice point picks its gradient. Nested is P(P(P(i) + j) + k), xor is Px(i) ^ Py(j) ^ Pz(k), tea a cipher, mix a fast mixer, and grid a stored entry for each point.',
    ),
  gradients: z
    .enum(['random', 'cube', 'even', 'relaxed', 'edges', 'bits', 'value'])
    .optional()
    .describe(
      "The directions to pick from. Cube leans to the diagonals, even is a spiral, relaxed is spread by repulsion, edges are a cube's, bits come from the hash with no table, and value is a plain number.",
    ),
  falloff: z
    .enum(['linear', 'cubic', 'quintic', 'wide', 'quartic', 'bspline'])
    .optional()
    .describe(
      'How a surflet fades with distance. The first three reach 1 cell, wide and quartic 2, and the quadratic B-spline 1.5.',
    ),
  kernel: z.enum(['separable', 'radial']).optional().describe('Whether it fades along each axis or by radius.'),
  jitter: share.optional().describe('From 0 to 1: each point strays by up to half of it along each axis.'),
  projection: z
    .enum(['none', 'full', 'half', 'mean'])
    .optional()
    .describe(
      "Projects surflets along the normal at the hit, or for mean along the surface's mean normal over about a cell. Half uses an eighth of the points.",
    ),
  even: z
    .boolean()
    .optional()
    .describe(
      "If true, divides a projected noise by the root of its surflets' power, for the same contrast on every plane.",
    ),
  period: z
    .union([period, perAxis(period)])
    .optional()
    .describe('Whole cells per repeat: one number, or one for each axis.'),
  deviation: z
    .number()
    .min(1e-9)
    .max(1e9)
    .optional()
    .describe('Scales by a fixed constant to this standard deviation.'),
  antialias: z.boolean().optional().describe('Fades detail finer than the sample spacing. Default true.'),
  stagger: z
    .boolean()
    .optional()
    .describe('If true, shifts the octaves of a sum against each other, so that they do not line up at the origin.'),
  table: z
    .string()
    .optional()
    .describe('An entry for each point: a .npy file, or stabilized or wavelet to make a table from the seed.'),
  tables: tablesSchema
    .optional()
    .describe('Explicit permutations (256 for each axis, for nested and xor) and gradients (256), used as given.'),
  orientation: z
    .union([z.enum(['isotropic']), orientationSchema])
    .optional()
    .describe(
      'For gabor: where its waves travel. It is isotropic, or as { direction: [1, 0, 0], spread: 10 } in degrees.',
    ),
  distance: z
    .enum(['nearest', 'second', 'difference'])
    .optional()
    .describe('For cellular: the distance to the nearest point, to the second nearest, or their difference.'),
  smoothness: share.optional().describe('For voronoise: from 0 for flat cells to 1, the default, for a smooth noise.'),
}) satisfies z.ZodType<Recipe>;

export const noiseSchema = z.union([presetSchema, recipeSchema]);

/** How many numbers each lattice point stores. */
export const componentsOf = ({ gradients, dimensions }: FullRecipe): number => (gradients === 'value' ? 1 : dimensions);
