/** Collects a file's faces, which may have any number of corners. */
import type { MeshPart } from '../../geometry/mesh/source.js';
import { Growing } from './growing.js';
import { triangulateFace } from './triangulate.js';

type Positions = MeshPart['positions'];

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
