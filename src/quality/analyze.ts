import * as z from 'zod';
import { pathOf } from '../files/paths.js';
import type { Image } from '../formats/image/image.js';
import { IMAGE_EXTENSION, readImage } from '../formats/image/read-image.js';
import { channelOf, luminanceOf, type StoredImage, storedFrom } from '../formats/image/stored-image.js';
import { type Noise, type NoiseSource, noiseFrom } from '../noise/create-noise.js';
import type { FullRecipe, Recipe } from '../noise/recipe.js';
import { changesOf, type RecipeOptions } from '../recipes/recipe-options.js';
import { type Changes, loadRecipe } from '../recipes/recipes.js';
import type { LoadOptions, Scene } from '../scene/load.js';
import type { Scheduler } from '../schedule/scheduler.js';
import { Threads } from '../schedule/threads.js';
import { InputError } from '../support/input-error.js';
import { optionName } from '../support/option-names.js';
import { coordinate, direction, extent, seedSchema } from '../support/schemas.js';
import { fromSrgb } from '../support/srgb.js';
import { type Stoppable, stoppably } from '../support/supervision.js';
import { validate } from '../support/validate.js';
import { perform, type Work } from '../support/work.js';
import { type Examination, examineImage, examinePlane, latticeFindings, type Sampling } from './examine.js';
import { judge, parseGates, type Verdict } from './gates.js';
import { type Analysis, MEASURES } from './measures.js';
import { checkPictureFiles, writePictures } from './pictures/files.js';
import { measureRendering } from './rendering.js';
import type { Samples } from './samples.js';
import { type NoiseFunction, type Subject, subjectOfFunction, subjectOfNoise } from './subject.js';
import { examineSurface, openSurface } from './surfaces/examine-surface.js';

/** A preset's name, a recipe, the path of a recipe or an image, a noise, any function of position, or an image. */
type Measurable = NoiseSource | Noise | NoiseFunction | Image;

export interface AnalyzeOptions extends RecipeOptions, Pick<LoadOptions, 'up'>, Stoppable {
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
  /** The scene's object, counted from 0. Default: the first that is not endless. */
  readonly object?: number;
  /** Cells for each unit of that object: the 8 of `noise(8 * p)`. The default puts 32 cells in its radius. */
  readonly frequency?: number;
  /** For an image. Default `luminance`. */
  readonly channel?: 'luminance' | 'red' | 'green' | 'blue' | 'alpha';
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
  channel: z.enum(['luminance', ...CHANNEL_NAMES]).optional(),
  srgb: z.boolean().optional(),
  rendering: z.boolean().optional(),
  on: z.string().optional(),
  up: z.string().optional(),
  seed: seedSchema.optional(),
});
type Options = Omit<z.output<typeof optionsSchema>, 'seed'>;

const KEYS_FOR = {
  'an image': ['cells', 'window', 'channel', 'srgb'],
  'a plane': ['normal', 'origin', 'cells', 'size', 'window'],
  'a surface': ['on', 'object', 'frequency', 'up'],
};

function checkKeys(options: object, kind: keyof typeof KEYS_FOR): void {
  const [stray] =
    Object.entries(options).find(
      ([key, value]) => value !== undefined && key !== 'rendering' && !KEYS_FOR[kind].includes(key),
    ) ?? [];
  if (stray) throw new InputError(`"${stray}" does not apply when measuring ${kind}. Leave it out.`);
}

function samplesOf(image: StoredImage, { channel = 'luminance', srgb }: Options): Samples {
  const plane = (index: number): Float32Array =>
    srgb && index < 3 ? channelOf(image, index).map(fromSrgb) : channelOf(image, index);
  const mixed = (): Float32Array => (image.channels < 3 ? plane(0) : luminanceOf([0, 1, 2].map(plane)));
  const values = channel === 'luminance' ? mixed() : plane(CHANNEL_NAMES.indexOf(channel));
  return { width: image.width, height: image.height, spacing: 1, values };
}

