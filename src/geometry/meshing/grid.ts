/** The grid on which a solid is meshed. */
import { alignUp } from '../../field/kernel/arena.js';
import type { Triple } from '../../field/vector.js';
import { triple } from '../../support/schemas.js';
import { type Box, halfSizeOf } from '../box.js';

/** Point (i, j, k) is at `low` + (i, j, k) × `spacing`, and has the number (i, j, k) · `strides`. */
export interface Grid {
  readonly low: Triple;
  readonly spacing: Triple;
  readonly counts: Triple;
  readonly strides: Triple;
}

/** Points are sampled in cubic blocks with this many along each side, so each stride is a whole number of blocks. */
export const BLOCK_SIDE = 16;
/** A point is a byte, which is 1 if it is inside. This is a word of four such. */
export const ALL_INSIDE = 0x01010101;
/** The grid reaches this many cells past its box. It is no round number, so that flat faces miss the points. */
const MARGIN = 1.37;
/** A thin box still gets this share of the cells that a cube would have along each side. */
const LEAST_SHARE = 0.2;

/** A grid round `box`, with about `side` cubed cells. */
export function gridAround(box: Box, side: number): Grid {
  const size = halfSizeOf(box).map((half) => 2 * half);
  const cellsFor = (cell: number): Triple =>
    triple((axis) => Math.ceil(Math.max(side * LEAST_SHARE, size[axis] / cell)));
  let cell = Math.cbrt(size[0] * size[1] * size[2]) / side;
  while (cellsFor(cell).reduce((product, count) => product * count) > 1.1 * side ** 3) cell *= 1.05;
  const cells = cellsFor(cell);
  const spacing = triple((axis) => size[axis] / cells[axis]);
  const counts = triple((axis) => cells[axis] + Math.ceil(2 * MARGIN) + 1);
  const low = triple((axis) => box.low[axis] - MARGIN * spacing[axis]);
  const [columns, rows] = counts.map((count) => alignUp(count, BLOCK_SIDE));
  return { low, spacing, counts, strides: [1, columns, columns * rows] };
}

/** The count of points, with those that only fill a block out. */
export const lengthOf = ({ counts, strides }: Grid): number => strides[2] * alignUp(counts[2], BLOCK_SIDE);

export const indexOf = ({ strides }: Grid, point: number, axis: number): number =>
  Math.floor((axis < 2 ? point % strides[axis + 1] : point) / strides[axis]);

export const coordinateOf = (grid: Grid, point: number, axis: number): number =>
  grid.low[axis] + indexOf(grid, point, axis) * grid.spacing[axis];

/** The edges whose ends differ, in order. An edge's number is three times that of its first point, plus its axis. */
export function crossedEdges({ strides }: Grid, inside: Uint8Array): Uint32Array {
  const edges: number[] = [];
  const perWord = Uint32Array.BYTES_PER_ELEMENT;
  const words = new Uint32Array(inside.buffer, inside.byteOffset, inside.length / perWord);
  const [row, layer] = [strides[1] / perWord, strides[2] / perWord];
  for (let i = 0; i < words.length - layer; i++) {
    const word = words[i];
    const isEven = word === 0 || word === ALL_INSIDE;
    if (isEven && word === words[i + 1] && word === words[i + row] && word === words[i + layer]) continue;
    for (let point = perWord * i; point < perWord * (i + 1); point++)
      for (let axis = 0; axis < 3; axis++)
        if (inside[point] !== inside[point + strides[axis]]) edges.push(3 * point + axis);
  }
  return Uint32Array.from(edges);
}
