import { basename, extname, parse } from 'node:path';
import { checkWritable, writeWhole } from '../files/output-file.js';
import { shaderFor } from '../noise/shader.js';
import { loadRecipe } from '../recipes/recipes.js';
import { InputError } from '../support/input-error.js';
import { interruptible } from './interrupt.js';
import { type OutputFlags, printResult } from './output.js';
import { type RecipeFlags, recipeChangesFrom } from './scene-flags.js';

interface ExportFlags extends OutputFlags, RecipeFlags {
  readonly output?: string;
  readonly prefix?: string;
}

const SHADER_EXTENSION = /^\.(glsl\w*|frag|vert|comp|[fv]sh?|inc|h|txt)$/i;

export async function exportCommand(noise: string, flags: ExportFlags): Promise<void> {
  const recipe = await loadRecipe(noise, recipeChangesFrom(flags));
  const { output = `${parse(noise.trim()).name}.glsl`, prefix } = flags;
  if (!SHADER_EXTENSION.test(extname(output)))
    throw new InputError('the output is GLSL source. Give it the extension .glsl.', { file: output });
  await checkWritable(output);
  const tableFile = `${output.slice(0, -extname(output).length)}.table.bin`;
  const { source, table } = shaderFor(recipe, { prefix, tableFile: basename(tableFile) });
  await interruptible(async () => {
    // Once the table is in place its shader must follow, so Ctrl-C is not heeded between them.
    if (table) await writeWhole(tableFile, [table.bytes]);
    await writeWhole(output, [source]);
  });
  const lines = [`Wrote ${output}.`];
  if (table) {
    const { uniform, width, height, internalFormat } = table.binding;
    lines.push(
      `Wrote ${tableFile}. Bind it to ${uniform} as a ${width} × ${height} ${internalFormat} texture with NEAREST filters.`,
      "The shader's first comment has the calls.",
    );
  }
  printResult(flags, { output, table: table && { ...table.binding, file: tableFile } }, lines.join('\n'));
}
