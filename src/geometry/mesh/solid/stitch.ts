/** Makes one mesh of the faces and pieces that are kept, with no T-junction where they were cut. */
import { vec3 } from 'gl-matrix';
import { inSteps, type Work } from '../../../support/work.js';
import { boxAround, grown } from '../../box.js';
import { buildTree } from '../../bvh/build.js';
import { forEachInBox } from '../../bvh/search.js';
import { VertexTable } from '../weld.js';
import type { Faces } from './faces.js';
import type { Point, Soup } from './soup.js';

/** A convex part of the triangle `source`. A corner that is one of the mesh's has its number in `vertices`. */
export interface Piece {
  readonly source: number;
  readonly corners: readonly Point[];
  readonly vertices: readonly (number | undefined)[];
}

/** A vertex is on an edge within this many tolerances, since each of the two may have been moved by one. */
const ON_EDGE = 2;

/** Gives each piece's vertices, and the position of every one of those. New vertices are numbered after the mesh's own. */
function numbered(soup: Soup, pieces: readonly Piece[]): { polygons: number[][]; points: Map<number, Point> } {
  const table = new VertexTable(
    pieces.reduce((total, { corners }) => total + corners.length, 0),
    soup.tolerance,
  );
  const points = new Map<number, Point>();
  const numbers: number[] = [];
  for (const vertex of pieces.flatMap(({ vertices }) => vertices)) {
    if (vertex === undefined || points.has(vertex)) continue;
    points.set(vertex, soup.pointAt(vertex));
    numbers[table.vertexAt(...soup.pointAt(vertex))] ??= vertex;
  }
  let next = soup.mesh.positions.length / 3;
  const numberOf = (point: Point): number => {
    const slot = table.vertexAt(...point);
    if (numbers[slot] === undefined) {
      numbers[slot] = next++;
      points.set(numbers[slot], point);
    }
    return numbers[slot];
  };
  return {
    polygons: pieces.map(({ corners, vertices }) => corners.map((point, i) => vertices[i] ?? numberOf(point))),
    points,
  };
}

/** Gives a search for the vertices along an edge, in order, without its ends. */
function* edgeSearch(points: ReadonlyMap<number, Point>, reach: number): Work<(from: number, to: number) => number[]> {
  const entries = [...points];
  const tree = yield* buildTree(entries.length, 4, (item, floats, low, high) => {
    floats.set(entries[item][1], low);
    floats.set(entries[item][1], high);
  });
  const along = (from: number, to: number): number[] => {
    // Both faces at an edge must find the same vertices.
    if (from > to) return along(to, from).reverse();
    const [start, end] = [from, to].map((vertex) => points.get(vertex) as Point);
    const way = vec3.subtract([], end, start);
    const offset: Point = [0, 0, 0];
    const found: { vertex: number; share: number }[] = [];
    forEachInBox(tree, grown(boxAround([start, end]), 2 * reach), (item) => {
      const [vertex, point] = entries[item];
      const share = vec3.dot(vec3.subtract(offset, point, start), way) / vec3.squaredLength(way);
      if (
        share > 0 &&
        share < 1 &&
        vertex !== to &&
        vec3.length(vec3.scaleAndAdd(offset, offset, way, -share)) <= reach
      )
        found.push({ vertex, share });
    });
    return found.sort((a, b) => a.share - b.share).map(({ vertex }) => vertex);
  };
  return along;
}

/** Splits a triangle at the vertices on its edges. Each of `edges` runs from one corner up to, but not to, the next. */
function split(edges: readonly number[][], add: (corners: number[]) => void): void {
  const turn = edges.findIndex((edge) => edge.length > 1);
  if (turn < 0) {
    add(edges.map(([corner]) => corner));
    return;
  }
  const [own, next, last] = [0, 1, 2].map((step) => edges[(turn + step) % 3]);
  const middle = own.length >> 1;
  split([own.slice(0, middle), [own[middle]], last], add);
  split([own.slice(middle), next, [last[0]]], add);
}

/** Adds the pieces to `faces`, and gives the positions of their new vertices. */
export function* stitch(soup: Soup, pieces: readonly Piece[], faces: Faces): Work<Point[]> {
  if (pieces.length === 0) return [];
  const { polygons, points } = numbered(soup, pieces);
  const along = yield* edgeSearch(points, ON_EDGE * soup.tolerance);
  // A sliver that is split at its own tip folds back on another, and the two cancel.
  const triangles = new Map<string, { source: number; corners: number[] }>();
  const keyOf = (corners: readonly number[]): string => {
    const first = corners.indexOf(Math.min(...corners));
    return String([0, 1, 2].map((turn) => corners[(first + turn) % 3]));
  };
  const addPiece = (piece: number): void => {
    const polygon = polygons[piece];
    const add = (corners: number[]): void => {
      if (new Set(corners).size === 3 && !triangles.delete(keyOf(corners.toReversed())))
        triangles.set(keyOf(corners), { source: pieces[piece].source, corners });
    };
    for (let last = 2; last < polygon.length; last++) {
      const corners = [polygon[0], polygon[last - 1], polygon[last]];
      if (new Set(corners).size === 3)
        split(
          corners.map((corner, i) => [corner, ...along(corner, corners[(i + 1) % 3])]),
          add,
        );
    }
  };
  yield* inSteps(pieces.length, addPiece, 256);
  for (const { source, corners } of triangles.values()) faces.add(source, corners);
  const own = soup.mesh.positions.length / 3;
  return [...points].flatMap(([vertex, point]) => (vertex < own ? [] : [point]));
}
