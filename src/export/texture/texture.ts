/** A flat image of a noise or an expression, from what a user asks for to its file. */

import { checkImageOutput } from '../../io/image/write-image.js';
import { outputSet } from '../../io/output-set.js';
import { checkOutputs, writeOutputs } from '../../io/outputs.js';
import { pathOf } from '../../io/paths.js';
import type { NoiseSource } from '../../noise/create-noise.js';
import { DEFAULT_PRESET } from '../../noise/presets.js';
import { expressionAdvice } from '../../scene/advice/words.js';
import type { SceneDescription } from '../../scene/description.js';
import { loadNoiseSubject, namesMaterial } from '../../scene/materials/lone.js';
import { changesOf, RECIPE_OPTIONS } from '../../scene/recipes/recipe-options.js';
import { namesExpression } from '../../scene/recipes/sources.js';
import { advising } from '../../support/advice.js';
import type { Blame } from '../../support/input-error.js';
import { InputError, reblame } from '../../support/input-error.js';
import { counted } from '../../support/names.js';
import { optionName } from '../../support/option-names.js';
import { takeOptions } from '../../support/options.js';
import { progressSince } from '../../support/progress.js';
import { loggerOf, SUPERVISION_OPTIONS, stoppably } from '../../support/supervision.js';
import { validate } from '../../support/validate.js';
import { perform } from '../../support/work.js';
import { isFaded, planTexture } from './draw.js';
import { layOut, layoutSchema, valuesSchema } from './layout.js';
import { materialTexture } from './material-texture.js';
import type { TextureImage, TextureOptions } from './options.js';

type Subject = NoiseSource | URL | undefined;

const OPTIONS = [
  ...([
    'expression',
    'material',
    'noise',
    'size',
    'width',
    'height',
    'cells',
    'normal',
    'origin',
    'tile',
    'range',
  ] as const),
  ...(['normalMap', 'relief', 'output', 'depth', 'threads', ...RECIPE_OPTIONS, ...SUPERVISION_OPTIONS] as const),
];
/** This relief tilts a noise of Perlin's deviation by about 15° on average. */
const DEFAULT_RELIEF = 0.25;
const CLIPPED_SHARE_TO_WARN = 0.005;

/** @internal The material that is asked for, if any. */
export const materialIn = (subject: unknown, { material }: TextureOptions): string | undefined =>
  material ?? (namesMaterial(subject) ? subject : undefined);

/** @internal Tells whether `subject` is the noise or the expression. */
export function sourcesOf(
  subject: Subject,
  options: Pick<TextureOptions, 'noise' | 'expression'>,
): { noise: NoiseSource | URL; expression?: string } {
  const isExpression = namesExpression(subject);
  const given = isExpression ? 'expression' : 'noise';
  if (subject !== undefined && options[given] !== undefined)
    throw new InputError(`the ${given} is given twice, as the argument and as ${optionName(given)}. Remove one.`);
  return {
    noise: options.noise ?? (isExpression ? undefined : subject) ?? DEFAULT_PRESET,
    expression: isExpression ? subject : options.expression,
  };
}

function warningsFor(image: TextureImage, isClipped: boolean, isTooFine: boolean): string[] {
  const { nonFiniteSamples, clippedSamples, range, pixels } = image;
  return [
    nonFiniteSamples > 0 &&
      `the expression was NaN or infinite at ${counted(nonFiniteSamples, 'sample')}, which are written as 0.`,
    isClipped &&
      clippedSamples > CLIPPED_SHARE_TO_WARN * pixels.length &&
      `${counted(clippedSamples, 'value')} lie outside ${range?.join(' to ')} and are clipped. Widen ${optionName('range')}, or write a .pfm.`,
    isTooFine &&
      `the noise is too fine for these pixels, so it is faded. Lower ${optionName('cells')}, or give { set: { antialias: false } }.`,
  ].filter((warning) => warning !== false);
}

/**
 * Draws a preset, a recipe, a recipe file, an expression or a material on a plane.
 * @throws InputError for a malformed recipe, expression or option, or an output that cannot be written.
 */
export async function texture(subject?: Subject | SceneDescription, given: TextureOptions = {}): Promise<TextureImage> {
  const options = takeOptions('texture', given, OPTIONS, ['interruptible', 'isOutputDefault']);
  const sides = [options.size ?? []].flat();
  const { width = sides[0], height = sides.at(-1), cells, normal, origin, tile, depth } = options;
  const layoutOptions = validate(layoutSchema, { width, height, cells, normal, origin, tile });
  const material = materialIn(subject, options);
  if (material !== undefined)
    return materialTexture(
      options.material === undefined ? undefined : (subject as SceneDescription),
      material,
      layoutOptions,
      options,
    );
  const { noise, expression } = sourcesOf(subject as Subject, options);
  const values = validate(valuesSchema, {
    expression,
    range: options.range,
    relief: options.relief ?? (options.normalMap ? DEFAULT_RELIEF : undefined),
  });
  const inputs: string[] = [];
  const recipe = await loadNoiseSubject(noise, changesOf(options), (path) => inputs.push(path));
  const layout = layOut(recipe, layoutOptions);
  const { slice } = layout;
  const onOption = ({ path, ...blame }: Blame): Blame =>
    path?.[0] === 'expression' ? { ...blame, file: optionName('expression') } : { path, ...blame };
  const draw = reblame(onOption, () => advising(expressionAdvice, () => planTexture(recipe, layout, values)));
  const output = options.output === undefined ? undefined : pathOf(options.output);
  const format = output === undefined ? undefined : await checkImageOutput(output, slice, { depth });
  const set = output === undefined ? undefined : outputSet('texture', [output], options);
  if (set) await checkOutputs([set], inputs);

  const { image, ...faults } = await stoppably(options, async (signal) => {
    const progressAt = progressSince(performance.now());
    const drawn = await perform(
      draw((fraction) => options.onProgress?.(progressAt(fraction))),
      signal,
    );
    if (set && format) await writeOutputs(set, inputs, () => format.encode(drawn.image, { depth, signal }), signal);
    return drawn;
  });
  const result: TextureImage = {
    ...image,
    ...faults,
    inputs,
    channels: image.isGrey ? 1 : 3,
    cells: [slice.width, slice.height].map((side, i) => Number((side * slice.spacing[i]).toPrecision(9))),
  };
  const isTooFine = expression === undefined && isFaded(recipe, slice);
  for (const warning of warningsFor(result, format !== undefined && !format.isFloat, isTooFine))
    loggerOf(options).warn(warning);
  return result;
}
