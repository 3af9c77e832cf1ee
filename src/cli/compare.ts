import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { drawContactSheet } from '../compare/contact-sheet.js';
import { EQUAL_DEVIATION, planCells, type Sweep } from '../compare/plan.js';
import { COSTS, csvOf, figureOf, pictureFile, recordOf } from '../compare/records.js';
import { reportOf } from '../compare/report.js';
import { type Cell, type RunOptions, runCells } from '../compare/run.js';
import { checkWritable, writeWhole } from '../files/output-file.js';
import { judge, parseGates } from '../quality/gates.js';
import { formatValue, MEASURES } from '../quality/measures.js';
import { frameFor } from '../scene/frame.js';
import { imageSchema } from '../scene/schema.js';
import { Checkpoint } from '../schedule/checkpoint.js';
import type { Scheduler } from '../schedule/scheduler.js';
import { InputError } from '../support/input-error.js';
import { quote } from '../support/names.js';
import { validate } from '../support/validate.js';
import { offerResume } from './batch.js';
import { interruptible } from './interrupt.js';
import { sceneFilesIn } from './jobs.js';
import {
  type OutputFlags,
  printMessage,
  printResult,
  reportFailure,
  tabulated,
  tellersFor,
  warnOfFaults,
} from './output.js';
import { checkpointOf } from './outputs.js';
import { withProgress } from './progress.js';
import { parseSetting, parseValue } from './scene-flags.js';
import { type SchedulerFlags, withScheduler } from './scheduler.js';
import { type GateFlags, reportVerdicts } from './verdicts.js';

interface CompareFlags
  extends OutputFlags,
    GateFlags,
    SchedulerFlags,
    Pick<RunOptions, 'width' | 'height' | 'samples'> {
  readonly resume?: boolean;
  readonly output: string;
  readonly noise?: readonly string[];
  readonly vary?: readonly string[];
  readonly set?: readonly string[];
  readonly equalize: boolean;
}

const FILES = { sheet: 'sheet.png', json: 'measures.json', csv: 'measures.csv', report: 'report.html' };
const SUMMARY_COLUMNS = [
  'lowLeak',
  'highLeak',
  'bandwidth',
  'contrastSpread',
  'rendering.sphere.error',
  'relativeCost',
];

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

function summaryOf(cells: readonly Cell[]): string {
  const columns = [...MEASURES, ...COSTS].filter(({ name }) => SUMMARY_COLUMNS.includes(name));
  const rows = cells
    .filter(({ measurement }) => measurement)
    .map((cell) => [cell.label, ...columns.map(({ name, isShare }) => formatValue(figureOf(cell, name), isShare))]);
  return tabulated([
    ['noise', ...columns.map(({ name }) => name)],
    ...new Map(rows.map((row) => [row.join(), row])).values(),
  ]);
}

/** Only those that an earlier comparison lists as its own. */
async function earlierPictures(folder: string): Promise<string[]> {
  const text = await readFile(join(folder, FILES.json), 'utf8').catch(() => '');
  return [...text.matchAll(/"image": "(cells\/\d{3}-[\w.-]*\.png)"/g)].map(([, name]) => name);
}

async function writeAll(
  folder: string,
  cells: readonly Cell[],
  records: object,
  subtitle: string,
  signal: AbortSignal,
): Promise<void> {
  const contents: [string, Uint8Array | string][] = [
    ...cells.flatMap((cell, index): [string, Uint8Array][] =>
      cell.picture ? [[pictureFile(cell, index), cell.picture.png]] : [],
    ),
    [FILES.json, `${JSON.stringify(records, undefined, 2)}\n`],
    [FILES.csv, csvOf(cells)],
    [FILES.sheet, await drawContactSheet(cells, subtitle)],
    [FILES.report, await reportOf(cells, subtitle)],
  ];
  // From here it is finished even if interrupted, so that the files always describe one run.
  signal.throwIfAborted();
  const earlier = await earlierPictures(folder);
  for (const [name, content] of contents) await writeWhole(join(folder, name), [content]);
  for (const name of earlier)
    if (!contents.some(([kept]) => kept === name)) await rm(join(folder, name), { force: true });
}

