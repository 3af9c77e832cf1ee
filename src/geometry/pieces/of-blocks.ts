/** The pieces of a solid. Each shape in a union is a block, and blocks that overlap are carved as one where they can be. */

import { vec3 } from 'gl-matrix';
import { type Field, float, select } from '../../field/algebra.js';
import type { Triple } from '../../field/vector.js';
import { DisjointSets } from '../../support/disjoint-sets.js';
import { type Box, boxAround, grown, radiusOf } from '../box.js';
import { sweep } from '../bvh/overlap.js';
import { type Transform, worldBounds } from '../transform.js';
import { alignedBox, type Piece, pieceOf, placedBox, sidesOf } from './piece.js';

export interface Block {
  /** Its bounds in its own space, and where that space is. */
  readonly bounds: Box;
  readonly transform: Transform;
  /** Its field, in the space that `transform` leads to. A shape by itself needs none. */
  readonly field?: Field;
  /** Set if it has a material of its own. */
  readonly isDressed?: boolean;
}

/** Blocks touch if they are within this share of their radius. */
const TOUCHING = 1e-4;
/** Grains agree if the cosine between them is over this. */
const AGREEING = 0.8;
/** A bar is this many times as long as it is wide, and a slab this many times as long as it is thick. */
const SLENDERNESS = { bar: 2, slab: 6 };

const boundsOf = ({ bounds, transform }: Block): Box => worldBounds(transform, bounds);

function clustersOf(blocks: readonly Block[]): number[][] {
  const boxes = blocks.map(boundsOf).map((box) => grown(box, TOUCHING * radiusOf(box)));
  const sets = new DisjointSets(blocks.length);
  sweep(boxes, (first, second) => {
    sets.join(first, second);
    return false;
  });
  const { numbers, count } = sets.numbered();
  return Array.from({ length: count }, (_, cluster) => [...blocks.keys()].filter((i) => numbers[i] === cluster));
}

/** Whether `own` would be weak, or show end grain on its face, with the grain of `whole`. */
function needsOwnGrain(own: Piece, whole: Piece, scales: Triple): boolean {
  if (Math.abs(vec3.dot(own.axes[1], whole.axes[1])) > AGREEING) return false;
  const [width, length, thickness] = sidesOf(own, scales);
  const isSlab = length > SLENDERNESS.slab * thickness && 2 * length > sidesOf(whole, scales)[1];
  return isSlab || length > SLENDERNESS.bar * width;
}

/**
 * The piece of each of `blocks`. The choices are made for `first`, which are the same blocks at the start of an animation.
 * A block that is a piece by itself takes its pattern along as it moves.
 */
export function piecesOfBlocks(blocks: readonly Block[], first: readonly Block[], scales: Triple): Piece[] {
  const alone = first.map(({ bounds, transform }, i) => {
    const box = alignedBox(bounds);
    return pieceOf(box, sidesOf(placedBox({ ...box, size: [1, 1, 1] }, transform), scales), i);
  });
  const pieces = alone.map((piece, i) => placedBox(piece, blocks[i].transform));
  for (const cluster of clustersOf(first).filter(({ length }) => length > 1)) {
    const corners = cluster.map((i) => boundsOf(first[i])).flatMap(({ low, high }) => [low, high]);
    const whole = pieceOf(alignedBox(boxAround(corners)), scales, cluster[0]);
    if (!cluster.some((i) => needsOwnGrain(placedBox(alone[i], first[i].transform), whole, scales)))
      for (const i of cluster) pieces[i] = whole;
  }
  return pieces;
}

/** The number of the block that each place is deepest in, or nearest to. */
export function nearestOf(blocks: readonly Block[]): Field {
  const fields = blocks.map(({ field }) => field as Field);
  let [nearest, number] = [fields[0], float(0)];
  for (let i = 1; i < fields.length; i++) {
    number = select(fields[i].lessThan(nearest), i, number);
    nearest = nearest.min(fields[i]);
  }
  return number;
}
