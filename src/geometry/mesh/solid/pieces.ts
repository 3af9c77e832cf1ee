/** Cuts a triangle into convex pieces along the lines where others meet it, so that no surface crosses a piece. */
import { vec3 } from 'gl-matrix';
import type { Point, Soup } from './soup.js';

export type Segment = readonly [Point, Point];

/** The height of a point above a line in a triangle's plane. It is exactly 0 within the tolerance. */
type Line = (point: Point) => number;

const between = (from: Point, to: Point, share: number): Point => vec3.lerp([0, 0, 0], from, to, share) as Point;

/** The left of a segment is above it, as the inside of a triangle is above its edges. */
function lineOf([from, to]: Segment, normal: Point, tolerance: number): Line {
  const left = vec3.cross([], normal, vec3.subtract([], to, from));
  vec3.normalize(left, left);
  const offset = vec3.dot(left, from);
  return (point) => {
    const height = vec3.dot(left, point) - offset;
    return Math.abs(height) <= tolerance ? 0 : height;
  };
}

/** The points of a path that are on a line or on `side` of it, and those where the path crosses it. A `side` of 0 is neither. */
function clipped(points: readonly Point[], heights: readonly number[], side: number): Point[] {
  const kept: Point[] = [];
  for (const [i, point] of points.entries()) {
    const next = (i + 1) % points.length;
    if (heights[i] === 0 || heights[i] * side > 0) kept.push(point);
    // A segment's one edge is not gone along twice.
    if (heights[i] * heights[next] < 0 && (next > 0 || points.length > 2))
      kept.push(between(point, points[next], heights[i] / (heights[i] - heights[next])));
  }
  return kept;
}

const isSegment = (points: readonly Point[], tolerance: number): points is Segment =>
  points.length === 2 && vec3.distance(points[0], points[1]) > tolerance;

/** Whether `other` reaches the plane of `triangle`. */
function reaches(soup: Soup, triangle: number, other: number): boolean {
  const first = soup.heightOf(3 * other, triangle);
  const second = soup.heightOf(3 * other + 1, triangle);
  const third = soup.heightOf(3 * other + 2, triangle);
  return Math.min(first, second, third) <= soup.tolerance && Math.max(first, second, third) >= -soup.tolerance;
}

/** Where `other` meets `triangle`: along one segment, or along its own edges if the two are in one plane. */
export function contactsOf(soup: Soup, triangle: number, other: number): Segment[] {
  if (!reaches(soup, triangle, other) || !reaches(soup, other, triangle)) return [];
  const { tolerance } = soup;
  const edgesOf = (corners: Point[]): Segment[] => corners.map((corner, i) => [corner, corners[(i + 1) % 3]]);
  const corners = soup.cornersOf(other);
  const heights = corners
    .map((_, turn) => soup.heightOf(3 * other + turn, triangle))
    .map((height) => (Math.abs(height) <= tolerance ? 0 : height));
  const inPlane = soup.areCoplanar(triangle, other) ? edgesOf(corners) : [clipped(corners, heights, 0)];
  const sides = edgesOf(soup.cornersOf(triangle)).map((edge) => lineOf(edge, soup.normalOf(triangle), tolerance));
  return inPlane
    .map((points) => sides.reduce((left: readonly Point[], side) => clipped(left, left.map(side), 1), points))
    .filter((points) => isSegment(points, tolerance));
}

/** The pieces share the point objects of `corners`. */
export function piecesOf(corners: Point[], normal: Point, contacts: Segment[], tolerance: number): Point[][] {
  const pieces: Point[][] = [];
  for (const waiting = [{ polygon: corners, segments: contacts }]; waiting.length > 0; ) {
    const { polygon, segments } = waiting.pop() as (typeof waiting)[number];
    if (segments.length === 0) {
      pieces.push(polygon);
      continue;
    }
    // Contacts come in the BVH's order, so the middle one tends to halve the rest.
    const [cut] = segments.splice(segments.length >> 1, 1);
    const line = lineOf(cut, normal, tolerance);
    const heights = polygon.map(line);
    for (const side of [1, -1]) {
      if (!heights.some((height) => height * side > 0)) continue;
      const within = segments
        .filter((segment) => segment.some((point) => line(point) * side > 0))
        .map((segment) => clipped(segment, segment.map(line), side));
      waiting.push({
        polygon: clipped(polygon, heights, side),
        segments: within.filter((points) => isSegment(points, tolerance)),
      });
    }
  }
  return pieces;
}
