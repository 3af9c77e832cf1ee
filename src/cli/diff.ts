import { DIFFERENCE_MEANINGS, type DiffOptions, diff } from '../lab/quality/diff.js';
import type { Difference } from '../lab/quality/difference.js';
import { formatValue } from '../lab/quality/measures.js';
import { reportGates } from './gates.js';
import { interruptible } from './interrupt.js';
import { type OutputFlags, printMessage, printResult, tabulated } from './output.js';

function formatMeasure(name: keyof Difference, value: number): string {
  if (name === 'differentPixels') return `${value}`;
  return name === 'ssim' ? value.toFixed(4) : formatValue(value);
}

export async function diffCommand(first: string, second: string, flags: OutputFlags & DiffOptions): Promise<void> {
  const { quiet, json, ...options } = flags;
  const { output } = options;
  const { map: _, gates, ...measures } = await diff(first, second, { ...options, interruptible });
  const names = Object.keys(DIFFERENCE_MEANINGS) as (keyof Difference)[];
  const rows = names.map((name) => [name, formatMeasure(name, measures[name]), DIFFERENCE_MEANINGS[name]]);
  printResult({ quiet, json }, { ...measures, output, gates }, tabulated(rows));
  if (output !== undefined && !quiet) printMessage(`Wrote ${output}, in which white is the largest difference.`);
  reportGates(gates, flags);
}
