import { type StabilizedTable, stabilize, type Terms, writeImage } from 'surflet';
import { type Area, encodeRaster, type Figure } from '#figure/figure.js';
import { HEAT, rasterOf } from '#figure/raster.js';
import { plate } from './plate.js';
import { scratchFile, spectrum } from './surflet.js';

const TERMS = ['cs', 'ac', 'bl'] as const;
/** The paper averages 100 tables. It does not give their size, but its first figures fit 128. */
const TABLES = 100;
const TABLE_SIZE = 128;
const PAPER = { before: [102.5, 12.25, 5.77], separate: [23.03, 3.76, 0], composite: [25.05, 4.67, 0] };
const FIGURE_SIDE = 64;
const BRIGHTEST_CORRELATION = 0.06;

async function meanTerms(when: 'before' | 'after', weights?: Terms): Promise<number[]> {
  const tables = await Promise.all(
    Array.from({ length: TABLES }, (_, seed) => stabilize({ size: TABLE_SIZE, seed, weights })),
  );
  return TERMS.map((term) => tables.reduce((total, table) => total + table[when][term], 0) / TABLES);
}

async function tableOne(): Promise<void> {
  const alone = TERMS.map(async (term, i) => (await meanTerms('after', { cs: 0, ac: 0, bl: 0, [term]: 1 }))[i]);
  const ours = {
    before: await meanTerms('before'),
    separate: await Promise.all(alone),
    composite: await meanTerms('after'),
  };
  const rows = [
    ['', ...['paper', 'ours'].flatMap((whose) => TERMS.map((term) => `${term.toUpperCase()}, ${whose}`))],
    ...(['before', 'separate', 'composite'] as const).map((row) => [
      row,
      ...[...PAPER[row], ...ours[row]].map((value) => value.toFixed(value < 1 ? 3 : value < 100 ? 2 : 1)),
    ]),
  ];
  const content = (figure: Figure, { x, y }: Area): void => {
    for (const [row, entries] of rows.entries()) {
      for (const [column, entry] of entries.entries())
        figure.text(entry, [x + 100 * column + (column > 0 ? 80 : 0), y + 16 + 26 * row], {
          anchor: Math.sign(column),
        });
    }
  };
  await plate(
    'stabilized-noise-table-1',
    `After Stabilized Noise, table 1. Ours are means of ${TABLES} tables of ${TABLE_SIZE} values.`,
    [[{ content }]],
    700,
    100,
  );
}

function autocorrelation({ values }: StabilizedTable): Promise<Buffer> {
  const wrap = (index: number): number => (index + FIGURE_SIDE) % FIGURE_SIDE;
  const mean = values.reduce((total, value) => total + value) / values.length;
  const at = (across: number, down: number): number =>
    values.reduce(
      (total, value, i) =>
        total +
        (value - mean) * (values[wrap(Math.floor(i / FIGURE_SIDE) + down) * FIGURE_SIDE + wrap(i + across)] - mean),
      0,
    );
  const scale = at(0, 0) * BRIGHTEST_CORRELATION;
  return encodeRaster(
    rasterOf(FIGURE_SIDE, FIGURE_SIDE, HEAT, (x, y) => Math.abs(at(x - FIGURE_SIDE / 2, y - FIGURE_SIDE / 2)) / scale),
  );
}

async function spectrumOfTable({ values }: StabilizedTable): Promise<Buffer> {
  const pixels = new Float32Array(3 * values.length).map((_, i) => values[Math.floor(i / 3)]);
  await writeImage({ width: FIGURE_SIDE, height: FIGURE_SIDE, pixels }, scratchFile('table.pfm'));
  return spectrum(scratchFile('table.pfm'), '--window', 'none').picture;
}

async function figureFour(): Promise<void> {
  const size = [FIGURE_SIDE, FIGURE_SIDE];
  const before = await stabilize({ size, rounds: 0 });
  const after = await stabilize({ size });
  const panels = [
    {
      content: await autocorrelation(before),
      caption: ['(a) autocorrelation before', `AC ${before.after.ac.toPrecision(3)}`],
    },
    {
      content: await autocorrelation(after),
      caption: ['(b) autocorrelation after', `AC ${after.after.ac.toPrecision(3)}`],
    },
    {
      content: await spectrumOfTable(before),
      caption: ['(c) spectrum before', `BL ${before.after.bl.toPrecision(3)}`],
    },
    { content: await spectrumOfTable(after), caption: ['(d) spectrum after', `BL ${after.after.bl.toPrecision(2)}`] },
  ];
  await plate(
    'stabilized-noise-4',
    `After Stabilized Noise, figure 4: a ${FIGURE_SIDE} × ${FIGURE_SIDE} table. The brightest autocorrelation is ${BRIGHTEST_CORRELATION} or more.`,
    [panels],
    256,
  );
}

export async function stabilizedNoise(): Promise<void> {
  await tableOne();
  await figureFour();
}
