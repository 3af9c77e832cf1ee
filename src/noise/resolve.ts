/** Turns what a user wrote into a recipe with every part chosen. */
import { InputError, under } from '../support/input-error.js';
import { matchName, quote } from '../support/names.js';
import { findConflict } from './conflicts.js';
import { FALLOFFS } from './parts/falloffs.js';
import { DEFAULT_PRESET, PRESETS } from './presets.js';
import { type FullRecipe, MAXIMUM_DIMENSIONS, type Recipe } from './recipe.js';
import { checkNoise } from './recipe-schema.js';
import { parseNpy } from './tables/npy.js';
import { STOCK_NAMES, type StockName } from './tables/stock.js';
import { checkedTable, type NoiseTable } from './tables/table.js';

/** Gives the bytes of a file that a recipe names. */
export type ReadBytes = (path: string) => Uint8Array;

const DEFAULTS = {
  family: 'surflets',
  seed: 0,
  dimensions: 3,
  lattice: 'square',
  hash: 'mix',
  gradients: 'even',
  falloff: 'quintic',
  kernel: 'separable',
  jitter: 0,
  projection: 'none',
  even: false,
  antialias: true,
  orientation: 'isotropic',
  distance: 'nearest',
  smoothness: 1,
} as const;

const refuseFiles: ReadBytes = () => {
  throw new InputError('"surflet/noise" reads no files. Pass the bytes of the file, or import from "surflet".');
};

function tableFrom(source: NonNullable<Recipe['table']>, readBytes: ReadBytes): StockName | NoiseTable {
  if (source instanceof ArrayBuffer) return tableFrom(new Uint8Array(source), readBytes);
  if (source instanceof Uint8Array) return checkedTable(parseNpy(source));
  if (typeof source !== 'string') return checkedTable(source);
  const stock = matchName(source, new Set(STOCK_NAMES));
  if (stock) return stock as StockName;
  try {
    return tableFrom(readBytes(source.trim()), readBytes);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${quote(source)}: ${error.reason}`) : error;
  }
}

/** Makes the projection and the falloff compatible, by changing whichever the user did not set. */
function fitTogether(
  recipe: FullRecipe,
  given: Recipe,
  dimensions: number,
): Pick<FullRecipe, 'falloff' | 'projection'> {
  const { falloff, projection } = recipe;
  if (given.projection) {
    const isClipped = falloff === 'quartic' && (projection === 'full' || projection === 'half');
    return { projection, falloff: given.falloff ?? (isClipped ? 'wide' : falloff) };
  }
  if (dimensions < 3) return { falloff, projection: 'none' };
  if (projection === 'mean' && !FALLOFFS[falloff].ring) return { falloff, projection: 'full' };
  return { falloff, projection: projection === 'full' && falloff === 'quartic' ? 'mean' : projection };
}

/** Adjusts a preset's parts to suit the keys that the user changed. A part that the user set is left alone. */
function adapted(recipe: FullRecipe, given: Recipe): FullRecipe {
  const { table, gradients } = recipe;
  const rank = typeof table === 'object' ? table.shape.length - Number(gradients !== 'value') : 0;
  const fitsTable =
    rank >= 1 && rank <= MAXIMUM_DIMENSIONS && (gradients === 'value' || (table as NoiseTable).shape[rank] === rank);
  const dimensions = given.dimensions ?? (fitsTable ? rank : recipe.dimensions);
  const { falloff, projection } = fitTogether(recipe, given, dimensions);
  // The centred lattice is too sparse for a short falloff, and skips most entries of a table.
  const needsSquare = recipe.lattice === 'centered' && (!FALLOFFS[falloff].ring || projection === 'half' || table);
  return {
    ...recipe,
    dimensions,
    falloff,
    projection,
    lattice: given.lattice ?? (needsSquare ? 'square' : recipe.lattice),
    hash: given.hash ?? (table ? 'grid' : recipe.hash),
    kernel: given.kernel ?? (projection !== 'none' && falloff !== 'bspline' ? 'radial' : recipe.kernel),
    even: given.even ?? (recipe.even && projection !== 'none' && FALLOFFS[falloff].ring !== undefined),
    period: typeof given.period === 'number' ? Array(dimensions).fill(given.period) : given.period,
  };
}

/** Fills in what a checked recipe leaves out. */
export function completeRecipe(given: Recipe, readBytes: ReadBytes = refuseFiles): FullRecipe {
  const { preset = DEFAULT_PRESET, table, period: _, ...plain } = given;
  const stored = table === undefined ? {} : { table: under(['table'], () => tableFrom(table, readBytes)) };
  const recipe = adapted({ ...DEFAULTS, ...PRESETS[preset].parts, ...plain, ...stored, preset }, given);
  const conflict = findConflict(recipe, given);
  if (!conflict) return recipe;
  throw new InputError(conflict.reason, { path: conflict.keys.filter((key) => key in given).slice(0, 1) });
}

/** Checks a preset's name or a recipe, and completes it. It takes no `expression`, which would need the language. */
export const resolveRecipe = (noise: unknown = {}): FullRecipe => completeRecipe(checkNoise(noise));
