/** One examination as a page of labelled charts. */
import { Chart } from '../../figure/chart.js';
import { type Area, COLORS, Figure, type Point, SERIES } from '../../figure/figure.js';
import { HEAT, rasterOf } from '../../figure/raster.js';
import type { Examination } from '../examine.js';
import { formatValue, MEASURES, measureIn } from '../measures.js';
import {
  DECIBELS_SHOWN,
  DEVIATIONS_SHOWN,
  frequencyReach,
  radialCurve,
  slicePicture,
  spectrumPicture,
} from './rasters.js';

const PANEL = 340;
const LEFT = 76;
const TOP = 112;
const COLUMN = 440;
const ROW = 430;
/** The most samples that a side of the slice shows. With more, the cells would be too fine to see. */
const SLICE_SAMPLES = 170;
const LINE_SAMPLES = 256;
const HISTOGRAM_BINS = 64;
const LEAK_COLOR = '#d55e0026';
const [MAIN, SECOND] = SERIES;

type Panel = (figure: Figure, area: Area, examination: Examination) => void;

function absent(figure: Figure, area: Area, title: string, reason = ''): void {
  figure.box(area, COLORS.shade);
  figure.text(title, [area.x, area.y - 10], { size: 14 });
  figure.text(`n/a: ${reason}`, [area.x + area.width / 2, area.y + area.height / 2], {
    size: 11,
    anchor: 0.5,
    width: area.width - 10,
  });
}

function valueRange({ analysis: { metrics } }: Examination): [number, number] {
  const margin = (metrics.max - metrics.min) / 20 || 0.5;
  return [metrics.min - margin, metrics.max + margin];
}

const slice: Panel = (figure, area, examination) => {
  const { grids, analysis } = examination;
  const [samples] = grids;
  const label = `${analysis.frequencyUnit.replace('cycles per ', '')}s`;
  if (Math.min(samples.width, samples.height) === 1) {
    const points = Array.from(
      samples.values.subarray(0, LINE_SAMPLES),
      (value, i): Point => [i * samples.spacing, value],
    );
    const x = { label, range: [0, points.length * samples.spacing] } as const;
    new Chart(figure, area, {
      title: 'The start of the line',
      x,
      y: { label: 'value', range: valueRange(examination) },
    }).curve(points, MAIN);
    return;
  }
  const picture = slicePicture(
    samples,
    analysis.metrics,
    Math.min(samples.width, samples.height, label === 'pixels' ? 3 * PANEL : SLICE_SAMPLES),
  );
  const axis = { label, range: [0, picture.width * samples.spacing] } as const;
  const part =
    picture.width < Math.max(samples.width, samples.height) ? 'A corner' : analysis.surface ? 'One patch' : 'The slice';
  figure.picture(picture, area);
  new Chart(figure, area, {
    title: `${part}, grey within ±${DEVIATIONS_SHOWN} deviations`,
    x: axis,
    y: axis,
    isPicture: true,
  });
};

const spectrumPanel: Panel = (figure, area, { spectrum, analysis }) => {
  const title = 'Power spectrum';
  if (!spectrum) return absent(figure, area, title, analysis.notApplicable.lowLeak);
  const reach = frequencyReach(spectrum, analysis.metrics);
  const axis = { label: analysis.frequencyUnit, range: [-reach, reach] } as const;
  figure.picture(spectrumPicture(spectrum, reach), area);
  new Chart(figure, area, { title, x: axis, y: axis, isPicture: true });
  const scale = { x: area.x + area.width - 130, y: area.y - 19, width: 90, height: 9 };
  figure.picture(
    rasterOf(scale.width, 1, HEAT, (x) => x / (scale.width - 1)),
    scale,
  );
  figure.text(`−${DECIBELS_SHOWN}`, [scale.x - 4, area.y - 10], { size: 11, anchor: 1, color: COLORS.faint });
  figure.text('0 dB', [scale.x + scale.width + 4, area.y - 10], { size: 11, color: COLORS.faint });
};

const radialPanel: Panel = (figure, area, { spectrum, analysis }) => {
  const title = 'Radial power, with the leaks shaded';
  if (!spectrum) return absent(figure, area, title, analysis.notApplicable.lowLeak);
  const reach = frequencyReach(spectrum, analysis.metrics);
  const median = analysis.metrics.medianFrequency as number;
  const points = radialCurve(spectrum, reach);
  const top = 10 ** Math.ceil(Math.log10(Math.max(...points.map(([, density]) => density), 1e-9)));
  const y = { label: 'share of power per unit of frequency', range: [top / 1e4, top], isLogarithmic: true } as const;
  const chart = new Chart(figure, area, { title, x: { label: analysis.frequencyUnit, range: [0, reach] }, y });
  chart.fill([0, 0], [median / 2, top], LEAK_COLOR);
  chart.fill([2 * median, 0], [reach, top], LEAK_COLOR);
  figure.segment(chart.place([median, 0]), chart.place([median, top]), COLORS.faint);
  chart.curve(points, MAIN);
};

