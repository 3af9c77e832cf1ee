import { basename, extname } from 'node:path';
import { float } from '../../field/algebra.js';
import { DIALECTS } from '../../field/backend/shader/dialect.js';
import { type DefaultOutput, outputSet } from '../../io/output-set.js';
import { writeOutputs } from '../../io/outputs.js';
import { pathOf } from '../../io/paths.js';
import { Document } from '../../io/text/document.js';
import { lossesOf } from '../../material/material.js';
import { stockOfInputs } from '../../material/stock.js';
import type { NoiseSource } from '../../noise/create-noise.js';
import type { SceneDescription } from '../../scene/description.js';
import type { LoneMaterial } from '../../scene/materials/lone.js';
import { loadNoiseSubject, namesMaterial, readMaterial } from '../../scene/materials/lone.js';
import { changesOf, RECIPE_OPTIONS, type RecipeOptions } from '../../scene/recipes/recipe-options.js';
import { isPresetName } from '../../scene/recipes/recipes.js';
import { namesFile } from '../../scene/scene.js';
import { InputError, reblame } from '../../support/input-error.js';
import { fold, matchName, unknownName } from '../../support/names.js';
import { optionName } from '../../support/option-names.js';
import { takeOptions } from '../../support/options.js';
import { loggerOf, type Messages, type Stoppable, stoppably } from '../../support/supervision.js';
import { isMapping } from '../../support/validate.js';
import { noiseArgument } from '../texture/slice.js';
import { expressionShader, materialShader, wearOfInputs } from './material-shader.js';
import type { Shader, ShaderNames } from './noise-shader.js';
import { recipeShader } from './recipe-shader.js';
import type { Binding } from './shader-notes.js';
import { Knobs, threeModule } from './three-module.js';

export interface ShaderOptions extends RecipeOptions, Stoppable, Messages, DefaultOutput {
  /** A built-in material, or one that the scene in the first argument names. */
  readonly material?: string;
  /** An expression, as in `turbulence(p, 5)`. The first argument is the noise behind it, or the scene whose names it uses. */
  readonly expression?: string;
  /** Starts every global name, so that one shader can hold several noises. Default `surflet`. */
  readonly prefix?: string;
  /** `glsl`, `wgsl`, or `three` for a JavaScript module that gives a three.js material. Default: by the output's extension, or `glsl`. */
  readonly target?: 'glsl' | 'wgsl' | 'three';
  /** A file to write. A table goes beside it. Without it nothing is written. */
  readonly output?: string | URL;
}

export interface ExportedShader {
  /** The shader or the module, whose first comment says how to call it. */
  readonly source: string;
  /** For a recipe with a stored volume: the texture to bind, with NEAREST filters. */
  readonly table?: Binding & {
    /** Little-endian float32. */
    readonly bytes: Uint8Array<ArrayBuffer>;
  };
}

type Target = NonNullable<ShaderOptions['target']>;

/** @internal The usual extension of each target, and all that it may have. */
export const TARGETS: Readonly<Record<Target, { readonly usual: string; readonly pattern: RegExp }>> = {
  glsl: { usual: '.glsl', pattern: /^\.(glsl\w*|frag|vert|comp|[fv]sh?|inc|h|txt)$/i },
  wgsl: { usual: '.wgsl', pattern: /^\.(wgsl|txt)$/i },
  three: { usual: '.js', pattern: /^\.m?js$/i },
};

