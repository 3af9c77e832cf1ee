/** A comparison's figures, as JSON and as CSV. */
import { stringify } from 'csv-stringify/sync';
import { type Aim, MEASURES, type Measure } from '../quality/measures.js';
import { type CellRecord, figureOf } from './cell-record.js';

const LONGEST_SLUG = 80;

/** Timings on a busy machine differ by about this share from one run to the next. */
const TIMING: Aim = { ideal: 0, share: 0.1, least: 0 };

const COSTS: readonly Measure[] = [
  { name: 'nanoseconds', label: 'Nanoseconds', meaning: 'the time for one sample, on this computer', aim: TIMING },
  { name: 'relativeCost', label: 'Cost', meaning: 'the time for one sample, over that of improved noise', aim: TIMING },
];

/** All that a comparison gives for each noise. */
export const FIGURES: readonly Measure[] = [...MEASURES, ...COSTS];

export const figureNamed = (name: string): Measure => FIGURES.find((figure) => figure.name === name) as Measure;

/** The few that decide most choices, which tables show first. */
export const MAIN_FIGURES: readonly Measure[] = [
  'lowLeak',
  'edgeJump',
  'roughening',
  'contrastSpread',
  'relativeCost',
].map(figureNamed);

/** Numbered, so that no two are the same however alike their names are. */
export function pictureFile({ scene, label }: Pick<CellRecord, 'scene' | 'label'>, index: number): string {
  const slug = `${scene} ${label}`
    .replace(/[^\w.]+/g, '-')
    .slice(0, LONGEST_SLUG)
    .replace(/[-.]+$/, '');
  return `cells/${`${index + 1}`.padStart(3, '0')}-${slug}.png`;
}

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. A measure that cannot apply is empty. */
export function csvOf(cells: readonly CellRecord[]): string {
  const names = FIGURES.map(({ name }) => name);
  const text = (value = ''): string =>
    /^\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|^[\t\r]/.test(value) ? `'${value}` : value;
  const rows = cells.map((cell) => [
    ...[cell.scene, cell.noise, cell.label].map((value) => text(value)),
    ...names.map((name) => figureOf(cell, name)),
    cell.seconds,
    text(cell.error),
  ]);
  // The library's own guard against formulas would turn negative numbers into text too.
  return stringify([['scene', 'noise', 'label', ...names, 'seconds', 'error'], ...rows]);
}
