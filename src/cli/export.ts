import { parse } from 'node:path';
import { exportShader, type ShaderOptions, TARGETS, targetOf } from '../export/shader/export-shader.js';
import { interruptible } from './interrupt.js';
import { messagesFor, type OutputFlags, printResult } from './output.js';
import { parseRecipeSettings, type SetFlags } from './settings.js';

type ExportFlags = OutputFlags & SetFlags & Omit<ShaderOptions, 'set'>;

export async function exportCommand(noise: string | undefined, flags: ExportFlags): Promise<void> {
  const name = flags.material ?? (flags.expression === undefined ? noise : undefined) ?? 'expression';
  const { quiet, json, set, output = parse(name.trim()).name + TARGETS[targetOf(flags)].usual, ...options } = flags;
  const { table } = await exportShader(noise, {
    ...options,
    ...messagesFor(flags),
    set: parseRecipeSettings(set),
    output,
    isOutputDefault: flags.output === undefined,
    interruptible,
  });
  const lines = [`Wrote ${output}.`];
  if (table) {
    const { file, uniform, width, height, internalFormat } = table;
    lines.push(
      `Wrote ${file}. Bind it to ${uniform} as a ${width} × ${height} ${internalFormat} texture with NEAREST filters.`,
      "The shader's first comment has the calls.",
    );
  }
  printResult({ quiet, json }, { output, table: table && { ...table, bytes: undefined } }, lines.join('\n'));
}
