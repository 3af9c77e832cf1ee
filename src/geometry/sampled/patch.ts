/**
 * The terms of a field that are smooth at the size of a cell, as a quadratic along each axis through 3 × 3 × 3 nodes. A probe
 * then works out only the other, *live* terms, which are the finest octaves, or none. A node is one byte, above the cell's plane.
 */

import type { Field, Integer } from '../../field/algebra.js';
import { complement, integer, sum } from '../../field/algebra.js';
import { LANES, WORD_BYTES } from '../../field/kernel/lanes.js';
import type { Values } from '../../field/kernel/signature.js';
import type { Vector } from '../../field/vector.js';
import type { Cell } from './cell.js';

/** The nodes, in rows of four lanes. Each vector holds four rows, at a byte of each lane's word. */
export const NODE_KINDS = { firstRows: 'integer', lastRows: 'integer' } as const;
export const NODE_WORDS = 2 * LANES;
export const LARGEST_NODE = 127;
const BYTE_BITS = 8;
const TOP_SHIFT = (WORD_BYTES - 1) * BYTE_BITS;

/** Nodes reach this many of the cell's `roughnessOf` from its plane. */
const NODE_REACH = 2.5;
const LEAST_ROUGHNESS = 0.005;

/** How far a cell's samples are off its plane. It is not 0 even on a flat face, where they differ only by rounding. */
export const roughnessOf = ({ slope, residual }: Pick<Cell, 'slope' | 'residual'>, size: Vector): Field =>
  residual.plus(slope.times(size).length().times(LEAST_ROUGHNESS));

export const quantumOf = (roughness: Field): Field => roughness.times(NODE_REACH / LARGEST_NODE);

/** `rows` are whole numbers of quanta. */
export function packed(rows: readonly Field[]): Values<typeof NODE_KINDS> {
  const [firstRows, lastRows] = [0, WORD_BYTES].map((first) =>
    rows.slice(first, first + WORD_BYTES).reduce(
      (word, row, byte) =>
        word.or(
          row
            .toInteger()
            .and(0xff)
            .shiftLeft(byte * BYTE_BITS),
        ),
      integer(0),
    ),
  );
  return { firstRows, lastRows };
}

/** The value at `offset` from the centre, in half sides. Nodes are numbered along the first of `axes` first. */
export function interpolated(
  nodeAt: (node: number) => Field,
  offset: Vector,
  axes: readonly number[],
  first = 0,
): Field {
  if (axes.length === 0) return nodeAt(first);
  const inner = axes.slice(0, -1);
  const along = offset.parts[axes[inner.length]];
  const half = along.times(0.5);
  const weights = [half.times(along).minus(half), complement(along.squared()), half.times(along).plus(half)];
  return sum(
    weights.map((weight, i) => interpolated(nodeAt, offset, inner, first + i * 3 ** inner.length).times(weight)),
  );
}

/** The patch of each lane's cell, in quanta. `words` are the lanes of `NODE_KINDS`, one to a vector. */
export function patchAt(words: readonly Integer[], offset: Vector, axes: readonly number[]): Field {
  const nodeAt = (node: number): Field => {
    const row = Math.floor(node / LANES);
    const word = words[(node % LANES) + LANES * Math.floor(row / WORD_BYTES)];
    return word
      .shiftLeft(TOP_SHIFT - (row % WORD_BYTES) * BYTE_BITS)
      .and(0xff << TOP_SHIFT)
      .toFloat();
  };
  return interpolated(nodeAt, offset, axes).times(2 ** -TOP_SHIFT);
}
