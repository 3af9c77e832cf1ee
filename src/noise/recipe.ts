/** What a recipe can say, as programs see it. `recipe-schema.ts` checks it, and describes it for files. */
import type { Construction } from './families/construction.js';
import type { PresetName } from './presets.js';
import type { Seed } from './random.js';
import type { StockName } from './tables/stock.js';
import type { NoiseTable } from './tables/table.js';

export const TABLE_SIZE = 256;
export const MAXIMUM_DIMENSIONS = 4;

/** The parts that make a noise. Keys left out come from `preset`. */
export interface Recipe {
  /** The recipe to start from. Default `surface`. */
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

/** How many numbers each lattice point stores. */
export const componentsOf = ({ gradients, dimensions }: FullRecipe): number => (gradients === 'value' ? 1 : dimensions);
