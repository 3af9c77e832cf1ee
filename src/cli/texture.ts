import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import type { WriteOptions } from '../formats/image/image.js';
import { checkImageOutput, writeImage } from '../formats/image/write-image.js';
import { DEFAULT_PRESET } from '../noise/presets.js';
import { loadRecipe } from '../recipes/recipes.js';
import { InputError } from '../support/input-error.js';
import { progressSince } from '../support/progress.js';
import { validate } from '../support/validate.js';
import { perform } from '../support/work.js';
import { type LayoutOptions, layOut, layoutSchema } from '../texture/layout.js';
import { isFaded, planTexture, type TextureOptions } from '../texture/texture.js';
import { interruptible } from './interrupt.js';
import { counted, type OutputFlags, printJson, printMessage } from './output.js';
import { withProgress } from './progress.js';
import { type RecipeFlags, recipeChangesFrom } from './scene-flags.js';

interface TextureFlags
  extends OutputFlags,
    RecipeFlags,
    Partial<LayoutOptions>,
    TextureOptions,
    Pick<WriteOptions, 'depth'> {
  readonly output?: string;
  readonly noise?: string;
  readonly size?: readonly number[];
  readonly normalMap?: boolean;
}

/** It tilts a noise of Perlin's deviation by about 15° on average. */
const DEFAULT_RELIEF = 0.25;
/** A call or an operator, a part of p or n, or a number. */
const LOOKS_LIKE_EXPRESSION = /[(*+]|^[-\d.\s/]*([pn](\.[xyz]+)?[-\d.\s/]*)*$/;
const CLIPPED_SHARE_TO_WARN = 0.005;

/** The argument is a noise, or an expression. */
function sourcesOf(subject: string | undefined, flags: TextureFlags): { noise: string; expression?: string } {
  const isExpression = subject !== undefined && LOOKS_LIKE_EXPRESSION.test(subject) && !existsSync(subject);
  const given = isExpression ? 'expression' : 'noise';
  if (subject !== undefined && flags[given] !== undefined) {
    throw new InputError(`the ${given} is given twice, as the argument and as --${given}. Remove one.`);
  }
  return {
    noise: flags.noise ?? (isExpression ? undefined : subject) ?? DEFAULT_PRESET,
    expression: isExpression ? subject : flags.expression,
  };
}

export async function textureCommand(subject: string | undefined, flags: TextureFlags): Promise<void> {
  const { noise, expression } = sourcesOf(subject, flags);
  const { size, width = size?.[0], height = size?.at(-1), cells, normal, origin, tile, depth } = flags;
  const options = validate(layoutSchema, { width, height, cells, normal, origin, tile });
  const recipe = await loadRecipe(noise, recipeChangesFrom(flags));
  const layout = layOut(recipe, options);
  const relief = flags.relief ?? (flags.normalMap ? DEFAULT_RELIEF : undefined);
  const draw = planTexture(recipe, layout, { expression, relief, range: flags.range });
  const output = flags.output ?? `renders/${expression === undefined ? parse(noise).name : 'texture'}.png`;
  const format = await checkImageOutput(output, layout.slice, flags);

  const { image, nonFiniteSamples, clippedSamples } = await interruptible(async (signal) => {
    const progressAt = progressSince(performance.now());
    const texture = await withProgress(output, flags, (report) =>
      perform(
        draw((fraction) => report(progressAt(fraction))),
        signal,
      ),
    );
    await writeImage(texture.image, output, { depth, signal });
    return texture;
  });

  if (nonFiniteSamples > 0) {
    printMessage(
      `warning: the expression was NaN or infinite at ${counted(nonFiniteSamples, 'sample')}, which are written as 0.`,
    );
  }
  if (!format.isFloat && clippedSamples > CLIPPED_SHARE_TO_WARN * image.pixels.length) {
    printMessage(
      `warning: ${counted(clippedSamples, 'value')} lie outside ${image.range?.join(' to ')} and are clipped. Widen --range, or write a .pfm.`,
    );
  }
  const { slice, isSeamless } = layout;
  if (expression === undefined && isFaded(recipe, slice)) {
    printMessage(
      'warning: the noise is too fine for these pixels, so it is faded. Use fewer --cells, or --set antialias=false.',
    );
  }
  const extent = [slice.width, slice.height].map((side, i) => Number((side * slice.spacing[i]).toPrecision(9)));
  if (!flags.quiet) {
    printMessage(
      `Wrote ${output}: ${slice.width} × ${slice.height}, ${extent.join(' × ')} cells${isSeamless ? ', seamless' : ''}.`,
    );
  }
  if (flags.json) {
    const { width: columns, height: rows, range } = image;
    printJson({
      output,
      width: columns,
      height: rows,
      cells: extent,
      seamless: isSeamless,
      range,
      clippedSamples,
      nonFiniteSamples,
    });
  }
}
