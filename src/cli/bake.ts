import { parse } from 'node:path';
import { bake } from '../export/bake/bake.js';
import type { BakeOptions } from '../export/bake/options.js';
import { counted } from '../support/names.js';
import { interruptible } from './interrupt.js';
import { describeSides, messagesFor, type OutputFlags, printJson, printMessage } from './output.js';
import { withProgress } from './progress.js';
import { parseSettings, type SetFlags } from './settings.js';

type BakeFlags = OutputFlags & SetFlags & Omit<BakeOptions, 'set' | 'output'> & { readonly output?: string };

export async function bakeCommand(source: string, flags: BakeFlags): Promise<void> {
  const { quiet, json, set, output = `renders/${parse(source).name}.glb`, ...options } = flags;
  const { bytes, ...baked } = await withProgress(output, flags, (onProgress) =>
    bake(source, {
      ...options,
      ...messagesFor(flags),
      set: parseSettings(set),
      output,
      isOutputDefault: flags.output === undefined,
      interruptible,
      onProgress,
    }),
  );
  const { files, triangles, size, dimensions, units = 'units' } = baked;
  if (!quiet)
    printMessage(
      `Wrote ${files.join(', ')}: ${counted(triangles, 'triangle')}${size ? `, ${size} × ${size} texels` : ''}, ${describeSides(dimensions, units)}.`,
    );
  if (json) printJson({ output, ...baked });
}
