/**
 * The values that each key of a recipe may have. `surflet/noise` takes this in, so it uses `zod/mini`, which is smaller
 * and never tries `new Function`, which a page's policy may forbid.
 */
import * as z from 'zod/mini';
import { isMapping, validate } from '../support/validate.js';
import { PRESETS, type PresetName } from './presets.js';
import { MAXIMUM_DIMENSIONS, type Recipe, TABLE_SIZE } from './recipe.js';
import type { NoiseTable } from './tables/table.js';

/** Float32 still counts cells exactly some way past this period. */
const LONGEST_PERIOD = 2 ** 20;

const described = <T extends z.ZodMiniType>(schema: T, description: string): T => schema.check(z.describe(description));
const key = <T extends z.ZodMiniType>(schema: T, description: string): z.ZodMiniOptional<T> =>
  described(z.optional(schema), description);
const number = (least: number, most: number): z.ZodMiniNumber<number> => z.number().check(z.gte(least), z.lte(most));
const whole = (least: number, most: number): z.ZodMiniNumberFormat => z.int().check(z.gte(least), z.lte(most));
const list = <T extends z.ZodMiniType>(entry: T, least: number, most = least): z.ZodMiniArray<T> =>
  z.array(entry).check(z.minLength(least), z.maxLength(most));
const perAxis = <T extends z.ZodMiniType>(entry: T): z.ZodMiniArray<T> => list(entry, 1, MAXIMUM_DIMENSIONS);

const component = number(-1e9, 1e9);
const period = whole(1, LONGEST_PERIOD);

const tables = z.strictObject({
  permutations: key(
    perAxis(list(whole(0, TABLE_SIZE - 1), TABLE_SIZE)),
    'A list of 256 indices for each axis. The nested hash uses the first.',
  ),
  gradients: key(
    list(z.union([component, perAxis(component)]), TABLE_SIZE),
    '256 vectors, or numbers for value noise.',
  ),
});

const waves = z.strictObject({
  direction: perAxis(component),
  spread: key(number(0, 90), 'How far waves may turn from the direction, in degrees. Default 0.'),
});

export const presetSchema = described(
  z.enum(Object.keys(PRESETS) as PresetName[]),
  'The recipe to start from. Default surface.',
);

/** Every key but `expression`, which `surflet/noise` does not take. */
export const RECIPE_PARTS = {
  preset: z.optional(presetSchema),
  seed: key(
    z.union([z.number(), z.string()]),
    'Another seed gives another pattern of the same kind. It may be any number or text. Default 0.',
  ),
  dimensions: key(
    whole(1, MAXIMUM_DIMENSIONS),
    "The number of coordinates, from 1 to 4. In a scene, noise(q) takes a float or a vector of that size. Default 3, or the table's number of axes.",
  ),
  lattice: key(
    z.enum(['square', 'simplex', 'centered']),
    'The arrangement of the surflets. The centered lattice has the corners and centres of cubes that are 2 cells wide.',
  ),
  hash: key(
    z.enum(['nested', 'xor', 'tea', 'mix', 'grid']),
    'How a lattice point picks its gradient. With permutations P, nested is P(P(P(i) + j) + k) and xor is Px(i) ^ Py(j) ^ Pz(k). The tea hash is a cipher, mix is a fast integer hash, and grid stores an entry for each point.',
  ),
  gradients: key(
    z.enum(['random', 'cube', 'even', 'relaxed', 'edges', 'bits', 'value']),
    'The set of gradients to pick from. The cube set leans to the diagonals, even lies on a spiral, relaxed is spread by repulsion, and edges points at the 12 edges of a cube. With bits they come straight from the hash, and with value each point has a number instead.',
  ),
  falloff: key(
    z.enum(['linear', 'cubic', 'quintic', 'wide', 'quartic', 'bspline']),
    'How a surflet fades with distance. The first three reach 1 cell, wide and quartic 2, and the quadratic B-spline 1.5.',
  ),
  kernel: key(
    z.enum(['separable', 'radial']),
    'A separable surflet fades along each axis, and a radial one by its distance from the lattice point.',
  ),
  jitter: key(
    number(0, 1),
    'How far the points stray from the lattice, from 0 to 1. At 1, each moves by up to half a cell along each axis.',
  ),
  projection: key(
    z.enum(['none', 'full', 'half', 'mean']),
    "How surflets are projected on to the surface. Full uses the normal at the hit, half does the same with an eighth of the points, and mean uses the surface's mean normal over about a cell.",
  ),
  even: key(
    z.boolean(),
    "If true, a projected noise has the same contrast on every plane. It is divided by the square root of its surflets' power.",
  ),
  period: key(
    z.union([period, perAxis(period)]),
    'Makes the noise repeat after this whole number of cells. Give one number, or one for each axis.',
  ),
  deviation: key(number(1e-9, 1e9), 'Multiplies the noise by the constant that gives it this standard deviation.'),
  antialias: key(z.boolean(), 'Fades detail finer than the sample spacing. Default true.'),
  stagger: key(
    z.boolean(),
    'If true, shifts the octaves of a sum against each other, so that they do not line up at the origin.',
  ),
  table: key(
    z.string(),
    'A table with an entry for each lattice point. Give a .npy file, or write stabilized or wavelet to make one from the seed.',
  ),
  tables: key(
    tables,
    'Explicit permutations (256 for each axis, for nested and xor) and gradients (256), used as given.',
  ),
  orientation: key(
    z.union([z.enum(['isotropic']), waves]),
    "The direction of gabor's waves. Write isotropic for all directions, or { direction: [1, 0, 0], spread: 10 } for those within 10° of one.",
  ),
  distance: key(
    z.enum(['nearest', 'second', 'difference']),
    'What cellular gives: the distance to the nearest point, the distance to the second nearest, or their difference.',
  ),
  smoothness: key(number(0, 1), 'How smooth voronoise is, from 0 for flat cells to 1 for a smooth noise. Default 1.'),
} satisfies Record<Exclude<keyof Recipe, 'expression'>, z.ZodMiniType>;

const partsSchema = z.strictObject(RECIPE_PARTS);

export const recipeSchema: z.ZodMiniType<Recipe> = z.strictObject({
  ...RECIPE_PARTS,
  expression: key(
    z.string(),
    'Makes the noise an expression in p and n, such as ridged(p, 3). The other keys then describe the noise that the expression calls, and deviation scales its result.',
  ),
});

/** @throws InputError for a key or a value that no recipe can have. */
export const checkRecipe = (data: unknown): Recipe => validate(partsSchema, data);

/** Checks a preset's name or a recipe. A schema covers only what a file can hold, so a table in memory is set aside. */
export function checkNoise(noise: unknown, schema: z.ZodMiniType<Recipe> = partsSchema): Recipe {
  if (!isMapping(noise)) return validate(schema, typeof noise === 'string' ? { preset: noise } : noise);
  const { table, ...rest } = noise;
  if (typeof table !== 'object' || table === null) return validate(schema, noise);
  return { ...validate(schema, rest), table: table as NoiseTable };
}
