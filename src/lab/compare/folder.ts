/** The files of a comparison. */
import { join } from 'node:path';
import type { OutputSet } from '../../io/output-set.js';
import { checkOutputs, writeOutputs } from '../../io/outputs.js';
import type { PlannedCell } from './plan.js';
import { csvOf, pictureFile } from './records.js';
import { drawContactSheet } from './report/contact-sheet.js';
import { reportOf } from './report/report.js';
import type { Cell } from './run.js';
import type { Verdict } from './verdict.js';

export type ComparisonFiles = Readonly<Record<'sheet' | 'json' | 'csv' | 'report', string>>;

const FILES: ComparisonFiles = {
  sheet: 'sheet.png',
  json: 'measures.json',
  csv: 'measures.csv',
  report: 'report.html',
};

const setOf = (folder: string, names: readonly string[]): OutputSet => ({
  kind: 'comparison',
  files: names.map((name) => join(folder, name)),
  named: [],
});

/** @internal Refuses now a folder that `writeComparison` would refuse after the work. */
export const checkFolder = (folder: string, cells: readonly PlannedCell[], inputs: readonly string[]): Promise<void> =>
  checkOutputs([setOf(folder, [...Object.values(FILES), ...cells.map(pictureFile)])], inputs);

/** @internal `contrast` goes at the top of the JSON file. */
export async function writeComparison(
  folder: string,
  cells: readonly Cell[],
  {
    contrast,
    subtitle,
    verdict,
    inputs,
    signal,
  }: { contrast: object; subtitle: string; verdict?: Verdict; inputs: readonly string[]; signal: AbortSignal },
): Promise<ComparisonFiles> {
  const contents = new Map<string, Uint8Array | string>();
  const records = cells.map(({ record }) => record);
  for (const { record, picture } of cells) if (picture) contents.set(record.image as string, picture.png);
  const names = [...Object.values(FILES), ...contents.keys()];
  contents.set(FILES.json, `${JSON.stringify({ ...contrast, verdict, cells: records }, undefined, 2)}\n`);
  contents.set(FILES.csv, csvOf(records));
  contents.set(FILES.sheet, await drawContactSheet(cells, subtitle));
  contents.set(FILES.report, await reportOf(cells, subtitle, verdict));
  await writeOutputs(setOf(folder, names), inputs, (i) => [contents.get(names[i]) ?? ''], signal);
  return Object.fromEntries(Object.entries(FILES).map(([kind, name]) => [kind, join(folder, name)])) as ComparisonFiles;
}
