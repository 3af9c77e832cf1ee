/**
 * One surflet, as the plane cuts it. Its point is off the plane and its gradient leans out of it, as most are. A solid
 * surflet's two lobes then no longer cancel, which is the leak that projection mends.
 */

import { sampleSlice } from '../../export/texture/slice.js';
import { dot, float } from '../../field/algebra.js';
import { Vector } from '../../field/vector.js';
import { rasterOf, SIGNED } from '../../lab/figure/raster.js';
import { kernelFor } from '../../noise/parts/kernels.js';
import type { View } from './view.js';

const CELLS = 4;
const SIDE = 256;
/** How far the lattice point is off the plane, in cells. */
const DEPTH = 0.3;
/** The gradient's component along the normal. */
const LEAN = 0.6;
/** How much lighter the lines between cells are. */
const GRID_LEVELS = 14;

export const surflet: View = function* (specimen, attitude) {
  const { family, preset, dimensions, gradients } = specimen.recipe;
  if (family !== 'surflets') return { excuse: `${preset} is not a sum of surflets.` };
  const normal = specimen.normalFor(attitude);
  const plane = specimen.planeAround(
    normal.map((part) => part * DEPTH),
    CELLS,
    attitude,
  );
  const position = Vector.input();
  const offset = [...position.parts, float(0)].slice(0, dimensions);
  const { ramp, weight } = kernelFor(specimen.recipe).at(offset, Vector.of(normal), false);
  const gradient = [...Vector.of(normal).times(LEAN).plus(Vector.of(plane.across)).parts, float(0)];
  const field = gradients === 'value' ? weight : weight.times(dot(ramp, gradient));
  const spacing = CELLS / SIDE;
  const values = yield* sampleSlice({ ...plane, width: SIDE, height: SIDE, spacing: [spacing, spacing] }, position, [
    field,
  ]);
  const peak = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const picture = rasterOf(SIDE, SIDE, SIGNED, (x, y) => 0.5 + values[y * SIDE + x] / (2 * peak));
  const isOnGrid = (pixel: number): boolean =>
    [pixel % SIDE, Math.floor(pixel / SIDE)].some((place) => place > 0 && place % (SIDE / CELLS) === 0);
  const bytes = picture.bytes.map((level, i) =>
    Math.min(255, level + GRID_LEVELS * Number(isOnGrid(Math.floor(i / 3)))),
  );
  return { picture: { ...picture, bytes } };
};
