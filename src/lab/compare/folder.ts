/** The files of a comparison. */
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { checkWritable, writeWhole } from '../../io/output-file.js';
import { csvOf, pictureFile, recordOf } from './records.js';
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

/** @internal Refuses now a folder that `writeComparison` would refuse after the work. */
export async function checkFolder(folder: string): Promise<void> {
  for (const name of [...Object.values(FILES), 'cells/1.png']) await checkWritable(join(folder, name));
}

/** The pictures that an earlier comparison in `folder` lists as its own. No other file is ever removed. */
async function earlierPictures(folder: string): Promise<string[]> {
  const text = await readFile(join(folder, FILES.json), 'utf8').catch(() => '');
  return [...text.matchAll(/"image": "(cells\/\d{3}-[\w.-]*\.png)"/g)].map(([, name]) => name);
}

/** @internal `contrast` goes at the top of the JSON file. */
export async function writeComparison(
  folder: string,
  cells: readonly Cell[],
  {
    contrast,
    subtitle,
    verdict,
    signal,
  }: { contrast: object; subtitle: string; verdict?: Verdict; signal: AbortSignal },
): Promise<ComparisonFiles> {
  const contents = new Map<string, Uint8Array | string>();
  for (const [index, cell] of cells.entries())
    if (cell.picture) contents.set(pictureFile(cell, index), cell.picture.png);
  contents.set(FILES.json, `${JSON.stringify({ ...contrast, verdict, cells: cells.map(recordOf) }, undefined, 2)}\n`);
  contents.set(FILES.csv, csvOf(cells));
  contents.set(FILES.sheet, await drawContactSheet(cells, subtitle));
  contents.set(FILES.report, await reportOf(cells, subtitle, verdict));
  // From here it is finished even if interrupted, so that the files always describe one run.
  signal.throwIfAborted();
  const earlier = await earlierPictures(folder);
  for (const [name, content] of contents) await writeWhole(join(folder, name), [content]);
  for (const name of earlier) if (!contents.has(name)) await rm(join(folder, name), { force: true });
  return Object.fromEntries(Object.entries(FILES).map(([kind, name]) => [kind, join(folder, name)])) as ComparisonFiles;
}