/** @internal */
export function targetOf({ target, output }: Pick<ShaderOptions, 'target' | 'output'>): Target {
  const names = Object.keys(TARGETS) as Target[];
  const extension = output === undefined ? undefined : extname(pathOf(output));
  const name =
    target === undefined
      ? (names.find((each) => TARGETS[each].pattern.test(extension ?? '')) ?? 'glsl')
      : (matchName(String(target), new Set(names)) as Target | undefined);
  if (!name) throw unknownName('target', String(target), names);
  if (extension !== undefined && !TARGETS[name].pattern.test(extension))
    throw new InputError(
      `the output is ${name === 'three' ? 'JavaScript' : name.toUpperCase()} source. Give it the extension ${TARGETS[name].usual}.`,
      { file: pathOf(output as string) },
    );
  return name;
}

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
  target: Target,
): Promise<{ name: string; inputs: readonly string[]; write(names: ShaderNames): Shader }> {
  const isBuiltIn = options.material === undefined && options.expression === undefined && namesMaterial(subject);
  const { material = isBuiltIn ? (subject as string) : undefined, expression } = options;
  const scene = (isBuiltIn ? undefined : subject) as SceneDescription | undefined;
  if (material !== undefined && expression !== undefined)
    throw new InputError(`give ${optionName('material')} or ${optionName('expression')}, and not both.`);
  const knobs = target === 'three' ? new Knobs() : undefined;
  const context = { wear: wearOfInputs(), ...(knobs && { piece: { ...stockOfInputs().piece, number: float(0) } }) };
  const laying = { context, expose: knobs?.expose };
  const asMaterial = (lone: LoneMaterial, title: string) => ({
    name: 'material',
    inputs: lone.files,
    write: (names: ShaderNames) =>
      knobs ? threeModule(lone.material, title, names, knobs) : materialShader(lone.material, title, names),
  });
  if (material !== undefined) {
    const lone = await readMaterial(scene, material, options, laying);
    const losses = [...lossesOf(lone.material), ...(knobs && !lone.material.anisotropy.is(0) ? ['anisotropy'] : [])];
    for (const loss of losses)
      loggerOf(options).warn(`a shader of the surface cannot hold ${loss}, so it is left out.`);
    return asMaterial(lone, material);
  }
  // For three.js, an expression or a noise is the colour of a plain material.
  const readAs = async (formula: string): Promise<LoneMaterial> => {
    const written = knobs ? { color: formula } : { emission: formula };
    const more = { ...laying, option: 'expression' };
    if (await isScene(subject)) return readMaterial(scene, written, options, more);
    return readMaterial(
      undefined,
      written,
      {},
      { ...more, noise: (subject ?? 'surface') as NoiseSource, changes: changesOf(options) },
    );
  };
  if (expression !== undefined) {
    const lone = await readAs(expression);
    if (knobs) return asMaterial(lone, expression);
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
  if (knobs) return asMaterial(await readAs(`0.5 + 0.5 * noise(${noiseArgument(recipe.dimensions)})`), recipe.preset);
  return { name: recipe.preset, inputs, write: (names) => recipeShader(recipe, names) };
}

/**
 * A preset, a recipe or a recipe file as a shader, with its gradient. With `material` or `expression`, that is exported instead.
 * @throws InputError for a malformed recipe or prefix, or an output that cannot be written.
 */
export async function exportShader(subject: Subject, given: ShaderOptions = {}): Promise<ExportedShader> {
  const options = takeOptions(
    'exportShader',
    given,
    [...RECIPE_OPTIONS, 'material', 'expression', 'target', 'prefix', 'output', 'signal', 'onWarning'],
    ['interruptible', 'onNote', 'isOutputDefault'],
  );
  const target = targetOf(options);
  const { name, inputs, write } = await open(subject, options, target);
  const output = options.output === undefined ? undefined : pathOf(options.output);
  const tableFile = `${output?.slice(0, -extname(output).length) ?? name}.table.bin`;
  const dialect = DIALECTS[target === 'wgsl' ? target : 'glsl'];
  const names = { prefix: options.prefix, tableFile: basename(tableFile), dialect };
  const file = options.expression && optionName('expression');
  const { source, table } = reblame(
    (blame) => ({ file, ...blame }),
    () => write(names),
  );
  if (output !== undefined) {
    const set = outputSet('shader', table ? [output, tableFile] : [output], options);
    await stoppably(options, (signal) =>
      writeOutputs(set, inputs, (i) => [table && i > 0 ? table.bytes : source], signal),
    );
  }
  return { source, table: table && { ...table.binding, file: tableFile, bytes: table.bytes } };
}
