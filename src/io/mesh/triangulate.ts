/**
 * Cuts a face of n corners into n − 2 triangles, which keep each of its edges, so that no crack opens beside it. Ear
 * clipping in a projection serves most faces. It drops corners that line up or cross there, and those faces are spanned
 * in space instead.
 */
import earcut from 'earcut';
import type { MeshPart } from '../../geometry/mesh/source.js';
import { InputError } from '../../support/input-error.js';
import { type AreaOf, areasIn, gapsBetween, leastArea, type Triangle, withoutSlivers } from './spanning.js';

/** Ear clipping can take time that grows with the square of a face's corners. */
const MOST_CORNERS = 100_000;
/** The search for the least area takes time that grows with the cube of a face's corners. */
const MOST_SEARCHED_CORNERS = 48;
/** How many times over the gaps that ear clipping leaves in a large face are clipped in their own projections. */
const MOST_PROJECTIONS = 3;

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

const ascending = (corners: readonly number[]): Triangle => corners.toSorted((a, b) => a - b) as Triangle;

/** The ears of a projected face, with the corners of each wound anticlockwise. */
function earsOf(flat: readonly number[]): Triangle[] {
  const corners = earcut(flat);
  const ears: Triangle[] = [];
  for (let first = 0; first < corners.length; first += 3) {
    const [a, b, c] = corners.slice(first, first + 3);
    ears.push(turnAt(flat, a, b, c) < 0 ? [a, c, b] : [a, b, c]);
  }
  return ears;
}

/** Whether a triangle's corners come in the face's own order, starting from any of them. */
const isInOrder = ([a, b, c]: Triangle): boolean => Number(a < b) + Number(b < c) + Number(c < a) === 2;

/** Spans a loop of a face's corners, given in ascending order. `clip` gives the ears of any such loop. */
function span(loop: number[], areaOf: AreaOf, clip: (loop: number[]) => Triangle[], projections: number): Triangle[] {
  if (loop.length <= MOST_SEARCHED_CORNERS) return leastArea(loop, areaOf);
  const ears = projections > 0 ? clip(loop) : [];
  const kept: Triangle[] = ears.length > 0 ? ears.map(ascending) : [[0, loop.length >> 1, loop.length - 1]];
  const cornerAt = (place: number): number => loop[place];
  return [
    ...kept.map((triangle) => triangle.map(cornerAt) as Triangle),
    ...gapsBetween(kept, loop.length).flatMap((gap) => span(gap.map(cornerAt), areaOf, clip, projections - 1)),
  ];
}

/** Triangulates one face. It returns three of the face's corners for each triangle, wound as the face is. */
export function triangulateFace(positions: Positions, vertices: Uint32Array): number[] {
  if (vertices.length > MOST_CORNERS)
    throw new InputError(
      `a face has ${vertices.length} corners, past the limit of ${MOST_CORNERS}. Export it as triangles.`,
    );
  const flat = flattened(positions, vertices);
  if (vertices.length === 4)
    return turnAt(flat, 0, 1, 2) > 0 && turnAt(flat, 0, 2, 3) > 0 ? [0, 1, 2, 0, 2, 3] : [1, 2, 3, 1, 3, 0];
  // A corner that is not finite is reported later, and must be kept until then.
  if (!flat.every(Number.isFinite)) return [...vertices.keys()].slice(2).flatMap((corner) => [0, corner - 1, corner]);
  const ears = earsOf(flat);
  if (ears.length === vertices.length - 2 && ears.every((ear) => isInOrder(ear) && turnAt(flat, ...ear) > 0))
    return ears.flat();

  const clip = (loop: number[]): Triangle[] => {
    if (loop.length === vertices.length) return ears;
    const loopVertices = Uint32Array.from(loop, (corner) => vertices[corner]);
    return earsOf(flattened(positions, loopVertices));
  };
  const areas = areasIn(positions, vertices);
  return withoutSlivers(span([...vertices.keys()], areas.areaOf, clip, MOST_PROJECTIONS), areas).flat();
}
