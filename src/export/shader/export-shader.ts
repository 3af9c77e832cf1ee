import { basename, extname } from 'node:path';
import { type DefaultOutput, outputSet } from '../../io/output-set.js';
import { writeOutputs } from '../../io/outputs.js';
import { pathOf } from '../../io/paths.js';
import { Document } from '../../io/text/document.js';
import { lossesOf } from '../../material/material.js';
import type { NoiseSource } from '../../noise/create-noise.js';
import type { SceneDescription } from '../../scene/description.js';
import { loadNoiseSubject, namesMaterial, readMaterial } from '../../scene/materials/lone.js';
import { changesOf, RECIPE_OPTIONS, type RecipeOptions } from '../../scene/recipes/recipe-options.js';
import { isPresetName } from '../../scene/recipes/recipes.js';
import { namesFile } from '../../scene/scene.js';
import { InputError } from '../../support/input-error.js';
import { fold } from '../../support/names.js';
import { optionName } from '../../support/option-names.js';
import { takeOptions } from '../../support/options.js';
import { loggerOf, type Messages, type Stoppable, stoppably } from '../../support/supervision.js';
import { isMapping } from '../../support/validate.js';
import { expressionShader, materialShader } from './material-shader.js';
import type { Shader, ShaderNames } from './noise-shader.js';
import { recipeShader } from './recipe-shader.js';
import type { Binding } from './shader-notes.js';

export interface ShaderOptions extends RecipeOptions, Stoppable, Messages, DefaultOutput {
  /** A built-in material, or one that the scene in the first argument names. */
  readonly material?: string;
  /** An expression, as in `turbulence(p, 5)`. The first argument is the noise behind it, or the scene whose names it uses. */
  readonly expression?: string;
  /** Starts every global name, so that one shader can hold several noises. Default `surflet`. */
  readonly prefix?: string;
  /** A `.glsl` file to write. A table goes beside it. Without it nothing is written. */
  readonly output?: string | URL;
}

export interface ExportedShader {
  /** GLSL ES 3.00, whose first comment says how to call it. */
  readonly source: string;
  /** For a recipe with a stored volume: the texture to bind, with NEAREST filters. */
  readonly table?: Binding & {
    /** Little-endian float32. */
    readonly bytes: Uint8Array<ArrayBuffer>;
  };
}

const SHADER_EXTENSION = /^\.(glsl\w*|frag|vert|comp|[fv]sh?|inc|h|txt)$/i;

const SCENE_KEYS = ['objects', 'let', 'functions', 'noises', 'materials', 'include'];

type Subject = NoiseSource | URL | SceneDescription | undefined;

/** Unlike `holdsScene`, this counts a file of definitions alone, whose names an expression may use. */
async function isScene(subject: Subject): Promise<boolean> {
  if (subject === undefined || (typeof subject === 'string' && isPresetName(subject))) return false;
  const data = namesFile(subject) ? (await Document.read(pathOf(subject))).data : subject;
  return isMapping(data) && Object.keys(data).some((key) => SCENE_KEYS.includes(fold(key)));
}

/** Loads what is to be exported. `name` is for a table's file, if there is no output to name it after. */
async function open(
  subject: Subject,
  options: ShaderOptions,
): Promise<{ name: string; inputs: readonly string[]; write(names: ShaderNames): Shader }> {
  const isBuiltIn = options.material === undefined && options.expression === undefined && namesMaterial(subject);
  const { material = isBuiltIn ? (subject as string) : undefined, expression } = options;
  const scene = (isBuiltIn ? undefined : subject) as SceneDescription | undefined;
  if (material !== undefined && expression !== undefined)
    throw new InputError(`give ${optionName('material')} or ${optionName('expression')}, and not both.`);
  if (material !== undefined) {
    const lone = await readMaterial(scene, material, options);
    for (const loss of lossesOf(lone.material))
      loggerOf(options).warn(`a shader of the surface cannot hold ${loss}, so it is left out.`);
    return { name: 'material', inputs: lone.files, write: (names) => materialShader(lone.material, material, names) };
  }
  if (expression !== undefined) {
    const noise = (await isScene(subject)) ? undefined : ((subject ?? 'surface') as NoiseSource);
    const lone =
      noise === undefined
        ? await readMaterial(scene, { emission: expression }, options)
        : await readMaterial(undefined, { emission: expression }, {}, noise, changesOf(options));
    return {
      name: 'expression',
      inputs: lone.files,
      write: (names) => expressionShader(lone.material, expression, names),
    };
  }
  if (subject === undefined)
    throw new InputError(
      `there is nothing to export. Name a noise, or give ${optionName('material')} or ${optionName('expression')}.`,
    );
  const inputs: string[] = [];
  const recipe = await loadNoiseSubject(subject as NoiseSource, changesOf(options), (path) => inputs.push(path));
  return { name: recipe.preset, inputs, write: (names) => recipeShader(recipe, names) };
}

/**
 * A preset, a recipe or a recipe file as GLSL, with its gradient. With `material` or `expression`, that is exported instead.
 * @throws InputError for a malformed recipe or prefix, or an output that cannot be written.
 */
export async function exportShader(subject: Subject, given: ShaderOptions = {}): Promise<ExportedShader> {
  const options = takeOptions(
    'exportShader',
    given,
    [...RECIPE_OPTIONS, 'material', 'expression', 'prefix', 'output', 'signal', 'onWarning'],
    ['interruptible', 'onNote', 'isOutputDefault'],
  );
  const { name, inputs, write } = await open(subject, options);
  const output = options.output === undefined ? undefined : pathOf(options.output);
  if (output !== undefined && !SHADER_EXTENSION.test(extname(output)))
    throw new InputError('the output is GLSL source. Give it the extension .glsl.', { file: output });
  const tableFile = `${output?.slice(0, -extname(output).length) ?? name}.table.bin`;
  const { source, table } = write({ prefix: options.prefix, tableFile: basename(tableFile) });
  if (output !== undefined) {
    const set = outputSet('shader', table ? [output, tableFile] : [output], options);
    await stoppably(options, (signal) =>
      writeOutputs(set, inputs, (i) => [table && i > 0 ? table.bytes : source], signal),
    );
  }
  return { source, table: table && { ...table.binding, file: tableFile, bytes: table.bytes } };
}
