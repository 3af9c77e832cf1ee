/** An image of the whole sky in latitude and longitude. Its top is +y, and its middle is −z before any turn. */
import { type Field, float, mix, TINY } from '../../../field/algebra.js';
import { uniform } from '../../../field/kernel/lanes.js';
import type { Vector } from '../../../field/vector.js';
import { HORIZON } from '../../../geometry/world.js';
import type { SamplePoint } from '../../../material/sample-point.js';
import type { Ray } from '../../camera.js';
import { Distributions } from '../distribution.js';
import { LIGHT_DIMENSION, type Light, type LightSample, type Receiver, type Sky } from '../light.js';
import { cellOf, directionAt, pdfTowards, placeOf } from './directions.js';
import type { SkyPixels } from './pixels.js';

export interface SkyImage {
  readonly pixels: SkyPixels;
  readonly intensity: number;
  /** The turn about y, in degrees. */
  readonly rotate: number;
}

/** The sky is sampled by cells of a grid with at most this many on a side. The sun is then three cells wide. */
const MOST_CELLS = 2048;

/** For each cell along one axis, the pixels whose blend reaches into it, each with the length that it covers there. */
function coverage(cells: number, pixels: number): [pixel: number, weight: number][][] {
  const tentBelow = (offset: number): number =>
    offset < 0 ? Math.max(0, 1 + offset) ** 2 / 2 : 1 - Math.max(0, 1 - offset) ** 2 / 2;
  return Array.from({ length: cells }, (_, cell) => {
    const [start, end] = [cell, cell + 1].map((edge) => (edge * pixels) / cells - 0.5);
    return Array.from({ length: Math.ceil(end) - Math.floor(start) + 1 }, (_, i) => {
      const pixel = Math.floor(start) + i;
      return [pixel, tentBelow(end - pixel) - tentBelow(start - pixel)];
    });
  });
}

/** The power in each cell of the image as it is looked up, so that the glow around a sun's pixel is sampled too. */
function powersOf(pixels: SkyPixels, columns: number, rows: number): Float64Array {
  const { width, height } = pixels;
  const across = coverage(columns, width);
  const powers = new Float64Array(columns * rows);
  const line = new Float64Array(width);
  const sums = new Float64Array(width);
  for (const [row, covering] of coverage(rows, height).entries()) {
    line.fill(0);
    for (const [y, weight] of covering) {
      pixels.sumRow(Math.min(height - 1, Math.max(0, y)), sums);
      for (let x = 0; x < width; x++) line[x] += weight * sums[x];
    }
    const area = Math.sin((Math.PI * (row + 0.5)) / rows);
    for (let column = 0; column < columns; column++) {
      for (const [x, weight] of across[column])
        powers[row * columns + column] += area * weight * line[(x + width) % width];
    }
  }
  return powers;
}

/** The sky image is importance sampled by the power in each cell: first a row, and then a cell of that row. */
export class EnvironmentLight implements Light, Sky {
  readonly dimensions: number = LIGHT_DIMENSION.environment + 1;
  private readonly columns: number;
  private readonly rows: number;
  private readonly turn: number;
  private readonly byRow: Distributions;
  private readonly withinRows: Distributions;

  constructor(private readonly image: SkyImage) {
    const { pixels } = image;
    // Cells of a tiny image are split, because a cell's area is taken as even across it.
    const [columns, rows] = [pixels.width, pixels.height].map((side) =>
      Math.max(32, Math.ceil(side / Math.ceil(side / MOST_CELLS))),
    );
    const powers = powersOf(pixels, columns, rows);
    this.columns = columns;
    this.rows = rows;
    this.byRow = Distributions.overRows(powers, columns);
    this.turn = image.rotate / 360;
    this.withinRows = new Distributions(powers, columns);
  }

  radiance({ direction }: Pick<Ray, 'direction'>): Vector {
    return this.colorAt(placeOf(direction, this.turn));
  }

  pdf(direction: Vector): Field {
    const [across, down] = placeOf(direction, this.turn);
    const row = cellOf(down, this.rows);
    const chance = this.byRow.chanceOf(row).times(this.withinRows.chanceOf(cellOf(across, this.columns), row));
    return pdfTowards(direction, chance.times(this.columns * this.rows));
  }

  sample(receiver: Receiver): void {
    receiver.addIfUnshadowed(this.sampleAt(receiver.pointFor(uniform(LIGHT_DIMENSION.environment))));
  }

  private sampleAt([first, second]: SamplePoint): LightSample {
    const row = this.byRow.pick(first);
    const column = this.withinRows.pick(second, row.index);
    const place = [
      column.index.toFloat().plus(column.remainder).over(this.columns),
      row.index.toFloat().plus(row.remainder).over(this.rows),
    ] as const;
    const direction = directionAt(place, this.turn);
    const pdf = pdfTowards(direction, row.chance.times(column.chance).times(this.columns * this.rows));
    return {
      direction,
      distance: float(HORIZON),
      irradiance: this.colorAt(place).times(pdf.max(TINY).reciprocal()),
      pdf,
    };
  }

  private colorAt([across, down]: SamplePoint): Vector {
    const { pixels, intensity } = this.image;
    const { width, height } = pixels;
    const x = across.times(width).minus(0.5);
    const y = down.times(height).minus(0.5);
    const pixel = (right: number, below: number): Vector => {
      const column = x.floor().plus(right);
      const wrapped = column.minus(column.over(width).floor().times(width)).clamp(0, width - 1);
      const row = y
        .floor()
        .plus(below)
        .clamp(0, height - 1);
      return pixels.at(row.toInteger().times(width).plus(wrapped.toInteger()));
    };
    const blend = (from: Vector, to: Vector, place: Field): Vector =>
      from.map((part, i) => mix(part, to.parts[i], place.minus(place.floor())));
    return blend(blend(pixel(0, 0), pixel(1, 0), x), blend(pixel(0, 1), pixel(1, 1), x), y).times(intensity);
  }
}
