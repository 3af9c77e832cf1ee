import { z } from 'zod';
import { InputError } from '../support/input-error.js';
import { validate } from '../support/validate.js';
import { DEFAULT_PRESET, PRESETS, type PresetName } from './presets.js';

export const TABLE_SIZE = 256;

const presetSchema = z.enum(Object.keys(PRESETS) as [PresetName]).describe('The recipe to start from.');

const tablesSchema = z.strictObject({
  permutations: z
    .array(
      z
        .array(
          z
            .number()
            .int()
            .min(0)
            .max(TABLE_SIZE - 1),
        )
        .length(TABLE_SIZE),
    )
    .min(1)
    .max(3)
    .optional()
    .describe('Three lists of 256 indices, one for each axis. The nested hash uses the first.'),
  gradients: z
    .array(z.tuple([z.number(), z.number(), z.number()]))
    .length(TABLE_SIZE)
    .optional()
    .describe('256 vectors.'),
});

const recipeSchema = z.strictObject({
  preset: presetSchema.optional(),
  seed: z.union([z.number(), z.string()]).optional().describe('Any number or text. Default 0.'),
  hash: z.enum(['nested', 'xor', 'mix']).optional().describe('How a lattice point picks its gradient.'),
  gradients: z.enum(['even', 'random', 'edges']).optional().describe('The directions to pick from.'),
  falloff: z.enum(['linear', 'cubic', 'quintic', 'wide']).optional().describe('How a surflet fades with distance.'),
  kernel: z.enum(['separable', 'radial']).optional().describe('Whether it fades along each axis or by radius.'),
  projection: z.enum(['none', 'full', 'half']).optional().describe('Project surflets along the surface normal.'),
  even: z.boolean().optional().describe('Give a projected noise the same contrast on every plane.'),
  deviation: z.number().positive().optional().describe('Scale by a fixed constant to this standard deviation.'),
  antialias: z.boolean().optional().describe('Fade detail finer than the sample spacing. Default true.'),
  tables: tablesSchema.optional().describe('Explicit tables, used exactly as given.'),
});

export const noiseSchema = z.union([presetSchema, recipeSchema]);

/** The parts that make a noise. Keys left out come from `preset`, which defaults to `projected-even`. */
export type Recipe = z.input<typeof recipeSchema>;

/** A recipe with every part chosen. */
export type FullRecipe = Required<Omit<Recipe, 'deviation' | 'tables'>> & Pick<Recipe, 'deviation' | 'tables'>;

/** Why `even` cannot be used with the rest of `recipe`, if it cannot. */
function evenConflict({ projection, falloff }: FullRecipe): string | undefined {
  if (projection === 'none') return '"even" equalises a projected noise. Set projection to full or half, or remove it.';
  return falloff === 'wide' ? undefined : `"even" needs the wide falloff: a ${falloff} one leaves gaps it cannot fill.`;
}

function checkCombination(recipe: FullRecipe, given: Recipe): void {
  const refuse = (reason: string, ...keys: (keyof Recipe)[]): never => {
    throw new InputError(reason, { path: keys.filter((key) => key in given).slice(0, 1) });
  };
  if (recipe.projection !== 'none' && recipe.kernel !== 'radial') {
    const remedy = 'Set kernel to radial, or projection to none.';
    refuse(
      `projection needs a radial kernel, as a surface has no axes to fade along. ${remedy}`,
      'kernel',
      'projection',
    );
  }
  if (recipe.projection === 'half' && recipe.falloff !== 'wide') {
    const reason = `half projection needs the wide falloff: a ${recipe.falloff} one does not span its cells.`;
    refuse(`${reason} Set falloff to wide, or projection to full.`, 'falloff', 'projection');
  }
  const conflict = evenConflict(recipe);
  if (recipe.even && conflict) refuse(conflict, 'even');
  if (recipe.hash === 'xor' && (recipe.tables?.permutations?.length ?? 3) < 3) {
    refuse('the xor hash needs three permutations, one for each axis.', 'tables');
  }
  if (recipe.deviation && recipe.tables?.gradients?.flat().every((part) => part === 0)) {
    refuse('every gradient is zero, so no scale can give the deviation asked for.', 'tables');
  }
}

/** Validates a preset's name or a recipe, and fills in what it leaves out. */
export function resolveRecipe(noise: unknown = DEFAULT_PRESET): FullRecipe {
  const given = validate(recipeSchema, typeof noise === 'string' ? { preset: noise } : noise);
  const preset = given.preset ?? DEFAULT_PRESET;
  const recipe: FullRecipe = { seed: 0, antialias: true, even: false, ...PRESETS[preset].parts, ...given, preset };
  // A preset's `even` is part of its projection, so it goes when that is changed.
  if (given.even === undefined && evenConflict(recipe)) recipe.even = false;
  checkCombination(recipe, given);
  return recipe;
}
