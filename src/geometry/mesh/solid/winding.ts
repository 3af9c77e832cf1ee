/** Whether a place on a triangle is on the solid's surface, by the winding numbers just in front of it and just behind. */
import { vec3 } from 'gl-matrix';
import type { Point, Soup } from './soup.js';

/** A face is `buried` if the solid is on both its sides, or if a later face lies on it. */
export type Verdict = 'outward' | 'inward' | 'buried';

export interface Place {
  readonly triangle: number;
  readonly point: Point;
}

/** How far a ray's direction may be from the normal, along each axis. */
const SCATTER = 0.5;
/** Multiples of these spread evenly over a cube. */
const R3_STEPS = [0.8191725134, 0.6710436067, 0.5497004779];
/** A ray starts this many tolerances behind its place, so that it meets any face that lies on it. */
const RUN_UP = 1.5;
/** A face is left as it is unless this share of the rays agree. */
const MAJORITY = 0.6;

/** `counts` says whether a triangle bounds the solid in question. */
function verdictAlong(
  soup: Soup,
  { triangle, point }: Place,
  ray: number,
  counts: (triangle: number) => boolean,
): Verdict {
  const normal = soup.normalOf(triangle);
  const direction = normal.map((part, axis) => part + SCATTER * (2 * (((ray + 1) * R3_STEPS[axis]) % 1) - 1)) as Point;
  const runUp = (RUN_UP * soup.tolerance) / vec3.dot(normal, direction);
  const layers = counts(triangle) ? [{ triangle, side: 1 }] : [];
  let front = 0;
  soup.forEachCrossing(vec3.scaleAndAdd([], point, direction, -runUp) as Point, direction, (other, distance, side) => {
    if (other === triangle || !counts(other)) return;
    if (distance < 2 * runUp && soup.areCoplanar(triangle, other)) layers.push({ triangle: other, side });
    else if (distance > runUp) front += side;
  });
  const step = layers.reduce((total, { side }) => total + side, 0);
  const isFrontInside = front !== 0;
  const isBackInside = front + step !== 0;
  if (isFrontInside === isBackInside) return isFrontInside ? 'buried' : 'outward';
  if (!counts(triangle)) return 'outward';
  if (step < 0 || layers.some((layer) => layer.side > 0 && layer.triangle > triangle)) return 'buried';
  return isFrontInside ? 'inward' : 'outward';
}

/** The verdict of `rays` from `places`, which are all in one state. A ray that goes through a hole is outvoted. */
export function verdictOf(
  soup: Soup,
  places: readonly Place[],
  rays: number,
  counts: (triangle: number) => boolean,
): Verdict {
  const votes = { outward: 0, inward: 0, buried: 0 };
  for (let ray = 0; ray < rays && votes.outward <= (1 - MAJORITY) * rays; ray++) {
    const verdict = verdictAlong(soup, places[ray % places.length], ray, counts);
    if (++votes[verdict] >= MAJORITY * rays) return verdict;
  }
  return 'outward';
}
