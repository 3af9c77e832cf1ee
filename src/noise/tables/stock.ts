/** The tables that recipes ask for by name, made from the seed. */
import { type Shape, sizeOf, strideOf } from '../../support/grid.js';
import { recent } from '../../support/recent.js';
import { finish } from '../../support/work.js';
import { gaussian, randomStream, type Seed } from '../random.js';
import { removeLowBand } from './bands.js';
import { Projections, randomValues } from './projections.js';
import { interleave } from './table.js';

/** A table's side for each number of dimensions. */
const SIDES = [4096, 256, 64, 16];
const SHORTEST_SIDE = 4;
/** This many rounds take the low band down by three orders of magnitude, and more would only delay the first sample. */
const ROUNDS = 6;
/** Room for four of the largest tables, which are the gradients of three dimensions. */
const MOST_KEPT_NUMBERS = 4 * 3 * SIDES[2] ** 3;

/** A table that fits a period wraps without a seam in its statistics. Any other is cut where the period ends. */
export const stockSides = (dimensions: number, period?: readonly number[]): Shape =>
  Array.from({ length: dimensions }, (_, axis) => {
    const usual = SIDES[dimensions - 1];
    const wanted = period?.[axis] ?? 0;
    return wanted % 2 === 0 && wanted >= SHORTEST_SIDE && wanted < usual ? wanted : usual;
  });

function stabilized(sides: Shape, seed: Seed, component: number): Float64Array {
  const values = randomValues(sides, seed, component);
  const projections = new Projections(sides, { cs: true, ac: true, bl: true });
  for (let round = 0; round < ROUNDS; round++) finish(projections.round(values));
  return values;
}

/** The high band has more variance at some entries than at others, which a copy at an odd offset evens out. */
function wavelet(sides: Shape, seed: Seed, component: number): Float64Array {
  const random = randomStream(seed, `wavelet ${component}`);
  const band = new Float64Array(sizeOf(sides)).map(() => gaussian(random));
  finish(removeLowBand(band, sides));
  const shifted = sides.reduce((values, side, axis) => {
    const stride = strideOf(sides, axis);
    const offset = (side / 2) | 1;
    const step = (place: number): number => ((place + offset) % side) - place;
    return values.map((_, i) => values[i + stride * step(Math.floor(i / stride) % side)]);
  }, band);
  return band.map((value, i) => value + shifted[i]);
}

const MAKERS = { stabilized, wavelet };
export type StockName = keyof typeof MAKERS;
export const STOCK_NAMES = Object.keys(MAKERS) as StockName[];

/**
 * The latest few tables are kept, since a projected noise shares its table with its solid twin, and scenes in a batch
 * with each other.
 */
const kept = recent<Float64Array>(MOST_KEPT_NUMBERS, (values) => values.length);

export const stockTable = (name: StockName, sides: Shape, components: number, seed: Seed): Float64Array =>
  kept(`${name} ${sides} ${components} ${seed}`, () =>
    interleave(Array.from({ length: components }, (_, component) => MAKERS[name](sides, seed, component))),
  );
