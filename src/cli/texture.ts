import { parse } from 'node:path';
import type { TextureOptions } from '../export/texture/options.js';
import { materialIn, sourcesOf, texture } from '../export/texture/texture.js';
import { interruptible } from './interrupt.js';
import { messagesFor, type OutputFlags, printJson, printMessage } from './output.js';
import { withProgress } from './progress.js';
import { parseRecipeSettings, type SetFlags } from './settings.js';

type TextureFlags = OutputFlags & SetFlags & Omit<TextureOptions, 'set'>;

function nameOf(subject: string | undefined, options: TextureOptions): string {
  const material = materialIn(subject, options);
  if (material !== undefined) return parse(material.trim()).name;
  const { noise, expression } = sourcesOf(subject, options);
  return expression === undefined ? parse(`${noise}`).name : 'texture';
}

export async function textureCommand(subject: string | undefined, flags: TextureFlags): Promise<void> {
  const { quiet, json, set, ...options } = flags;
  const output = `${options.output ?? `renders/${nameOf(subject, options)}.png`}`;
  const { width, height, cells, seamless, range, clippedSamples, nonFiniteSamples, files } = await withProgress(
    output,
    flags,
    (onProgress) =>
      texture(subject, {
        ...options,
        ...messagesFor(flags),
        set: parseRecipeSettings(set),
        output,
        isOutputDefault: flags.output === undefined,
        interruptible,
        onProgress,
      }),
  );
  if (!quiet)
    printMessage(
      `Wrote ${files?.join(', ') ?? output}: ${width} × ${height}, ${cells.join(' × ')} ${files ? 'units' : 'cells'}${seamless ? ', seamless' : ''}.`,
    );
  if (json) printJson({ output, files, width, height, cells, seamless, range, clippedSamples, nonFiniteSamples });
}
