/**
 * Makes any pattern tile. Near each edge the pattern gives way to its own continuation past the opposite edge, along the path
 * where the two differ least: "Image Quilting for Texture Synthesis and Transfer", by Efros and Freeman.
 */
import type { Work } from '../../support/work.js';

/** Gives the `channels` values of `count` pixels of an endless picture, from a column and a row. */
export type Source = (column: number, row: number, count: number) => Float32Array;

export interface Tiling {
  readonly width: number;
  readonly height: number;
  /** How much a difference in each channel shows. */
  readonly weights: readonly number[];
}

/** The path is looked for in this share of the side, and the two are blended over this share of that. */
const OVERLAP = 1 / 4;
const FEATHER = 1 / 12;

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

/** Gives the rows of a picture that tiles. */
export function* tiled(source: Source, { width, height, weights }: Tiling): Work<(row: number) => Float32Array> {
  const channels = weights.length;
  const [across, down] = [width, height].map(bandFor);
  const differences = (first: Float32Array, second: Float32Array): Float32Array =>
    new Float32Array(first.length / channels).map((_, pixel) => {
      let total = 0;
      for (let i = pixel * channels, channel = 0; channel < channels; i++, channel++)
        total += weights[channel] * (first[i] - second[i]) ** 2;
      return total;
    });
  /** Mixes `beyond` into `values`, wholly where `distanceAt` a pixel is well before the path. */
  const blend = (
    values: Float32Array,
    beyond: Float32Array,
    feather: number,
    distanceAt: (pixel: number) => number,
  ): Float32Array => {
    for (let i = 0; i < beyond.length; i++) {
      const share = Math.min(1, Math.max(0, 0.5 - (distanceAt(Math.floor(i / channels)) - 0.5) / (2 * feather + 1)));
      values[i] += share * (beyond[i] - values[i]);
    }
    return values;
  };

  const sideCosts: Float32Array[] = [];
  for (let row = 0; row < height + down.size; row++) {
    sideCosts.push(differences(source(0, row, across.size), source(width, row, across.size)));
    yield;
  }
  const sidePath = cheapestPath(
    (row, place) => sideCosts[row][place + across.feather],
    sideCosts.length,
    across.places,
  );
  const wrapped = (row: number): Float32Array =>
    blend(
      source(0, row, width),
      source(width, row, across.size),
      across.feather,
      (column) => column - sidePath[row] - across.feather,
    );

  const topCosts: Float32Array[] = [];
  for (let row = 0; row < down.size; row++) {
    topCosts.push(differences(wrapped(row), wrapped(row + height)));
    yield;
  }
  // This path must meet itself round the tile.
  const pathTo = (end?: number): Int32Array =>
    cheapestPath((column, place) => topCosts[place + down.feather][column], width, down.places, end);
  const topPath = pathTo(pathTo()[0]);
  return (row) =>
    row < down.size
      ? blend(wrapped(row), wrapped(row + height), down.feather, (column) => row - topPath[column] - down.feather)
      : wrapped(row);
}
