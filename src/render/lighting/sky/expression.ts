/** A sky that is a colour or an expression, whose position and normal are both the ray's direction. */

import { type Field, float, type Integer, select, sum, TINY } from '../../../field/algebra.js';
import { compileKernel } from '../../../field/backend/wasm/batch.js';
import { boundsOf } from '../../../field/bounds.js';
import { interval, UNBOUNDED } from '../../../field/interval.js';
import { uniform } from '../../../field/kernel/lanes.js';
import { Program } from '../../../field/kernel/program.js';
import { Signature } from '../../../field/kernel/signature.js';
import { IntegerTable } from '../../../field/table.js';
import { Vector } from '../../../field/vector.js';
import { perpendiculars } from '../../../geometry/basis.js';
import { HORIZON } from '../../../geometry/world.js';
import { bindContext, looseContext, narrowingOf, type ShadingContext } from '../../../material/context.js';
import { isConstant } from '../../../material/material.js';
import type { Work } from '../../../support/work.js';
import type { Ray } from '../../camera.js';
import { Distributions } from '../distribution.js';
import { LIGHT_DIMENSION, type Light, type Receiver, type Sky } from '../light.js';
import { cellOf, directionAt, pdfTowards, placeOf } from './directions.js';
import { findPeaks, GRID, PEAK, type Peaks } from './peaks.js';

const RADIANCE = new Signature({ direction: 'vector', spread: 'float' }, { radiance: 'vector' });
const PLACES = GRID.columns * GRID.rows * GRID.parts ** 2;
/** The footprint with which the sky is searched for peaks, in radians: about one part of a cell. */
const SEARCH_SPREAD = Math.PI / GRID.rows / GRID.parts;
/** The first look at a sky takes this many points each way. */
const GLANCE = 32;

/** The expression. It binds its inputs, so one procedure can call it only once. */
export const evenSky = (color: Vector, inputs: ShadingContext): Sky => ({
  radiance({ direction, spread }) {
    const [first, second] = perpendiculars(direction).map((side) => side.times(spread.abs()));
    const point = { position: direction, normal: direction, footprint: [first, second] as const, view: direction };
    bindContext(inputs, looseContext({ ...point, narrowing: narrowingOf(spread) }), color.parts);
    return color;
  },
});

/** The radiance of `sky` from a procedure of its own, which can be called any number of times. */
export function callable(sky: Sky): Sky['radiance'] {
  const procedure = RADIANCE.define('sky', (ray) => ({ radiance: sky.radiance(ray) }));
  return (ray) => RADIANCE.call(procedure, ray).radiance;
}

/** A sky with bright spots, which are importance sampled: first a row, then a cell of it, then a part of that cell. */
class PeakedSky implements Light, Sky {
  readonly dimensions: number = LIGHT_DIMENSION.environment + 1;
  readonly radiance: Sky['radiance'];
  private readonly byRow: Distributions;
  private readonly withinRows: Distributions;
  private readonly withinCells: Distributions;
  private readonly rowOfCell: IntegerTable;

  constructor(sky: Sky, { cells, parts, rowOfCell }: Peaks) {
    this.radiance = callable(sky);
    this.byRow = Distributions.overRows(cells, GRID.columns);
    this.withinRows = new Distributions(cells, GRID.columns);
    this.withinCells = new Distributions(parts, GRID.parts ** 2);
    this.rowOfCell = new IntegerTable(rowOfCell);
  }

  pdf(direction: Vector): Field {
    const [across, down] = placeOf(direction);
    const x = cellOf(across, GRID.columns * GRID.parts);
    const y = cellOf(down, GRID.rows * GRID.parts);
    const [column, row] = [x, y].map((place) => place.shiftRight(Math.log2(GRID.parts)));
    const part = y
      .and(GRID.parts - 1)
      .times(GRID.parts)
      .plus(x.and(GRID.parts - 1));
    const chance = this.byRow
      .chanceOf(row)
      .times(this.withinRows.chanceOf(column, row))
      .times(this.withinCells.chanceOf(part, this.partsOf(row, column)));
    return pdfTowards(direction, chance.times(PLACES));
  }

  sample(receiver: Receiver): void {
    const [first, second] = receiver.pointFor(uniform(LIGHT_DIMENSION.environment));
    const row = this.byRow.pick(first);
    const column = this.withinRows.pick(second, row.index);
    const part = this.withinCells.pick(row.remainder, this.partsOf(row.index, column.index));
    const shareOf = (cell: Integer, within: Integer, remainder: Field, cells: number): Field =>
      cell
        .times(GRID.parts)
        .plus(within)
        .toFloat()
        .plus(remainder)
        .over(cells * GRID.parts);
    const direction = directionAt([
      shareOf(column.index, part.index.and(GRID.parts - 1), column.remainder, GRID.columns),
      shareOf(row.index, part.index.shiftRight(Math.log2(GRID.parts)), part.remainder, GRID.rows),
    ]);
    const pdf = pdfTowards(direction, row.chance.times(column.chance).times(part.chance).times(PLACES));
    const radiance = this.radiance({ direction, spread: float(SEARCH_SPREAD) });
    const irradiance = Vector.select(radiance.isFinite(), radiance.times(pdf.max(TINY).reciprocal()), Vector.all(0));
    receiver.addIfUnshadowed({ direction, distance: float(HORIZON), irradiance, pdf });
  }

  private partsOf(row: Integer, column: Integer): Integer {
    return this.rowOfCell.at(row.times(GRID.columns).plus(column));
  }
}

/** Bounds on the sum of the sky's channels. An end that is not known is NaN. */
function rangeOf(
  color: Vector,
  { position, normal, footprint, narrowing }: ShadingContext,
): { low: number; high: number } {
  const inputs = new Map([
    ...[...position.parts, ...normal.parts].map((part) => [part, { ...UNBOUNDED, ...interval(-1, 1) }] as const),
    ...[...footprint.flatMap(({ parts }) => parts), narrowing].map((part) => [part, UNBOUNDED] as const),
  ]);
  const { low, high } = boundsOf(sum(color.parts), inputs);
  return { low: low.constant ?? Number.NaN, high: high.constant ?? Number.NaN };
}

/** The sky as a light, if it has peaks. Its bounds, and then a glance at its mean, spare most skies the search. */
export function* peakedSky(color: Vector, inputs: ShadingContext): Work<PeakedSky | undefined> {
  if (isConstant(color)) return undefined;
  const { low, high } = rangeOf(color, inputs);
  if (high <= PEAK * low) return undefined;
  const sky = evenSky(color, inputs);
  const brightness = compileKernel(new Program({ shared: false, isScattered: true }), [2], 1, ([[across, down]]) => {
    const ray: Pick<Ray, 'direction' | 'spread'> = {
      direction: directionAt([across, down]),
      spread: float(SEARCH_SPREAD),
    };
    const total = sum(sky.radiance(ray).parts);
    return [select(total.isFinite(), total.max(0), 0)];
  });
  const glance = new Float32Array(GLANCE ** 2);
  const placeAt = (i: number): number =>
    i % 2 === 0
      ? (((i / 2) % GLANCE) + 0.5) / GLANCE
      : Math.acos(1 - (2 * Math.floor(i / 2 / GLANCE) + 1) / GLANCE) / Math.PI;
  brightness(glance, [new Float32Array(2 * glance.length).map((_, i) => placeAt(i))]);
  if (high <= (PEAK * glance.reduce((total, value) => total + value)) / glance.length) return undefined;
  const peaks = yield* findPeaks(brightness);
  return peaks && new PeakedSky(sky, peaks);
}
