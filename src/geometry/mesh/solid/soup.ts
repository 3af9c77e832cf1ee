/** A mesh's triangles with their planes and a BVH, for questions about where they are. All is in float64. */

import { vec3 } from 'gl-matrix';
import type { Triple } from '../../../field/vector.js';
import type { Work } from '../../../support/work.js';
import { magnitudeOf } from '../../box.js';
import type { Tree } from '../../bvh/build.js';
import { forEachOnRay } from '../../bvh/search.js';
import { boundsOfPoints, type Triangles } from '../mesh.js';
import { planesOf } from '../planes.js';
import { triangleTree } from '../tree.js';

/** Surfaces that are closer than this share of the mesh's size touch. It is a few float32 ULPs. */
const TOLERANCE = 6e-7;

export type Point = [number, number, number];

export class Soup {
  private constructor(
    readonly mesh: Triangles,
    readonly tree: Tree,
    readonly tolerance: number,
    private readonly planes: Float64Array,
  ) {}

  static *of(mesh: Triangles): Work<Soup> {
    const tolerance = TOLERANCE * magnitudeOf(boundsOfPoints(mesh.positions));
    return new Soup(mesh, yield* triangleTree(mesh, 2 * tolerance), tolerance, planesOf(mesh));
  }

  pointAt(vertex: number): Point {
    const { positions } = this.mesh;
    return [positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2]];
  }

  cornersOf(triangle: number): Point[] {
    return [0, 1, 2].map((turn) => this.pointAt(this.mesh.indices[3 * triangle + turn]));
  }

  normalOf(triangle: number): Point {
    const { planes } = this;
    return [planes[4 * triangle], planes[4 * triangle + 1], planes[4 * triangle + 2]];
  }

  /** How far one corner of the mesh is above the plane of `triangle`. */
  heightOf(corner: number, triangle: number): number {
    const { planes } = this;
    const { positions, indices } = this.mesh;
    let height = -planes[4 * triangle + 3];
    for (let axis = 0; axis < 3; axis++) height += planes[4 * triangle + axis] * positions[3 * indices[corner] + axis];
    return height;
  }

  /** The plane of a small triangle is unsure far from it, so it is enough that either lies in the other's. */
  areCoplanar(first: number, second: number): boolean {
    const liesIn = (own: number, other: number): boolean =>
      [0, 1, 2].every((turn) => Math.abs(this.heightOf(3 * own + turn, other)) <= this.tolerance);
    return liesIn(first, second) || liesIn(second, first);
  }

  /** Visits each triangle that a ray crosses, in any order. `side` is 1 where the ray leaves by its front, and otherwise −1. */
  forEachCrossing(
    origin: Triple,
    direction: Triple,
    visit: (triangle: number, distance: number, side: number) => void,
  ): void {
    const [first, second, third, cross] = [0, 1, 2, 3].map((): Point => [0, 0, 0]);
    const { positions, indices } = this.mesh;
    const place = (offset: Point, corner: number): void => {
      for (let axis = 0; axis < 3; axis++) offset[axis] = positions[3 * indices[corner] + axis] - origin[axis];
    };
    const turnOf = (from: Point, to: Point): number => vec3.dot(vec3.cross(cross, from, to), direction);
    forEachOnRay(this.tree, origin, direction, (triangle) => {
      place(first, 3 * triangle);
      place(second, 3 * triangle + 1);
      place(third, 3 * triangle + 2);
      const side = Math.sign(turnOf(first, second));
      if (side * turnOf(second, third) <= 0 || side * turnOf(third, first) <= 0) return;
      const normal = this.normalOf(triangle);
      const distance = vec3.dot(normal, first) / vec3.dot(normal, direction);
      if (distance > 0) visit(triangle, distance, side);
    });
  }
}
