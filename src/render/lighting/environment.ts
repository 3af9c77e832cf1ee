/** An image of the whole sky in latitude and longitude. Its top is +y, and its middle is −z before any turn. */
import { type Field, float, type Integer, mix, TINY } from '../../field/algebra.js';
import { length } from '../../field/compounds/norm.js';
import { uniform } from '../../field/kernel/lanes.js';
import { Vector } from '../../field/vector.js';
import { HORIZON } from '../../geometry/world.js';
import type { Ray } from '../camera.js';
import type { SamplePoint } from '../sampler.js';
import { Distributions } from './distribution.js';
import { LIGHT_DIMENSION, type Light, type LightSample, type Receiver, type Sky } from './light.js';
import type { SkyPixels } from './sky-pixels.js';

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
  private readonly byRow: Distributions;
  private readonly withinRows: Distributions;

  constructor(private readonly image: SkyImage) {
    const { pixels } = image;
    // Cells of a tiny image are split, because a cell's area is taken as even across it.
    const [columns, rows] = [pixels.width, pixels.height].map((side) =>
      Math.max(32, Math.ceil(side / Math.ceil(side / MOST_CELLS))),
    );
    const powers = powersOf(pixels, columns, rows);
    const rowPowers = new Float64Array(rows).map((_, row) =>
      powers.subarray(row * columns, (row + 1) * columns).reduce((sum, power) => sum + power),
    );
    this.columns = columns;
    this.rows = rows;
    this.byRow = new Distributions(rowPowers, rows);
    this.withinRows = new Distributions(powers, columns);
  }

  radiance({ direction }: Ray): Vector {
    return this.colorAt(this.placeOf(direction));
  }

  pdf(direction: Vector): Field {
    const [across, down] = this.placeOf(direction);
    const cell = (share: Field, count: number): Integer =>
      share
        .times(count)
        .clamp(0, count - 1)
        .toInteger();
    const row = cell(down, this.rows);
    return this.pdfOf(
      this.byRow.chanceOf(row).times(this.withinRows.chanceOf(cell(across, this.columns), row)),
      length([direction.x, direction.z]),
    );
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
    const heading = place[0].minus(0.5 + this.image.rotate / 360).times(2 * Math.PI);
    const descent = place[1].times(Math.PI);
    const pdf = this.pdfOf(row.chance.times(column.chance), descent.sin());
    return {
      direction: Vector.of([
        heading.sin().times(descent.sin()),
        descent.cos(),
        heading.cos().times(descent.sin()).negate(),
      ]),
      distance: float(HORIZON),
      irradiance: this.colorAt(place).times(pdf.max(TINY).reciprocal()),
      pdf,
    };
  }

  private pdfOf(chance: Field, sine: Field): Field {
    return chance.times((this.columns * this.rows) / (2 * Math.PI ** 2)).over(sine.max(1e-9));
  }

  /** A direction's place in the image, as shares of its width and height. */
  private placeOf({ x, y, z }: Vector): SamplePoint {
    const across = x
      .atan2(z.negate())
      .over(2 * Math.PI)
      .plus(0.5 + this.image.rotate / 360);
    return [across.minus(across.floor()), length([x, z]).atan2(y).over(Math.PI)];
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
