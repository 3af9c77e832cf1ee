import { parse } from 'node:path';
import { sourcesOf, type TextureOptions, texture } from '../texture/texture.js';
import { interruptible } from './interrupt.js';
import { messagesFor, type OutputFlags, printJson, printMessage } from './output.js';
import { withProgress } from './progress.js';
import { parseRecipeSettings, type SetFlags } from './settings.js';

type TextureFlags = OutputFlags & SetFlags & Omit<TextureOptions, 'set'>;

export async function textureCommand(subject: string | undefined, flags: TextureFlags): Promise<void> {
  const { quiet, json, set, ...options } = flags;
  const { noise, expression } = sourcesOf(subject, options);
  const output = `${options.output ?? `renders/${expression === undefined ? parse(`${noise}`).name : 'texture'}.png`}`;
  const { width, height, cells, seamless, range, clippedSamples, nonFiniteSamples } = await withProgress(
    output,
    flags,
    (onProgress) =>
      texture(subject, {
        ...options,
        ...messagesFor(flags),
        set: parseRecipeSettings(set),
        output,
        interruptible,
        onProgress,
      }),
  );
  if (!quiet)
    printMessage(`Wrote ${output}: ${width} × ${height}, ${cells.join(' × ')} cells${seamless ? ', seamless' : ''}.`);
  if (json) printJson({ output, width, height, cells, seamless, range, clippedSamples, nonFiniteSamples });
}