const directionsPanel: Panel = (figure, area, { directions, analysis }) => {
  const title = 'Anisotropy';
  if (!directions) return absent(figure, area, title, analysis.notApplicable.anisotropy);
  const { sectors } = directions;
  const chart = new Chart(figure, area, {
    title,
    x: { label: 'direction of the waves, in degrees', range: [0, 180], ticks: [0, 45, 90, 135, 180] },
    y: { label: 'power, over an even spread', range: [0, Math.max(2, 1.05 * Math.max(...sectors))] },
  });
  chart.curve(
    [...sectors, sectors[0]].map((power, i) => [(180 * i) / sectors.length, power]),
    MAIN,
  );
};

const histogram: Panel = (figure, area, examination) => {
  const { mean, deviation } = examination.analysis.metrics;
  const range = valueRange(examination);
  const counts = new Float64Array(HISTOGRAM_BINS);
  const width = (range[1] - range[0]) / HISTOGRAM_BINS;
  for (const { values } of examination.grids)
    for (const value of values) counts[Math.floor((value - range[0]) / width)]++;
  const total = counts.reduce((sum, count) => sum + count) * width;
  const y = { label: 'probability density', range: [0, (1.15 * Math.max(...counts)) / total] } as const;
  const chart = new Chart(figure, area, { title: 'Histogram, and the normal curve', x: { label: 'value', range }, y });
  for (const [bin, count] of counts.entries())
    chart.fill([range[0] + bin * width, 0], [range[0] + (bin + 1) * width, count / total], `${MAIN}b0`);
  const bell = (value: number): Point => [
    value,
    Math.exp(-(((value - mean) / deviation) ** 2) / 2) / (deviation * Math.sqrt(2 * Math.PI)),
  ];
  if (deviation > 0)
    chart.curve(
      Array.from(counts, (_, bin) => bell(range[0] + (bin + 0.5) * width)),
      SECOND,
    );
};

const curvaturePanel: Panel = (figure, area, { analysis }) => {
  const steps = analysis.surface?.curvature ?? [];
  const radii = steps.map(({ radius }) => radius);
  const chart = new Chart(figure, area, {
    title: 'Low leak on whole spheres',
    x: {
      label: 'radius, in cells',
      range: [Math.min(...radii), Math.max(...radii)],
      isLogarithmic: true,
      ticks: radii,
    },
    y: { label: 'lowLeak, in percent', range: [0.1, 100], isLogarithmic: true },
  });
  chart.curve(
    steps.map(({ radius, lowLeak }) => [radius, 100 * lowLeak]),
    MAIN,
  );
};

const figures: Panel = (figure, { x, y, width, height }, { analysis }) => {
  const rows = MEASURES.filter(({ name }) => measureIn(analysis.metrics, name) !== undefined);
  figure.text('Measures', [x, y - 10], { size: 14 });
  for (const [row, { name, isShare }] of rows.entries()) {
    const baseline = y + 14 + (row * (height + 24)) / Math.max(rows.length, 16);
    figure.text(name, [x, baseline], { size: 12, color: COLORS.faint });
    figure.text(formatValue(measureIn(analysis.metrics, name), isShare), [x + width, baseline], {
      size: 12,
      anchor: 1,
    });
  }
};

export function drawSheet(name: string, examination: Examination): Promise<Buffer> {
  const hasCurvature = Boolean(examination.analysis.surface?.curvature.length);
  const panels = [
    slice,
    spectrumPanel,
    radialPanel,
    directionsPanel,
    histogram,
    ...(hasCurvature ? [curvaturePanel] : []),
    figures,
  ];
  const columns = Math.ceil(panels.length / 2);
  const figure = new Figure(columns * COLUMN + 10, TOP + 2 * ROW - 30);
  figure.text(name, [LEFT, 40], { size: 22, width: figure.width - 2 * LEFT });
  figure.text(examination.analysis.sampled, [LEFT, 64], { color: COLORS.faint });
  for (const [i, panel] of panels.entries()) {
    panel(
      figure,
      { x: LEFT + (i % columns) * COLUMN, y: TOP + Math.floor(i / columns) * ROW, width: PANEL, height: PANEL },
      examination,
    );
  }
  return figure.toPng();
}