export async function compareCommand(paths: readonly string[], flags: CompareFlags): Promise<void> {
  const { output, width, height, samples } = flags;
  const gates = parseGates(
    flags.require ?? [],
    [...MEASURES, ...COSTS].map(({ name }) => name),
  );
  const sweeps = (flags.vary ?? []).map(parseSweep);
  const set = Object.fromEntries((flags.set ?? []).map(parseSetting));
  const noises = flags.noise?.flatMap(splitList);
  if (noises?.length === 0)
    throw new InputError('--noise needs presets or recipe files, as in --noise improved,projected.');
  const setsDeviation = [...Object.keys(set), ...sweeps.map(({ path }) => path)].some((path) =>
    /^\s*noise\.deviation\s*$/i.test(path),
  );
  const equalize = flags.equalize && !setsDeviation;
  const planned = planCells({ scenes: sceneFilesIn(paths), noises, sweeps, set, equalize });
  frameFor(validate(imageSchema, { width, height, samples }));
  for (const name of [...Object.values(FILES), 'cells/1.png']) await checkWritable(join(output, name));
  const subtitle = equalize
    ? `Contrast is equalised: every noise has a mean of 0 and a deviation of ${EQUAL_DEVIATION}.`
    : 'Contrast is not equalised: every noise has its own.';
  if (!flags.quiet) printMessage(equalize ? `${subtitle} --no-equalize turns that off.` : subtitle);

  const checkpoint = new Checkpoint(checkpointOf(join(output, 'comparison')), {
    resume: flags.resume === true,
    ...tellersFor(flags),
  });
  const compare = async (scheduler: Scheduler, signal: AbortSignal) => {
    const onFailure: RunOptions['onFailure'] = ({ scene, label }, error) =>
      reportFailure(error, `${scene}, ${label}: `);
    const done = await withProgress(output, flags, (onProgress) =>
      runCells(planned, { width, height, samples, scheduler, checkpoint, signal, onProgress, onFailure }),
    );
    const result = {
      equalized: equalize,
      deviation: equalize ? EQUAL_DEVIATION : undefined,
      cells: done.map(recordOf),
    };
    // With nothing to show, an earlier comparison in the folder is worth more.
    if (done.some(({ measurement }) => measurement)) await writeAll(output, done, result, subtitle, signal);
    checkpoint.remove();
    return { cells: done, records: result };
  };
  const { cells, records } = await withScheduler(flags, (scheduler) =>
    interruptible((signal) => compare(scheduler, signal)),
  ).finally(() => offerResume([checkpoint]));

  const isWritten = cells.some(({ measurement }) => measurement);
  const files = isWritten
    ? Object.fromEntries(Object.entries(FILES).map(([kind, name]) => [kind, join(output, name)]))
    : {};
  const verdicts = cells.map(({ measurement }) =>
    measurement ? judge(gates, { ...measurement, ...measurement.analysis.metrics }) : [],
  );
  const withGates = records.cells.map((record, i) => ({ ...record, gates: verdicts[i] }));
  printResult(
    flags,
    { output, files, ...records, cells: withGates },
    isWritten ? summaryOf(cells) : 'Every cell failed, so nothing was written.',
  );
  for (const scene of new Set(cells.filter(({ usesNoise }) => usesNoise === false).map((cell) => cell.scene))) {
    if (noises || sweeps.length === 0)
      printMessage(
        `warning: ${scene} never calls noise(), fbm() or the like, so the compared noises do not show in it.`,
      );
  }
  for (const [i, { scene, label, picture }] of cells.entries()) {
    if (picture) warnOfFaults(`${scene}, ${label}`, picture);
    reportVerdicts(verdicts[i], flags, `${label}: `);
  }
  if (isWritten && !flags.quiet) printMessage(`Wrote ${Object.values(files).join(', ')}.`);
}
