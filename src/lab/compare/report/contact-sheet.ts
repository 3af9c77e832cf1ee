/** The cells of a comparison side by side, each with its name, its spectrum and its main figures. */
import { groups, sum } from 'd3-array';
import { Chart } from '../../figure/chart.js';
import { type Area, COLORS, Figure, SERIES } from '../../figure/figure.js';
import { formatValue } from '../../quality/measures.js';
import { figureOf } from '../cell-record.js';
import { MEDIANS_PLOTTED, type Measurement } from '../measurement.js';
import type { Cell } from '../run.js';

const MARGIN = 24;
const GAP = 20;
const HEADING = 52;
const SCENE_HEADING = 32;
const CAPTION = 84;
const THUMBNAIL = 72;
const NARROWEST_CELL = 320;
const WIDEST_CELL = 640;
const FLATTEST_CELL = 0.2;
const TALLEST_CELL = 2;
const ERROR_LINE = 44;

export const byScene = (cells: readonly Cell[]): [string, Cell[]][] => groups(cells, ({ record }) => record.scene);

function drawCell(figure: Figure, { record, picture, measurement }: Cell, area: Area): void {
  if (picture) {
    const scale = Math.min(area.width / picture.width, area.height / picture.height);
    figure.picture(picture.png, { ...area, width: picture.width * scale, height: picture.height * scale });
  } else {
    figure.box(area, COLORS.shade);
    const lines =
      `Failed: ${record.error}`.match(new RegExp(`.{1,${ERROR_LINE}}(?=\\s|$)|\\S{${ERROR_LINE}}`, 'gu')) ?? [];
    for (const [row, line] of lines.slice(0, Math.floor(area.height / 18) - 1).entries()) {
      figure.text(line.trim(), [area.x + 12, area.y + 24 + 18 * row], {
        size: 12,
        color: COLORS.alarm,
        width: area.width - 24,
      });
    }
  }
  const top = area.y + area.height + 6;
  const width = area.width - THUMBNAIL - 8;
  figure.text(record.label, [area.x, top + 17], { size: 15, width });
  if (!measurement) return;
  if (measurement.spectrum) {
    figure.picture(measurement.spectrum, {
      x: area.x + area.width - THUMBNAIL,
      y: top,
      width: THUMBNAIL,
      height: THUMBNAIL,
    });
  }
  const shown = (name: string, isShare = false): string => formatValue(figureOf(record, name), isShare);
  const lines = [
    `splotches ${shown('lowLeak', true)}, uneven contrast ${shown('contrastSpread')}`,
    `seams at edges ${shown('edgeJump')}, worms on bumps ${shown('roughening')}`,
    `${shown('nanoseconds')} ns a sample, ${shown('relativeCost')}× improved`,
  ];
  for (const [row, line] of lines.entries())
    figure.text(line, [area.x, top + 36 + 16 * row], { size: 12, color: COLORS.faint, width });
}

export function drawContactSheet(cells: readonly Cell[], subtitle: string): Promise<Buffer> {
  const scenes = byScene(cells);
  const most = Math.max(...scenes.map(([, group]) => group.length));
  const columns = most <= 3 ? most : Math.ceil(Math.sqrt(most));
  const width = Math.min(WIDEST_CELL, Math.max(NARROWEST_CELL, ...cells.map(({ picture }) => picture?.width ?? 0)));
  const heights = scenes.map(([, group]) => {
    const { picture } = group.find((cell) => cell.picture) ?? {};
    return Math.round(
      width * Math.min(TALLEST_CELL, Math.max(FLATTEST_CELL, picture ? picture.height / picture.width : 9 / 16)),
    );
  });
  const groupHeights = scenes.map(
    ([, group], i) => SCENE_HEADING + Math.ceil(group.length / columns) * (heights[i] + CAPTION + GAP / 2),
  );
  const figure = new Figure(2 * MARGIN + columns * (width + GAP) - GAP, HEADING + sum(groupHeights));
  figure.text(subtitle, [MARGIN, 34], { color: COLORS.faint, width: figure.width - 2 * MARGIN });
  let top = HEADING;
  for (const [i, [scene, group]] of scenes.entries()) {
    figure.text(scene, [MARGIN, top + 18], { size: 18, width: figure.width - 2 * MARGIN });
    for (const [index, cell] of group.entries()) {
      const x = MARGIN + (index % columns) * (width + GAP);
      const y = top + SCENE_HEADING + Math.floor(index / columns) * (heights[i] + CAPTION + GAP / 2);
      drawCell(figure, cell, { x, y, width, height: heights[i] });
    }
    top += groupHeights[i];
  }
  return figure.toPng();
}

/** Charts the radial power spectra of several noises. There can be as many as `SERIES` has colours. */
export function drawRadialPowers(measured: readonly (readonly [string, Measurement])[]): Promise<Buffer> {
  const figure = new Figure(1000, 430);
  const chart = new Chart(
    figure,
    { x: 70, y: 34, width: 620, height: 340 },
    {
      title: 'Radial power: a narrow peak is band-limited',
      x: { label: 'frequency, over the median', range: [0, MEDIANS_PLOTTED] },
      y: { label: 'share of power per unit of frequency', range: [1e-3, 10], isLogarithmic: true },
    },
  );
  for (const [i, [, { radialPower }]] of measured.entries()) chart.curve(radialPower, SERIES[i]);
  chart.legend(
    measured.map(([label], i) => [label, SERIES[i]]),
    [710, 34],
    280,
  );
  return figure.toPng();
}
