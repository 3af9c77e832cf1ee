import { PAPER_WEIGHTS, stabilize } from '../noise/tables/stabilize.js';
import type { Terms } from '../noise/tables/terms.js';
import { checkTableOutput, writeTable } from '../scene/recipes/table-file.js';
import { describeShape } from '../support/grid.js';
import { matchName, unknownName } from '../support/names.js';
import { interruptible } from './interrupt.js';
import { type OutputFlags, printResult } from './output.js';
import { withProgress } from './progress.js';

interface StabilizeFlags extends OutputFlags {
  readonly size: readonly number[];
  readonly output?: string;
  readonly seed?: string;
  readonly terms?: readonly string[];
  readonly weights?: readonly number[];
  readonly rounds?: number;
}

const TERMS = new Map<keyof Terms, string>([
  ['cs', 'uneven spread of values'],
  ['ac', 'autocorrelation'],
  ['bl', 'energy in the low band'],
]);

function weightsFrom({ terms = [...TERMS.keys()], weights }: StabilizeFlags): Partial<Terms> {
  const chosen = terms.map((typed) => {
    const term = matchName(typed, TERMS);
    if (!term) throw unknownName('term', typed, TERMS.keys());
    return term;
  });
  return Object.fromEntries(
    [...TERMS.keys()].map((term, i) => [term, chosen.includes(term) ? (weights?.[i] ?? PAPER_WEIGHTS[term]) : 0]),
  );
}

export async function stabilizeCommand(flags: StabilizeFlags): Promise<void> {
  const { size, output = 'table.npy', seed } = flags;
  const isOutputDefault = flags.output === undefined;
  const weights = weightsFrom(flags);
  await checkTableOutput(output, { isOutputDefault });
  const { shape, before, after, rounds, seconds } = await interruptible(async (signal) => {
    const table = await withProgress(output, flags, (onProgress) =>
      stabilize({ size, seed, weights, rounds: flags.rounds, signal, onProgress }),
    );
    await writeTable(table, output, { signal, isOutputDefault });
    return table;
  });
  const figure = (value: number): string => `${Number(value.toPrecision(3))}`.padStart(10);
  const lines = [
    `Wrote ${output}: ${describeShape(shape)}, ${rounds} rounds in ${seconds.toFixed(2)} s.`,
    `  ${'before'.padStart(12)} ${'after'.padStart(10)}`,
    ...[...TERMS].map(
      ([term, meaning]) => `  ${term.toUpperCase()}${figure(before[term])} ${figure(after[term])}  ${meaning}`,
    ),
  ];
  printResult(flags, { output, shape, weights, rounds, before, after, seconds }, lines.join('\n'));
}
