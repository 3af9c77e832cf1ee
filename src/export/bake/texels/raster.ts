/** Finds the triangle under each sample of a tile. The four lanes are the four samples of one texel. */
import { Field, float, Integer, integer, largest, smallest } from '../../../field/algebra.js';
import { laneNumbers, laneOf, Uniform, uniform, VECTOR_BYTES, WORD_BYTES } from '../../../field/kernel/lanes.js';
import type { Program } from '../../../field/kernel/program.js';
import { evaluateNow, forRange, load, scratch, store, when } from '../../../field/kernel/statements.js';
import { Vector } from '../../../field/vector.js';
import { OVERREACH, TRIANGLE, VERTEX } from './layout.js';
import { TILE_SIDE } from './tiles.js';

/** A tile's top left texel, in a square map of `side` texels. */
export interface Tile {
  readonly left: Uniform;
  readonly top: Uniform;
  readonly side: Uniform;
}

/** A place in texels from the tile's corner. */
export type Place = readonly [x: Field, y: Field];

const asFloat = (value: Uniform): Field => value.splat().toFloat();

export const samplesIn = (column: Uniform, row: Uniform): Place => [
  asFloat(column).plus(laneNumbers().and(1).toFloat().over(2).plus(0.25)),
  asFloat(row).plus(laneNumbers().shiftRight(1).toFloat().over(2).plus(0.25)),
];

/** A triangle as it lies in the map. */
export class Footprint {
  readonly corners: readonly Place[];
  /** It is negative if the triangle is mirrored. */
  readonly twiceArea: Field;

  constructor(vertices: readonly Uniform[], { left, top, side }: Tile) {
    this.corners = vertices.map((address) => {
      const { u, v } = VERTEX.at(address);
      return [u.times(asFloat(side)).minus(asFloat(left)), v.times(asFloat(side)).minus(asFloat(top))];
    });
    this.twiceArea = this.areasAt(this.corners[0]).x;
  }

  /** For each corner, twice the area of the triangle that `place` makes with the other two. */
  areasAt([x, y]: Place): Vector {
    return Vector.each((corner) => {
      const [[fromX, fromY], [toX, toY]] = this.sideFacing(corner);
      return toX
        .minus(fromX)
        .times(y.minus(fromY))
        .minus(toY.minus(fromY).times(x.minus(fromX)));
    });
  }

  /** For each corner, the length of the side that faces it. */
  sideLengths(): Vector {
    return Vector.each((corner) => {
      const [[fromX, fromY], [toX, toY]] = this.sideFacing(corner);
      return toX.minus(fromX).squared().plus(toY.minus(fromY).squared()).sqrt();
    });
  }

  /**
   * Moves barycentric `shares` up to at least `least`, straight across each side. A move towards the opposite corner would
   * slide a long way along a sliver.
   */
  movedInside(shares: Vector, least: Vector): Vector {
    const sides = [0, 1, 2].map((corner) => {
      const [[fromX, fromY], [toX, toY]] = this.sideFacing(corner);
      return [toX.minus(fromX), toY.minus(fromY)];
    });
    return sides.reduce((moved, [x, y], corner) => {
      const products = Vector.of(sides.map(([otherX, otherY]) => x.times(otherX).plus(y.times(otherY))));
      const shortfall = least.parts[corner].minus(moved.parts[corner]).max(0);
      return moved.plus(products.times(shortfall.over(products.parts[corner])));
    }, shares);
  }

  /** Gives how far a place is outside the furthest side, which is negative inside. */
  gauge(): (place: Place) => Field {
    const scales = this.sideLengths().map((length) => this.twiceArea.sign().negate().over(length));
    evaluateNow(scales.parts);
    return (place) => largest(this.areasAt(place).times(scales).parts);
  }

  private sideFacing(corner: number): [Place, Place] {
    return [this.corners[(corner + 1) % 3], this.corners[(corner + 2) % 3]];
  }
}

export function verticesOf(triangle: Uniform): Uniform[] {
  const { first, second, third } = TRIANGLE.at(triangle);
  return [first, second, third];
}

const offsetOf = (column: Uniform, row: Uniform): Uniform => row.times(TILE_SIDE).plus(column).times(VECTOR_BYTES);

export class Raster {
  private readonly owners: Uniform;
  private readonly gaps: Uniform;

  constructor(program: Program) {
    [this.owners, this.gaps] = [0, 1].map(() => scratch(program.reserveScratch(TILE_SIDE ** 2 * VECTOR_BYTES)));
  }

  /** The address of each sample's triangle, or 0. */
  ownersAt(column: Uniform, row: Uniform): Integer {
    return load(Integer, this.owners.plus(offsetOf(column, row)));
  }

  /** `list` has the addresses of `count` triangles. */
  draw(tile: Tile, list: Uniform, count: Uniform): void {
    forRange(uniform(TILE_SIDE ** 2 * VECTOR_BYTES), VECTOR_BYTES, (offset) => {
      store(this.owners.plus(offset), integer(0));
      store(this.gaps.plus(offset), float(OVERREACH));
    });
    forRange(count, 1, (index) => this.drawTriangle(tile, load(Uniform, list.plus(index.times(WORD_BYTES)))));
  }

  private drawTriangle(tile: Tile, triangle: Uniform): void {
    const footprint = new Footprint(verticesOf(triangle), tile);
    const gapAt = footprint.gauge();
    const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
      const along = footprint.corners.map((corner) => corner[axis]);
      const ends = [smallest(along).minus(OVERREACH), largest(along).plus(OVERREACH + 1)];
      return ends.map((end) => laneOf(end.clamp(0, TILE_SIDE).floor().toInteger(), 0));
    });
    const middle = float(TILE_SIDE / 2);
    const mayTouch = footprint.twiceArea
      .abs()
      .greaterThan(0)
      .and(gapAt([middle, middle]).lessThan(TILE_SIDE));
    when(mayTouch, () =>
      forRange(bottom.minus(top), 1, (down) =>
        forRange(right.minus(left), 1, (across) => {
          const [column, row] = [left.plus(across), top.plus(down)];
          const gap = gapAt(samplesIn(column, row));
          const best = load(Field, this.gaps.plus(offsetOf(column, row)));
          const wins = gap.lessThan(best);
          store(this.gaps.plus(offsetOf(column, row)), wins.choose(gap, best));
          store(this.owners.plus(offsetOf(column, row)), wins.choose(triangle.splat(), this.ownersAt(column, row)));
        }),
      ),
    );
  }
}
