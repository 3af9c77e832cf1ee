/**
 * Finds the bright spots of a sky expression, by evaluating it on a grid. Only what stands above the sky's mean is
 * sampled, and scattered rays find the rest: "MIS Compensation", Karlík, Šik, Vévoda, Skřivan and Křivánek.
 */
import type { Batch } from '../../../field/backend/wasm/batch.js';
import type { Work } from '../../../support/work.js';

export const GRID = { columns: 128, rows: 64, parts: 32 } as const;
const CELLS = GRID.columns * GRID.rows;
/** The survey's points along a cell's side. They are 0.35° apart, so the real sun cannot slip between them. */
const SURVEY_POINTS = 8;
const MOST_REFINED = 192;
/** A cell is refined, with those around it, if a point in it is this many times the sky's mean. */
export const PEAK = 8;
/** The peaks are worth a shadow ray if they have this share of the sky's light. */
const LEAST_PEAK_SHARE = 0.02;
/** A part has at least this share of the weight of each one beside it, because a peak's rim may reach into it. */
const SPILL = 0.25;

export interface Peaks {
  /** The weight of each cell, row by row. */
  readonly cells: Float64Array;
  /** For each cell, its row in `parts`. Row 0 is even. */
  readonly rowOfCell: Int32Array;
  /** The weights of the parts of each refined cell. */
  readonly parts: Float64Array;
}

const sineAt = (down: number): number => Math.sin(Math.PI * down);

/** The brightness at `side` × `side` points over a cell, which has `margin` more points on each side. */
function sampler(brightness: Batch, side: number, margin: number): (cell: number) => Float32Array {
  const width = side + 2 * margin;
  const places = new Float32Array(2 * width * width);
  const values = new Float32Array(width * width);
  return (cell) => {
    const column = cell % GRID.columns;
    const row = Math.floor(cell / GRID.columns);
    for (let y = 0, i = 0; y < width; y++) {
      for (let x = 0; x < width; x++) {
        places[i++] = (column + (x - margin + 0.5) / side) / GRID.columns;
        places[i++] = (row + (y - margin + 0.5) / side) / GRID.rows;
      }
    }
    brightness(values, [places]);
    return values;
  };
}

function neighborsOf(cell: number): number[] {
  const row = Math.floor(cell / GRID.columns);
  const rows = [row, row - 1, row + 1].filter((other) => other >= 0 && other < GRID.rows);
  return rows.flatMap((other) =>
    [0, -1, 1].map((step) => other * GRID.columns + ((cell + step + GRID.columns) % GRID.columns)),
  );
}

/** Fills `parts` with their weights, and returns the cell's. `values` has a margin of one point. */
function weighParts(values: Float32Array, cell: number, mean: number, parts: Float64Array): number {
  const width = GRID.parts + 2;
  let total = 0;
  for (let part = 0; part < parts.length; part++) {
    const y = Math.floor(part / GRID.parts);
    const middle = (y + 1) * width + (part % GRID.parts) + 1;
    let beside = 0;
    for (let i = 0; i < 9; i++)
      beside = Math.max(beside, values[middle + (Math.floor(i / 3) - 1) * width + (i % 3) - 1]);
    const down = (Math.floor(cell / GRID.columns) + (y + 0.5) / GRID.parts) / GRID.rows;
    parts[part] = Math.max(0, values[middle] - mean, SPILL * (beside - mean)) * sineAt(down);
    total += parts[part];
  }
  return total / parts.length;
}

/** `brightness` takes places, and is finite and not negative. An even sky has no peaks. */
export function* findPeaks(brightness: Batch): Work<Peaks | undefined> {
  const survey = sampler(brightness, SURVEY_POINTS, 0);
  const areaOf = (cell: number): number => sineAt((Math.floor(cell / GRID.columns) + 0.5) / GRID.rows);
  const means = new Float64Array(CELLS);
  const greatest = new Float64Array(CELLS);
  for (let cell = 0; cell < CELLS; cell++) {
    const values = survey(cell);
    for (let i = 0; i < values.length; i++) {
      means[cell] += values[i] / values.length;
      if (values[i] > greatest[cell]) greatest[cell] = values[i];
    }
    if (cell % GRID.columns === 0) yield;
  }
  const power = means.reduce((sum, value, cell) => sum + value * areaOf(cell), 0);
  const mean = power / means.reduce((sum, _, cell) => sum + areaOf(cell), 0);
  const peaked = [...means.keys()].filter((cell) => greatest[cell] > PEAK * mean);
  const peakPower = peaked.reduce((sum, cell) => sum + means[cell] * areaOf(cell), 0);
  if (!(peakPower > LEAST_PEAK_SHARE * power)) return undefined;

  const cells = means.map((value, cell) => Math.max(0, value - mean) * areaOf(cell));
  const rowOfCell = new Int32Array(CELLS);
  // An even cell gains nothing from parts, however bright it is.
  const unevenness = (cell: number): number =>
    greatest[cell] - Math.min(...neighborsOf(cell).map((other) => means[other]));
  const ranked = peaked.map((cell) => ({ cell, rank: unevenness(cell) })).sort((a, b) => b.rank - a.rank);
  const around = [...new Set(ranked.flatMap(({ cell }) => neighborsOf(cell)))];
  // The cells at a pole are all beside one another, and a peak there needs every one of them.
  const refined = around.slice(0, MOST_REFINED + 2 * GRID.columns);
  for (const cell of around.slice(refined.length)) {
    const beside = Math.max(...neighborsOf(cell).map((other) => means[other]));
    cells[cell] = Math.max(cells[cell], SPILL * (beside - mean) * areaOf(cell));
  }
  const size = GRID.parts ** 2;
  const parts = new Float64Array((refined.length + 1) * size);
  const closely = sampler(brightness, GRID.parts, 1);
  for (const [i, cell] of refined.entries()) {
    rowOfCell[cell] = i + 1;
    cells[cell] = weighParts(closely(cell), cell, mean, parts.subarray((i + 1) * size, (i + 2) * size));
    yield;
  }
  return cells.some((weight) => weight > 0) ? { cells, rowOfCell, parts } : undefined;
}
