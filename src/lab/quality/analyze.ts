import * as z from 'zod';
import { sourcesOf } from '../../export/texture/texture.js';
import type { Image } from '../../io/image/image.js';
import { IMAGE_EXTENSION, readImage } from '../../io/image/read-image.js';
import { luminanceOf, type StoredImage, storedFrom, straightChannelOf } from '../../io/image/stored-image.js';
import type { Derived } from '../../io/output-set.js';
import { pathOf } from '../../io/paths.js';
import type { Noise, NoiseSource } from '../../noise/create-noise.js';
import type { NoiseFunction } from '../../noise/families/foreign.js';
import { Threads } from '../../run/schedule/threads.js';
import type { SceneDescription } from '../../scene/description.js';
import type { LoadOptions } from '../../scene/load.js';
import { loadNoiseSubject } from '../../scene/materials/lone.js';
import { readShape } from '../../scene/objects/lone.js';
import { changesOf, type RecipeOptions } from '../../scene/recipes/recipe-options.js';
import type { Changes } from '../../scene/recipes/recipes.js';
import { namesModule } from '../../scene/recipes/sources.js';
import type { Scene } from '../../scene/scene.js';
import { InputError } from '../../support/input-error.js';
import { coordinate, direction, extent, seedSchema } from '../../support/schemas.js';
import { fromSrgb } from '../../support/srgb.js';
import { type Stoppable, stoppably } from '../../support/supervision.js';
import { validate } from '../../support/validate.js';
import { perform } from '../../support/work.js';
import { type Examination, examineImage, type Sampling, withFindings } from './examine.js';
import { examineNoise, examineRecipe, withRendering } from './examine-noise.js';
import { type GateResult, judge, parseGates } from './gates.js';
import { type Analysis, MEASURES } from './measures.js';
import { keysThatMissModules, standInFor } from './modules/stand-in.js';
import { ModuleThread } from './modules/thread.js';
import { checkPictureFiles, writePictures } from './pictures/files.js';
import type { Samples } from './samples.js';
import { examineMaterial } from './surfaces/examine-material.js';
import { bringsMaterial, type MaterialSource, openSample } from './surfaces/material-sample.js';
import { withoutGround } from './surfaces/proving-ground.js';

/**
 * Text is a preset, an expression, a built-in material, or the path of a recipe, a module, a scene, a mesh or an image.
 * A function is given the normal too if it declares all six parameters.
 */
type Measurable = NoiseSource | Noise | NoiseFunction | Image | Scene | SceneDescription;

export interface AnalyzeOptions extends RecipeOptions, Pick<LoadOptions, 'up'>, Stoppable {
  /** What to measure, as in `turbulence(p, 5)`, when the first argument is the noise behind it. */
  readonly expression?: string;
  /** The noise, when the first argument is an expression or brings a material. */
  readonly noise?: NoiseSource | URL;
  /** A material of the scene in the first argument, or a built-in one. It is measured on the first object that has it. */
  readonly material?: string;
  /** The way the plane faces. Default `[1, 1, 1]`. */
  readonly normal?: readonly number[];
  /** The plane's corner. The default is off the lattice. */
  readonly origin?: readonly number[];
  /** Cells across the slice, default 128. For an image, it turns frequencies from per pixel to per cell. */
  readonly cells?: number;
  /** Samples across the slice. Default 512. */
  readonly size?: number;
  /** Default `hann`. `none` is for a whole repeat. */
  readonly window?: 'hann' | 'none';
  /** Measures on a real surface in place of a plane: a shape's name, the path of a scene file, or a scene. */
  readonly on?: string | Scene;
  /** The scene's object, counted from 0. Default: the first that is not endless and, for a material, has a pattern. */
  readonly object?: number;
  /** Cells for each unit of that object: the 8 of `noise(8 * p)`. The default puts 32 cells in its radius. */
  readonly frequency?: number;
  /** For an image or a material. Default `luminance`, or `bump` for a material of one colour. */
  readonly channel?: 'luminance' | 'red' | 'green' | 'blue' | 'alpha' | 'bump';
  /** For an image: decodes the sRGB curve first. Default false, which suits data. */
  readonly srgb?: boolean;
  /** Also measures the error of one sample a pixel, which takes some seconds. */
  readonly rendering?: boolean;
  /** Conditions such as `lowLeak<0.01`, which the result's `gates` then judges. */
  readonly require?: string | readonly string[];
  /** A `.png` file to draw a sheet of charts in. */
  readonly output?: string | URL;
  /** A `.png` file to draw the spectrum alone in. */
  readonly spectrum?: string | URL;
}

