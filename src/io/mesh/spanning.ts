/** Triangles that span a loop of corners in space, which need not be flat. Corners are numbered along the loop. */
import { crossOf, type MeshPart } from '../../geometry/mesh/source.js';

export type Triangle = [number, number, number];
export type AreaOf = (a: number, b: number, c: number) => number;

interface Areas {
  readonly areaOf: AreaOf;
  isSliver(triangle: Triangle): boolean;
}

/** A triangle is a sliver if its height is below this share of its longest side. */
const SLIVER_HEIGHT = 1e-7;
/** A flip can free the next sliver in a row. Rows are halved at each pass, so this many serve the largest face. */
const MOST_FLIP_PASSES = 64;
/** Makes one number of an edge's two corners. */
const CORNER_RANGE = 2 ** 20;

const edgeKey = (from: number, to: number): number => from * CORNER_RANGE + to;

export function areasIn(positions: MeshPart['positions'], vertices: Uint32Array): Areas {
  const part = { positions, indices: new Uint32Array(3) };
  const cross = new Float64Array(3);
  const areaOf: AreaOf = (a, b, c) => {
    part.indices[0] = vertices[a];
    part.indices[1] = vertices[b];
    part.indices[2] = vertices[c];
    crossOf(part, 0, cross);
    return Math.sqrt(cross[0] ** 2 + cross[1] ** 2 + cross[2] ** 2) / 2;
  };
  const squaredLength = (from: number, to: number): number => {
    let sum = 0;
    for (let axis = 0; axis < 3; axis++)
      sum += (positions[3 * vertices[from] + axis] - positions[3 * vertices[to] + axis]) ** 2;
    return sum;
  };
  const isSliver = ([a, b, c]: Triangle): boolean =>
    2 * areaOf(a, b, c) <= SLIVER_HEIGHT * Math.max(squaredLength(a, b), squaredLength(b, c), squaredLength(c, a));
  return { areaOf, isSliver };
}

/**
 * The triangulation of least area, by dynamic programming. That of a flat face covers it exactly once, and that of a
 * folded one follows the fold.
 */
export function leastArea(loop: readonly number[], areaOf: AreaOf): Triangle[] {
  const count = loop.length;
  // For the part of the loop from one corner to a later one: its least area, and the apex over the chord between them.
  const areas: number[] = Array(count * count).fill(0);
  const apexes: number[] = Array(count * count).fill(0);
  for (let reach = 2; reach < count; reach++) {
    for (let from = 0, to = reach; to < count; from++, to++) {
      for (let apex = from + 1; apex < to; apex++) {
        const area = areas[from * count + apex] + areas[apex * count + to] + areaOf(loop[from], loop[apex], loop[to]);
        if (apex > from + 1 && !(area < areas[from * count + to])) continue;
        areas[from * count + to] = area;
        apexes[from * count + to] = apex;
      }
    }
  }
  const over = (from: number, to: number): Triangle[] => {
    if (to - from < 2) return [];
    const apex = apexes[from * count + to];
    return [[loop[from], loop[apex], loop[to]], ...over(from, apex), ...over(apex, to)];
  };
  return over(0, count - 1);
}

/** The loops that are left open by `triangles`, whose corners ascend and whose edges do not cross in the loop's order. */
export function gapsBetween(triangles: readonly Triangle[], count: number): number[][] {
  const covered = new Set(triangles.map(([first, , last]) => edgeKey(first, last)));
  // For each corner, the later corners that an edge joins it to.
  const ends = Array.from({ length: count }, (_, corner) => new Set([corner + 1]));
  ends[0].add(count - 1);
  for (const [a, b, c] of triangles) {
    ends[a].add(b).add(c);
    ends[b].add(c);
  }
  const sorted = ends.map((set) => [...set].sort((a, b) => a - b));
  const gaps: number[][] = [];
  for (const [from, list] of sorted.entries()) {
    for (let i = 1; i < list.length; i++) {
      if (covered.has(edgeKey(from, list[i]))) continue;
      const gap = [from];
      for (let corner = list[i - 1]; corner < list[i]; corner = sorted[corner].at(-1) as number) gap.push(corner);
      gaps.push([...gap, list[i]]);
    }
  }
  return gaps;
}

/**
 * A triangle of three corners in a row has no normal, and would part its neighbours' normals. So where it can, this
 * flips one of its edges, which splits the triangle beyond at the middle corner.
 */
export function withoutSlivers(triangles: Triangle[], { areaOf, isSliver }: Areas): Triangle[] {
  let slivers = [...triangles.keys()].filter((index) => isSliver(triangles[index]));
  if (slivers.length === 0) return triangles;
  const owners = new Map<number, number>();
  const place = (index: number, triangle: Triangle): void => {
    triangles[index] = triangle;
    for (let turn = 0; turn < 3; turn++) owners.set(edgeKey(triangle[turn], triangle[(turn + 1) % 3]), index);
  };
  for (const [index, triangle] of triangles.entries()) place(index, triangle);

  function flip(index: number): boolean {
    for (let turn = 0; turn < 3; turn++) {
      const [from, to, middle] = [0, 1, 2].map((step) => triangles[index][(turn + step) % 3]);
      const beyond = owners.get(edgeKey(to, from));
      if (beyond === undefined) continue;
      const apex = triangles[beyond].find((corner) => corner !== from && corner !== to) as number;
      const first: Triangle = [middle, from, apex];
      const second: Triangle = [middle, apex, to];
      // The two halves are each smaller than the whole only if the edge is the sliver's longest.
      const isSplit = Math.max(areaOf(...first), areaOf(...second)) < areaOf(to, from, apex);
      if (!isSplit || isSliver(first) || isSliver(second)) continue;
      owners.delete(edgeKey(from, to));
      owners.delete(edgeKey(to, from));
      place(index, first);
      place(beyond, second);
      return true;
    }
    return false;
  }

  for (let pass = 0, before = Infinity; pass < MOST_FLIP_PASSES && slivers.length < before; pass++) {
    before = slivers.length;
    slivers = slivers.filter((index) => isSliver(triangles[index]) && !flip(index));
  }
  return triangles;
}
