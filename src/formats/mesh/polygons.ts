/** Triangulates faces that have any number of corners. */
import earcut from 'earcut';
import type { MeshPart } from '../../geometry/mesh/source.js';
import { InputError } from '../../support/input-error.js';
import { Growing } from './growing.js';

/** Ear clipping can take time that grows with the square of a face's corners. */
const MOST_CORNERS = 100_000;

type Positions = MeshPart['positions'];

/** Projects a face onto the coordinate plane in which its area is largest, with its corners anticlockwise. */
function flattened(positions: Positions, vertices: Uint32Array): number[] {
  const coordinate = (corner: number, axis: number): number =>
    positions[3 * vertices[corner % vertices.length] + (axis % 3)] - positions[3 * vertices[0] + (axis % 3)];
  let across = 0;
  let area = 0;
  for (let axis = 0; axis < 3; axis++) {
    let twiceArea = 0;
    for (let corner = 1; corner < vertices.length - 1; corner++) {
      twiceArea +=
        coordinate(corner, axis) * coordinate(corner + 1, axis + 1) -
        coordinate(corner, axis + 1) * coordinate(corner + 1, axis);
    }
    if (Math.abs(twiceArea) > Math.abs(area)) {
      across = axis;
      area = twiceArea;
    }
  }
  const flat: number[] = [];
  for (let corner = 0; corner < vertices.length; corner++) {
    flat.push(coordinate(corner, across), coordinate(corner, across + 1) * (area < 0 ? -1 : 1));
  }
  return flat;
}

/** Twice the signed area of a projected triangle. It is positive if the corners run anticlockwise. */
const turnAt = (flat: readonly number[], a: number, b: number, c: number): number =>
  (flat[2 * b] - flat[2 * a]) * (flat[2 * c + 1] - flat[2 * a + 1]) -
  (flat[2 * b + 1] - flat[2 * a + 1]) * (flat[2 * c] - flat[2 * a]);

/** Triangulates one face. It returns three of the face's corners for each triangle, wound as the face is. */
function triangulateFace(positions: Positions, vertices: Uint32Array): number[] {
  if (vertices.length > MOST_CORNERS)
    throw new InputError(
      `a face has ${vertices.length} corners, past the limit of ${MOST_CORNERS}. Export it as triangles.`,
    );
  const flat = flattened(positions, vertices);
  if (vertices.length === 4)
    return turnAt(flat, 0, 1, 2) > 0 && turnAt(flat, 0, 2, 3) > 0 ? [0, 1, 2, 0, 2, 3] : [1, 2, 3, 1, 3, 0];
  // A corner that is not finite is reported later, and must be kept until then.
  if (!flat.every(Number.isFinite)) return [...vertices.keys()].slice(2).flatMap((corner) => [0, corner - 1, corner]);
  const corners = earcut(flat);
  for (let first = 0; first < corners.length; first += 3) {
    const [a, b, c] = corners.slice(first, first + 3);
    if (turnAt(flat, a, b, c) < 0) corners.splice(first, 3, a, c, b);
  }
  return corners;
}

export class Polygons {
  /** Each corner's vertex, face after face. */
  readonly vertices: Growing<Uint32Array>;
  private readonly ends: Growing<Uint32Array>;

  constructor(expectedFaces?: number) {
    this.vertices = new Growing(Uint32Array, expectedFaces && 3 * expectedFaces);
    this.ends = new Growing(Uint32Array, expectedFaces);
  }

  endFace(): void {
    this.ends.push(this.vertices.length);
  }

  /**
   * Returns `vertices`, and each of the `others` that have an entry for each corner, with three entries for each
   * triangle.
   */
  triangulate(positions: Positions, ...others: Uint32Array[]): Uint32Array[] {
    const vertices = this.vertices.view();
    const ends = this.ends.view();
    if (ends.every((end, face) => end === 3 * face + 3)) return [vertices, ...others];
    const corners = new Growing(Uint32Array, vertices.length);
    for (let face = 0, start = 0; face < ends.length; start = ends[face++]) {
      const count = ends[face] - start;
      if (count < 3) continue;
      for (const corner of count === 3 ? [0, 1, 2] : triangulateFace(positions, vertices.subarray(start, ends[face])))
        corners.push(start + corner);
    }
    return [vertices, ...others].map((list) => corners.view().map((corner) => list[corner]));
  }
}

/** Adds the triangles of a strip, whose every other triangle is listed backwards. */
export function addStrip(
  indices: Pick<Growing<Uint32Array>, 'push'>,
  strip: ArrayLike<number>,
  endFace = (): void => {},
): void {
  for (let last = 2; last < strip.length; last++) {
    for (const back of last % 2 === 0 ? [2, 1, 0] : [1, 2, 0]) indices.push(strip[last - back]);
    endFace();
  }
}