const CHANNEL_NAMES = ['red', 'green', 'blue', 'alpha'] as const;

const optionsSchema = z.strictObject({
  normal: direction.optional(),
  origin: z.array(coordinate).max(3).optional(),
  cells: extent.optional(),
  size: z.number().int().min(8).max(8192).optional(),
  window: z.enum(['hann', 'none']).optional(),
  object: z.number().int().min(0).optional(),
  frequency: extent.optional(),
  channel: z.enum(['luminance', ...CHANNEL_NAMES, 'bump']).optional(),
  expression: z.string().optional(),
  material: z.string().optional(),
  srgb: z.boolean().optional(),
  rendering: z.boolean().optional(),
  // These two are checked as they are opened. They stand here to be suggested for a misspelt option.
  on: z.string().optional(),
  noise: z.string().optional(),
  up: z.string().optional(),
  seed: seedSchema.optional(),
});
type Options = Omit<z.output<typeof optionsSchema>, 'seed'>;

const KEYS_FOR = {
  'an image': ['cells', 'window', 'channel', 'srgb'],
  'a plane': ['normal', 'origin', 'cells', 'size', 'window', 'expression', 'noise'],
  'a surface': ['on', 'object', 'frequency', 'up', 'expression', 'noise'],
  'a material': ['material', 'on', 'object', 'frequency', 'up', 'channel', 'noise'],
};

function checkKeys(options: object, kind: keyof typeof KEYS_FOR): void {
  const [stray] =
    Object.entries(options).find(
      ([key, value]) => value !== undefined && key !== 'rendering' && !KEYS_FOR[kind].includes(key),
    ) ?? [];
  if (stray) throw new InputError(`"${stray}" does not apply when measuring ${kind}. Leave it out.`);
}

function samplesOf(image: StoredImage, { channel = 'luminance', srgb }: Options): Samples {
  if (channel === 'bump') throw new InputError('an image has no bump. Choose luminance, red, green, blue or alpha.');
  const plane = (index: number): Float32Array =>
    srgb && index < 3 ? straightChannelOf(image, index).map(fromSrgb) : straightChannelOf(image, index);
  const mixed = (): Float32Array => (image.channels < 3 ? plane(0) : luminanceOf([0, 1, 2].map(plane)));
  const values = channel === 'luminance' ? mixed() : plane(CHANNEL_NAMES.indexOf(channel));
  return { width: image.width, height: image.height, spacing: 1, values };
}

const namesImage = (source: unknown): source is string =>
  typeof source === 'string' && IMAGE_EXTENSION.test(source.trim());

function refuseChanges([key]: readonly string[]): void {
  if (key) throw new InputError(`only a preset or a recipe takes a ${key}. Leave it out.`);
}

/** Told of the files that were read, once they are loaded and before the measuring starts. */
type OnLoaded = (files: readonly string[]) => Promise<void>;

/** A preset, a recipe or a module, by itself or behind an expression. */
async function examineRenderable(
  noise: NoiseSource | URL,
  changes: Changes,
  sampling: Sampling,
  { rendering, signal }: AnalyzeOptions,
  onLoaded: OnLoaded,
): Promise<Examination> {
  const source = noise instanceof URL ? pathOf(noise) : noise;
  const isModule = namesModule(source);
  if (isModule) refuseChanges(keysThatMissModules(changes));
  const inputs = isModule ? [source.trim()] : [];
  const recipe = await (isModule
    ? standInFor(changes)
    : loadNoiseSubject(source, changes, (path) => inputs.push(path)));
  await onLoaded(inputs);
  const thread = isModule ? new ModuleThread(source.trim()) : undefined;
  const pool = thread ?? (rendering ? new Threads() : undefined);
  try {
    const found = await (thread?.examine(recipe, sampling, signal) ?? perform(examineRecipe(recipe, sampling), signal));
    return pool && rendering ? await withRendering(found, recipe, pool, signal) : found;
  } finally {
    await pool?.close();
  }
}