/** @internal Adds the rendering measure, or the reason that there is none. Without a `pool` it starts its own. */
export async function withRendering(
  examination: Examination,
  recipe: FullRecipe | undefined,
  { pool, signal }: { pool?: Scheduler; signal?: AbortSignal },
): Promise<Examination> {
  const { analysis } = examination;
  const { medianFrequency } = analysis.metrics;
  if (!recipe || recipe.dimensions < 3 || !medianFrequency) {
    const rendering = recipe
      ? 'it needs a solid noise that is not constant'
      : 'only a preset or a recipe can be rendered';
    const metrics = { ...analysis.metrics, rendering: null };
    return {
      ...examination,
      analysis: { ...analysis, metrics, notApplicable: { ...analysis.notApplicable, rendering } },
    };
  }
  const threads = pool ?? new Threads();
  try {
    const rendering = await measureRendering(threads, recipe, { medianFrequency, signal });
    return { ...examination, analysis: { ...analysis, metrics: { ...analysis.metrics, rendering } } };
  } finally {
    if (!pool) await threads.close();
  }
}

function* examineSubject(subject: Subject, sampling: Sampling): Work<Examination> {
  const { dimensions } = subject;
  const { surface, normal } = sampling;
  if (dimensions < 3 && (surface || (normal && Math.hypot(normal[0], normal[1]) > 0)))
    throw new InputError(`a ${dimensions}D noise has only one plane. Leave out the normal and the surface.`);
  if (surface) return yield* examineSurface(subject, surface, sampling);
  return yield* examinePlane(subject, sampling, yield* latticeFindings(subject));
}

/** @internal */
export const examineRecipe = (recipe: FullRecipe, sampling: Sampling, signal?: AbortSignal): Promise<Examination> =>
  perform(examineSubject(subjectOfNoise(noiseFrom(recipe), recipe), sampling), signal);

const namesImage = (source: unknown): source is string =>
  typeof source === 'string' && IMAGE_EXTENSION.test(source.trim());

/** `otherChanges` are made to a recipe. */
async function examine(
  source: Measurable,
  { on, signal, ...rest }: AnalyzeOptions,
  otherChanges?: Changes,
): Promise<Examination> {
  const { seed, ...options } = validate(optionsSchema, rest);
  const changes = { ...otherChanges, ...(seed !== undefined && { seed }) };
  const has = (key: string): boolean => typeof source === 'object' && source !== null && key in source;
  let examination: Examination;
  let recipe: FullRecipe | undefined;
  if (namesImage(source) || has('pixels')) {
    checkKeys({ ...options, on, ...changes }, 'an image');
    const image =
      typeof source === 'string' ? await readImage(source) : storedFrom({ ...(source as Image), alpha: undefined });
    examination = await perform(examineImage(samplesOf(image, options), options), signal);
  } else {
    checkKeys(options, on === undefined ? 'a plane' : 'a surface');
    const sampling = { ...options, surface: on === undefined ? undefined : await openSurface(on, rest.up) };
    if (typeof source === 'function' || has('at')) {
      const [key] = Object.keys(changes);
      if (key) throw new InputError(`only a preset or a recipe takes a ${key}. Leave it out.`);
      const subject = typeof source === 'function' ? subjectOfFunction(source) : subjectOfNoise(source as Noise);
      examination = await perform(examineSubject(subject, sampling), signal);
    } else {
      const forScene = `To measure a noise on it, give it as ${optionName('on')}.`;
      recipe = await loadRecipe(source as string | Recipe, changes, forScene);
      examination = await examineRecipe(recipe, sampling, signal);
    }
  }
  return options.rendering ? withRendering(examination, recipe, { signal }) : examination;
}

/**
 * Measures the quality of a noise, of your own function, or of an image.
 * @throws InputError for a malformed source, or an option that does not apply to it.
 */
export async function analyze(
  given: Measurable | URL,
  options: AnalyzeOptions = {},
): Promise<Analysis & { readonly gates?: readonly Verdict[] }> {
  const { require, output, spectrum, period, set, interruptible: _, ...sampling } = options;
  if (ArrayBuffer.isView(given))
    throw new InputError('these are bytes, and not an image. Give the image itself, or the path of its file.');
  const source = given instanceof URL ? pathOf(given) : given;
  const name = typeof source === 'string' ? source : 'noise';
  const gates = parseGates(
    [require ?? []].flat(),
    MEASURES.map((measure) => measure.name),
  );
  const files = { sheet: output && pathOf(output), spectrum: spectrum && pathOf(spectrum) };
  await checkPictureFiles(files, name);
  const rendering = gates.some(({ measure }) => measure.startsWith('rendering.')) || options.rendering;
  return stoppably(options, async (signal) => {
    const examination = await examine(source, { ...sampling, rendering, signal }, changesOf({ period, set }));
    await writePictures(files, name, examination, signal);
    const { analysis } = examination;
    return require === undefined ? analysis : { ...analysis, gates: judge(gates, analysis.metrics) };
  });
}
