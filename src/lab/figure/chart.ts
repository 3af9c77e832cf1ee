/** Labelled axes around an area of a figure, and the data drawn within them. */
import { range, ticks } from 'd3-array';
import { type Area, COLORS, type Figure, type Point } from './figure.js';

export interface Axis {
  readonly label: string;
  readonly range: readonly [number, number];
  readonly isLogarithmic?: boolean;
  /** The values to label. Default: round numbers. */
  readonly ticks?: readonly number[];
}

interface ChartOptions {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  /** Whether a picture fills the area. Grid lines would hide it, so there are then none. */
  readonly isPicture?: boolean;
}

const TICK_COUNT = 5;
const TICK_LENGTH = 4;
const TICK_SIZE = 11;
const CURVE_WIDTH = 1.8;
const LEGEND_ROW = 17;

function fractionAlong({ range: ends, isLogarithmic }: Axis, value: number): number {
  const [low, high, place] = [...ends, value].map((part) =>
    isLogarithmic ? Math.log(Math.max(part, Number.MIN_VALUE)) : part,
  );
  return Math.min(1, Math.max(0, (place - low) / (high - low)));
}

function ticksOf({ range: [low, high], isLogarithmic, ticks: given }: Axis): readonly number[] {
  if (given) return given;
  if (!isLogarithmic) return ticks(low, high, TICK_COUNT);
  return range(Math.ceil(Math.log10(low) - 1e-9), Math.log10(high) + 1e-9).map((power) => 10 ** power);
}

const tickText = (value: number): string =>
  (value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential(0) : `${Number(value.toPrecision(6))}`).replaceAll(
    '-',
    '−',
  );

export class Chart {
  constructor(
    private readonly figure: Figure,
    private readonly area: Area,
    private readonly options: ChartOptions,
  ) {
    const { x, y, width, height } = area;
    const small = { size: TICK_SIZE, color: COLORS.faint };
    const rule = options.isPicture ? COLORS.faint : COLORS.rule;
    // The fraction of the area that a tick's line crosses.
    const reach = options.isPicture ? 0 : 1;
    for (const tick of ticksOf(options.x)) {
      const left = Math.round(this.place([tick, 0])[0]) + 0.5;
      figure.segment([left, y + height * (1 - reach)], [left, y + height + TICK_LENGTH], rule);
      figure.text(tickText(tick), [left, y + height + 17], { ...small, anchor: 0.5 });
    }
    for (const tick of ticksOf(options.y)) {
      const top = Math.round(this.place([0, tick])[1]) + 0.5;
      figure.segment([x - TICK_LENGTH, top], [x + width * reach, top], rule);
      figure.text(tickText(tick), [x - 7, top + 4], { ...small, anchor: 1 });
    }
    figure.box({ x: x - 0.5, y: y - 0.5, width: width + 1, height: height + 1 }, 'none', COLORS.faint);
    figure.text(options.title, [x, y - 10], { size: 14, width });
    figure.text(options.x.label, [x + width / 2, y + height + 35], { size: 12, anchor: 0.5 });
    figure.text(options.y.label, [x - 47, y + height / 2], { size: 12, anchor: 0.5, isUpright: true });
  }

  /** Where a data point lies in the figure. A point beyond the axes is clamped to their edge. */
  place([across, up]: Point): Point {
    const { area, options } = this;
    return [
      area.x + area.width * fractionAlong(options.x, across),
      area.y + area.height * (1 - fractionAlong(options.y, up)),
    ];
  }

  curve(points: readonly Point[], color: string): void {
    const places = points.map((point) => this.place(point));
    this.figure.line(places, color, CURVE_WIDTH);
  }

  /** Fills the rectangle between two data points. */
  fill(from: Point, to: Point, color: string): void {
    const [left, bottom] = this.place(from);
    const [right, top] = this.place(to);
    this.figure.box({ x: left, y: top, width: right - left, height: bottom - top }, color);
  }

  /** Draws a legend of names and colours, downwards from the given corner. */
  legend(entries: readonly (readonly [string, string])[], [x, y]: Point, width: number): void {
    for (const [row, [name, color]] of entries.entries()) {
      const middle = y + LEGEND_ROW * (row + 0.5);
      this.figure.segment([x, middle], [x + 18, middle], color, 2.5);
      this.figure.text(name, [x + 24, middle + 4], { size: 12, width: width - 24 });
    }
  }
}