async function examine(
  source: Measurable | undefined,
  given: AnalyzeOptions,
  onLoaded: OnLoaded,
): Promise<Examination> {
  const { signal, period, set, on, noise, ...rest } = given;
  const { seed, ...options } = validate(optionsSchema, rest);
  const changes = changesOf({ seed, period, set });
  const has = (key: string): boolean => typeof source === 'object' && source !== null && key in source;
  const unrendered = (examination: Examination): Examination =>
    options.rendering
      ? withFindings(examination, { rendering: 'only a preset, a recipe or a module can be rendered' })
      : examination;

  if (namesImage(source) || has('pixels')) {
    checkKeys({ ...options, on, noise, ...changes }, 'an image');
    await onLoaded(typeof source === 'string' ? [source] : ((source as Derived).inputs ?? []));
    const image =
      typeof source === 'string' ? await readImage(source) : storedFrom({ ...(source as Image), alpha: undefined });
    const examination = await perform(examineImage(samplesOf(image, options), options), signal);
    return unrendered(withFindings(examination, withoutGround('an image lies on no surface')));
  }
  if ((source === undefined && options.material !== undefined) || (await bringsMaterial(source))) {
    checkKeys(options, 'a material');
    const { channel, frequency } = options;
    if (channel === 'alpha')
      throw new InputError('a material has no alpha. Choose luminance, red, green, blue or bump.');
    const sample = await openSample(source as MaterialSource, given);
    await onLoaded(sample.files);
    return unrendered(await perform(examineMaterial(sample, { channel, frequency }), signal));
  }

  checkKeys(options, on === undefined ? 'a plane' : 'a surface');
  const sampling = { ...options, surface: on === undefined ? undefined : await readShape(on, given.up) };
  await onLoaded(sampling.surface?.inputs ?? []);
  if (typeof source === 'function' || has('at')) {
    refuseChanges(Object.keys(changesOf({ seed, period, set: { ...set, noise, expression: options.expression } })));
    return unrendered(await perform(examineNoise(source as Noise | NoiseFunction, sampling), signal));
  }
  const named = sourcesOf(source as NoiseSource | undefined, given);
  const { expression } = named;
  return examineRenderable(named.noise, expression ? { ...changes, expression } : changes, sampling, given, onLoaded);
}

/**
 * Measures the quality of a noise, an expression, your own function or module, a material on its object, or an image.
 * @throws InputError for a malformed source, or an option that does not apply to it.
 */
export async function analyze(
  given: Measurable | URL | undefined,
  options: AnalyzeOptions = {},
): Promise<Analysis & { readonly gates?: readonly GateResult[] }> {
  const { require, output, spectrum, interruptible: _, ...sampling } = options;
  if (ArrayBuffer.isView(given))
    throw new InputError('these are bytes, and not an image. Give the image itself, or the path of its file.');
  const source = given instanceof URL ? pathOf(given) : given;
  const name = options.expression ?? (typeof source === 'string' ? source : (options.material ?? 'noise'));
  const gates = parseGates(
    [require ?? []].flat(),
    MEASURES.map((measure) => measure.name),
  );
  const files = { sheet: output && pathOf(output), spectrum: spectrum && pathOf(spectrum) };
  const inputs: string[] = [];
  const onLoaded: OnLoaded = (read) => {
    inputs.push(...read);
    return checkPictureFiles(files, inputs);
  };
  await checkPictureFiles(files, inputs);
  const rendering = gates.some(({ measure }) => measure.startsWith('rendering.')) || options.rendering;
  return stoppably(options, async (signal) => {
    const examination = await examine(source, { ...sampling, rendering, signal }, onLoaded);
    await writePictures(files, inputs, name, examination, signal);
    const { analysis } = examination;
    return require === undefined ? analysis : { ...analysis, gates: judge(gates, analysis.metrics) };
  });
}
