/**
 * Makes any pattern tile. Near each edge the pattern gives way to its own continuation past the opposite edge, along the path
 * where the two differ least: "Image Quilting for Texture Synthesis and Transfer", by Efros and Freeman.
 */

import type { Work } from '../../support/work.js';
import type { Drawing, Layers, Region } from './slice.js';

/** The path is looked for in this share of the side, and the two are blended over this share of that. */
const OVERLAP = 1 / 4;
const FEATHER = 1 / 12;
/** The pixels that are drawn for each one of the tile. */
export const WORK_OF_QUILTING = (1 + OVERLAP) ** 2;

/** For each of `length` steps, the place across a band of the cheapest connected path. With `end`, it starts and ends there. */
function cheapestPath(
  costAt: (step: number, place: number) => number,
  length: number,
  places: number,
  end?: number,
): Int32Array {
  const moves = new Int8Array(length * places);
  let totals = new Float64Array(places).map((_, place) => (end === undefined || place === end ? 0 : Infinity));
  for (let step = 0; step < length; step++) {
    const before = totals;
    totals = before.map((_, place) => {
      let move = 0;
      if (before[place - 1] < before[place]) move = -1;
      if (before[place + 1] < before[place + move]) move = 1;
      moves[step * places + place] = move;
      return before[place + move] + costAt(step, place);
    });
  }
  const path = new Int32Array(length);
  for (
    let step = length - 1, place = end ?? totals.indexOf(totals.reduce((a, b) => Math.min(a, b)));
    step >= 0;
    step--
  ) {
    path[step] = place;
    place += moves[step * places + place];
  }
  return path;
}

/** The band along one edge. A path keeps `feather` pixels inside it, so that the blend is over by its ends. */
function bandFor(side: number): { size: number; feather: number; places: number } {
  const size = Math.ceil(side * OVERLAP);
  const feather = Math.floor(size * FEATHER);
  return { size, feather, places: size - 2 * feather };
}

/** The first `count` pixels of one row of a picture of this size. */
const rowIn = (layers: Layers, { width, height }: Region, row: number, count = width): Layers =>
  layers.map((values) => {
    const channels = values.length / (width * height);
    return values.subarray(channels * row * width, channels * (row * width + count));
  });

/** `weights` say how much a difference in each layer shows. */
export function* quilt(draw: Drawing, tile: Region, weights: readonly number[]): Work<Layers> {
  const { width, height } = tile;
  const [across, down] = [width, height].map(bandFor);
  const below = { ...tile, top: height, height: down.size };
  const beside = { left: width, top: 0, width: across.size, height: height + down.size };
  const [own, lower, further] = [yield* draw(tile), yield* draw(below), yield* draw(beside)];
  const rowAt = (row: number, count?: number): Layers =>
    row < height ? rowIn(own, tile, row, count) : rowIn(lower, below, row - height, count);

  function differences(first: Layers, second: Layers, count: number): Float32Array {
    const totals = new Float32Array(count);
    for (const [layer, values] of first.entries()) {
      const [other, channels] = [second[layer], values.length / count];
      for (let i = 0; i < values.length; i++)
        totals[(i / channels) | 0] += weights[layer] * (values[i] - other[i]) ** 2;
    }
    return totals;
  }
  /** Mixes `beyond` into `layers`, wholly where `distanceAt` a pixel is well before the path. */
  function blend(
    layers: Layers,
    beyond: Layers,
    count: number,
    feather: number,
    distanceAt: (pixel: number) => number,
  ): void {
    for (const [layer, values] of layers.entries()) {
      const [other, channels] = [beyond[layer], values.length / count];
      for (let pixel = 0; pixel < count; pixel++) {
        const share = Math.min(1, 0.5 - (distanceAt(pixel) - feather - 0.5) / (2 * feather + 1));
        for (let i = channels * pixel; share > 0 && i < channels * (pixel + 1); i++)
          values[i] += share * (other[i] - values[i]);
      }
    }
  }

  const sideCosts = Array.from({ length: beside.height }, (_, row) =>
    differences(rowAt(row, across.size), rowIn(further, beside, row), across.size),
  );
  const sidePath = cheapestPath((row, place) => sideCosts[row][place + across.feather], beside.height, across.places);
  for (let row = 0; row < beside.height; row++)
    blend(
      rowAt(row, across.size),
      rowIn(further, beside, row),
      across.size,
      across.feather,
      (column) => column - sidePath[row],
    );
  yield;

  const topCosts = Array.from({ length: down.size }, (_, row) => differences(rowAt(row), rowAt(row + height), width));
  // This path must meet itself round the tile.
  const pathTo = (end?: number): Int32Array =>
    cheapestPath((column, place) => topCosts[place + down.feather][column], width, down.places, end);
  const topPath = pathTo(pathTo()[0]);
  for (let row = 0; row < down.size; row++)
    blend(rowAt(row), rowAt(row + height), width, down.feather, (column) => row - topPath[column]);
  return own;
}
