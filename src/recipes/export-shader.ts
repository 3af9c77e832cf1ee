import { basename, extname } from 'node:path';
import { checkWritable, writeWhole } from '../files/output-file.js';
import { pathOf } from '../files/paths.js';
import type { NoiseSource } from '../noise/create-noise.js';
import { shaderFor } from '../noise/shader.js';
import { InputError } from '../support/input-error.js';
import { takeOptions } from '../support/options.js';
import { type Stoppable, stoppably } from '../support/supervision.js';
import { changesOf, RECIPE_OPTIONS, type RecipeOptions } from './recipe-options.js';
import { loadRecipe } from './recipes.js';

export interface ShaderOptions extends RecipeOptions, Stoppable {
  /** Starts every global name, so that one shader can hold several noises. Default `surflet`. */
  readonly prefix?: string;
  /** A `.glsl` file to write. A table goes beside it. Without it nothing is written. */
  readonly output?: string | URL;
}

export interface ExportedShader {
  /** GLSL ES 3.00, whose first comment says how to call it. */
  readonly source: string;
  /** For a recipe with a stored volume: the texture to bind, with NEAREST filters. */
  readonly table?: {
    /** Little-endian float32. */
    readonly bytes: Uint8Array<ArrayBuffer>;
    readonly uniform: string;
    readonly width: number;
    readonly height: number;
    readonly internalFormat: string;
    readonly format: string;
    readonly file: string;
  };
}

const SHADER_EXTENSION = /^\.(glsl\w*|frag|vert|comp|[fv]sh?|inc|h|txt)$/i;

/**
 * A preset, a recipe or a recipe file as GLSL, with its gradient.
 * @throws InputError for a malformed recipe or prefix, or an output that cannot be written.
 */
export async function exportShader(noise: NoiseSource | URL, given: ShaderOptions = {}): Promise<ExportedShader> {
  const options = takeOptions(
    'exportShader',
    given,
    [...RECIPE_OPTIONS, 'prefix', 'output', 'signal'],
    ['interruptible'],
  );
  const recipe = await loadRecipe(noise, changesOf(options));
  const output = options.output === undefined ? undefined : pathOf(options.output);
  if (output !== undefined) {
    if (!SHADER_EXTENSION.test(extname(output)))
      throw new InputError('the output is GLSL source. Give it the extension .glsl.', { file: output });
    await checkWritable(output);
  }
  const tableFile = `${output?.slice(0, -extname(output).length) ?? recipe.preset}.table.bin`;
  const { source, table } = shaderFor(recipe, { prefix: options.prefix, tableFile: basename(tableFile) });
  if (output !== undefined) {
    await stoppably(options, async (signal) => {
      // Once the table is in place its shader must follow, so the signal is not heeded between them.
      signal.throwIfAborted();
      if (table) await writeWhole(tableFile, [table.bytes]);
      await writeWhole(output, [source]);
    });
  }
  return { source, table: table && { ...table.binding, file: tableFile, bytes: table.bytes } };
}
