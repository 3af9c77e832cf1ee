/** How a pattern lies in an object: its grain, its turns and offsets, and its size. */
import { complement, type Field, float, select } from '../field/algebra.js';
import { applyMatrix, type Matrix, Vector } from '../field/vector.js';
import { type Transform, UNMOVED } from '../geometry/transform.js';
import { hashOf } from '../noise/hash.js';
import type { ShadingContext } from './context.js';
import { MaterialSpace } from './space.js';
import { chained, IDENTITY, mapInto, moving, pointThrough, type SpaceMap, stretching, turning } from './space-map.js';

/** A pattern that states its unit has its true size under `units`, and is otherwise shrunk on a small object. */
export type Sizing = 'none' | 'shrunk' | 'true';

/** The pattern's axes once it is turned, and how far it is then moved, in object units. */
export interface Move {
  readonly axes?: Matrix;
  readonly offset?: Vector;
}

export interface Cutting {
  /** The direction that the pattern's y runs in. */
  readonly grain?: Vector | 'auto';
  /** The outermost first. */
  readonly moves: readonly Move[];
  readonly sizing: Sizing;
  /** The millimetres in one of the pattern's units. Without it, the pattern has no size of its own. */
  readonly unit?: number;
}

/** A material's space, and the piece at the hit as that space measures it. */
export interface Cut {
  readonly space: MaterialSpace;
  readonly piece: { readonly number: Field; readonly center: Vector; readonly size: Vector };
}

/** A later piece lies up to this many of its widths from the first, and its lengths along the grain. */
const SPREAD = 2;

/** The axes after the least turn that takes y to the line of `grain`. */
function axesAlong(grain: Vector): Matrix {
  const { x, y, z } = grain.normalize().times(select(grain.y.lessThan(0), -1, 1));
  const bend = y.plus(1).reciprocal();
  const shared = x.times(z).times(bend).negate();
  return [
    Vector.of([complement(x.squared().times(bend)), x.negate(), shared]),
    Vector.of([x, y, z]),
    Vector.of([shared, z.negate(), complement(z.squared().times(bend))]),
  ];
}

/** The same map as `mapInto(part)`, read at the hit, so that parts which lie differently share their code. */
function partMap({ stock }: ShadingContext, part: Transform): SpaceMap {
  if (part === UNMOVED) return IDENTITY;
  return {
    ...mapInto(part),
    origin: stock.origin,
    forward: [stock.toOwnX, stock.toOwnY, stock.toOwnZ],
    back: [stock.fromOwnX, stock.fromOwnY, stock.fromOwnZ],
    scale: stock.scale,
  };
}

/** `part` places the material's own space within the object. */
export function cutFor(context: ShadingContext, part: Transform, { grain, moves, sizing, unit }: Cutting): Cut {
  const { stock, piece } = context;
  const isSized = unit !== undefined && sizing !== 'none';
  const isTrue = isSized && sizing === 'true';
  const stretch = isSized ? stretching(stock.meanStretch, isTrue ? stock.stretch : undefined) : IDENTITY;
  const toUnits = isTrue ? stretching(float(1 / unit)) : IDENTITY;
  const stretched = (vector: Vector): Vector => applyMatrix(stretch.forward, vector);
  const turns = moves.map(({ axes }) => (axes ? turning(axes) : IDENTITY));
  const moved = chained(...moves.flatMap(({ offset }, i) => [offset ? moving(stretched(offset)) : IDENTITY, turns[i]]));

  if (grain !== 'auto') {
    const along = grain ? turning(axesAlong(grain)) : IDENTITY;
    const inner = chained(moved, along, toUnits);
    const size = Vector.each((axis) => along.forward[axis].abs().dot(stretched(stock.size)));
    return {
      space: isSized
        ? new MaterialSpace(context, chained(partMap(context, part), stretch), inner)
        : new MaterialSpace(context, IDENTITY, chained(part === UNMOVED ? IDENTITY : mapInto(part), inner)),
      piece: {
        number: float(0),
        center: applyMatrix(inner.forward, stretched(stock.center)),
        size: pointThrough(toUnits, size),
      },
    };
  }

  const edges = [piece.across, piece.along, piece.across.cross(piece.along)].map(stretched);
  const along = edges[1].normalize();
  const across = edges[0].flatten(along).normalize();
  const inPiece = chained(...turns, turning([across, along, across.cross(along)]));
  const size = piece.size.times(Vector.each((axis) => edges[axis].length()));
  const reach = Vector.of([size.x, size.y, size.x]).times(piece.number.min(1).times(SPREAD));
  const shift = Vector.each((axis) => hashOf([piece.number], axis).times(2).minus(1)).times(reach);
  const outer = chained(partMap(context, part), stretch, moving(stretched(piece.center)), inPiece);
  const inner = chained(moving(applyMatrix(inPiece.forward, moved.origin).minus(shift)), toUnits);
  return {
    space: new MaterialSpace(context, outer, inner),
    piece: { number: piece.number, center: pointThrough(toUnits, shift), size: pointThrough(toUnits, size) },
  };
}
