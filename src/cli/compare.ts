import { type CompareOptions, type Comparison, compare } from '../lab/compare/compare.js';
import type { Sweep } from '../lab/compare/plan.js';
import { MAIN_FIGURES } from '../lab/compare/records.js';
import { bestIn, type Row, rowsOf } from '../lab/compare/standings.js';
import { BASELINE } from '../lab/quality/cost.js';
import { formatValue } from '../lab/quality/measures.js';
import { InputError } from '../support/input-error.js';
import { quote } from '../support/names.js';
import { reportGates } from './gates.js';
import { interruptibleFor } from './interrupt.js';
import {
  messagesFor,
  type OutputFlags,
  offerResume,
  printMessage,
  printResult,
  reportFailure,
  tabulated,
  warnOfFaults,
} from './output.js';
import { withProgress } from './progress.js';
import { parseSettings, parseValue, type SetFlags } from './settings.js';

interface CompareFlags extends OutputFlags, SetFlags, Omit<CompareOptions, 'set' | 'vary'> {
  readonly output: string;
  readonly noise?: readonly string[];
  readonly vary?: readonly string[];
}

/** Splits at the commas that are outside brackets. */
function splitList(text: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of text) {
    depth = Math.max(0, depth + Number('([{'.includes(character)) - Number(')]}'.includes(character)));
    if (character === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

function parseSweep(sweep: string): Sweep {
  const [, path, list = ''] = /^([^=]*\w[^=]*)=(.*)$/s.exec(sweep) ?? [];
  const texts = [...new Set(splitList(list))];
  if (texts.length === 0)
    throw new InputError(`--vary ${quote(sweep)} needs a path and values, as in --vary noise.falloff=cubic,quintic.`);
  return {
    path: path.trim(),
    values: texts.map((text) => ({ text, value: parseValue(text, `--vary ${quote(sweep)}`) })),
  };
}

function summaryOf({ cells, verdict }: Comparison): string {
  const rows = rowsOf(cells).filter(({ record }) => record.metrics);
  if (rows.length === 0) return 'Every cell failed, so nothing was written.';
  const best = MAIN_FIGURES.map((figure) => bestIn(rows, figure));
  const entriesOf = (row: Row): string[] =>
    MAIN_FIGURES.map(({ name, isShare }, i) => formatValue(row.figure(name), isShare) + (best[i].has(row) ? ' *' : ''));
  const table = tabulated([
    ['', ...MAIN_FIGURES.map(({ label }) => label)],
    ['noise', ...MAIN_FIGURES.map(({ name }) => name)],
    ...rows.map((row) => [row.name, ...entriesOf(row)]),
  ]);
  const key = `* marks the best in a column, and any that tie with it. Cost is over that of ${BASELINE}.`;
  return (verdict ? [...verdict.reasons, '', table, '', key, verdict.rule] : [table, '', key]).join('\n');
}

export async function compareCommand(paths: readonly string[], flags: CompareFlags): Promise<void> {
  const { quiet, json, noise, vary = [], set, ...options } = flags;
  const comparison = await withProgress(options.output, flags, (onProgress) =>
    compare(paths, {
      ...options,
      ...messagesFor(flags),
      noise: noise?.flatMap(splitList),
      sweeps: vary.map(parseSweep),
      set: parseSettings(set),
      interruptible: interruptibleFor(options.redis !== undefined),
      onProgress,
      onStart(subtitle, isEqualized) {
        if (!quiet) printMessage(isEqualized ? `${subtitle} --no-equalize turns that off.` : subtitle);
      },
      onFailure: ({ scene, label }, error) => reportFailure(error, `${scene}, ${label}: `),
      onResumable: offerResume,
    }),
  );
  const cells = comparison.cells.map(({ png: _, ...cell }) => cell);
  printResult({ quiet, json }, { ...comparison, cells }, summaryOf(comparison));
  for (const { scene, label, gates, nonFiniteSamples = 0, unresolvedRays = 0 } of cells) {
    warnOfFaults(`${scene}, ${label}`, { nonFiniteSamples, unresolvedRays });
    reportGates(gates, flags, `${label}: `);
  }
  const files = Object.values(comparison.files);
  if (files.length > 0 && !quiet) printMessage(`Wrote ${files.join(', ')}.`);
}
