/**
 * What a recipe can say. The interface documents it for programs, and the schema for files. `surflet/noise` must import
 * only types from this file, or it would take in zod.
 */
import * as z from 'zod';
import { schemaOf } from '../support/rule-schema.js';
import type { Construction } from './families/construction.js';
import type { PresetName } from './presets.js';
import type { Seed } from './random.js';
import { KEY_RULES, RECIPE_RULE } from './recipe-rules.js';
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
  /** Whether a surflet fades along each axis or by radius. */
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
  /**
   * Makes the noise an expression in `p` and `n`, such as `ridged(p, 3)`. `deviation` then scales the result, and the other
   * keys say what `noise` means in it. The entry `surflet/noise` does not take this key.
   */
  readonly expression?: string;
}

export type Family = 'surflets' | 'two-level' | 'gabor' | 'cellular' | 'voronoise';

type Optional = 'deviation' | 'stagger' | 'tables' | 'expression';

/** A recipe with every part chosen. A family ignores the parts that it has no use for. */
export interface FullRecipe extends Required<Omit<Recipe, Optional | 'period' | 'table'>>, Pick<Recipe, Optional> {
  readonly family: Family;
  /** Takes away the mean, so that a comparison is fair to a noise that has one. */
  readonly isCentered?: boolean;
  readonly period?: readonly number[];
  readonly table?: StockName | NoiseTable;
  /** Takes the place of the family, for a noise that a program brings. Such a recipe cannot be stored or sent. */
  readonly construct?: (recipe: FullRecipe) => Construction;
}

const DESCRIPTIONS: Record<Exclude<keyof Recipe, 'preset'> | `${keyof Recipe}.${string}`, string> = {
  seed: 'Another seed gives another pattern of the same kind. It may be any number or text. Default 0.',
  dimensions:
    "The number of coordinates, from 1 to 4. In a scene, noise(q) takes a float or a vector of that size. Default 3, or the table's number of axes.",
  lattice:
    'The arrangement of the surflets. The centered lattice has the corners and centres of cubes that are 2 cells wide.',
  hash: 'How a lattice point picks its gradient. With permutations P, nested is P(P(P(i) + j) + k) and xor is Px(i) ^ Py(j) ^ Pz(k). The tea hash is a cipher, mix is a fast integer hash, and grid stores an entry for each point.',
  gradients:
    'The set of gradients to pick from. The cube set leans to the diagonals, even lies on a spiral, relaxed is spread by repulsion, and edges points at the 12 edges of a cube. With bits they come straight from the hash, and with value each point has a number instead.',
  falloff:
    'How a surflet fades with distance. The first three reach 1 cell, wide and quartic 2, and the quadratic B-spline 1.5.',
  kernel: 'A separable surflet fades along each axis, and a radial one by its distance from the lattice point.',
  jitter:
    'How far the points stray from the lattice, from 0 to 1. At 1, each moves by up to half a cell along each axis.',
  projection:
    "How surflets are projected on to the surface. Full uses the normal at the hit, half does the same with an eighth of the points, and mean uses the surface's mean normal over about a cell.",
  even: "If true, a projected noise has the same contrast on every plane. It is divided by the square root of its surflets' power.",
  period: 'Makes the noise repeat after this whole number of cells. Give one number, or one for each axis.',
  deviation: 'Multiplies the noise by the constant that gives it this standard deviation.',
  antialias: 'Fades detail finer than the sample spacing. Default true.',
  stagger: 'If true, shifts the octaves of a sum against each other, so that they do not line up at the origin.',
  table:
    'A table with an entry for each lattice point. Give a .npy file, or write stabilized or wavelet to make one from the seed.',
  tables: 'Explicit permutations (256 for each axis, for nested and xor) and gradients (256), used as given.',
  'tables.permutations': 'A list of 256 indices for each axis. The nested hash uses the first.',
  'tables.gradients': '256 vectors, or numbers for value noise.',
  orientation:
    "The direction of gabor's waves. Write isotropic for all directions, or { direction: [1, 0, 0], spread: 10 } for those within 10° of one.",
  'orientation.spread': 'How far waves may turn from the direction, in degrees. Default 0.',
  distance:
    'What cellular gives: the distance to the nearest point, the distance to the second nearest, or their difference.',
  smoothness: 'How smooth voronoise is, from 0 for flat cells to 1 for a smooth noise. Default 1.',
  expression:
    'Makes the noise an expression in p and n, such as ridged(p, 3). The other keys then describe the noise that the expression calls, and deviation scales its result.',
};

const presetSchema = schemaOf(KEY_RULES.preset).describe(
  'The recipe to start from. Default projected-even, or surface in a scene of version 2.',
) as z.ZodType<PresetName>;

export const recipeSchema = (schemaOf(RECIPE_RULE, DESCRIPTIONS) as z.ZodObject).extend({
  preset: presetSchema.optional(),
  expression: z.string().optional().describe(DESCRIPTIONS.expression),
}) as z.ZodType<Recipe>;

export const noiseSchema = z.union([presetSchema, recipeSchema]);
