import type { Welded } from './weld.js';

export interface Refined extends Welded {
  /** For each vertex that was added, the two that it lies between. */
  readonly parents: Uint32Array;
}

/** A triangle that has been halved until its edges are under 1 has about this area. */
const AREA_OF_HALVED = 0.14;

/** The length of edge at which a surface has about this many triangles. */
export const lengthFor = (area: number, triangles: number): number => Math.sqrt(area / triangles / AREA_OF_HALVED);

/** The mesh with no edge longer than `length`, which is doubled while that takes more than `most` triangles. */
export const refined = (mesh: Welded, length: number, most: number): Refined =>
  halved(mesh, length, Math.max(most, mesh.indices.length / 3)) ?? refined(mesh, 2 * length, most);

/** Every long edge is halved, whichever triangle it is in, so no crack opens and the shape stays as it is. */
function halved(mesh: Welded, length: number, most: number): Refined | undefined {
  const parents: number[] = [];
  const positions = [...mesh.positions];
  const indices: number[] = [];
  const midpoints = new Map<number, number>();
  const squaredLength = (a: number, b: number): number =>
    (positions[3 * a] - positions[3 * b]) ** 2 +
    (positions[3 * a + 1] - positions[3 * b + 1]) ** 2 +
    (positions[3 * a + 2] - positions[3 * b + 2]) ** 2;
  const midpointOf = (a: number, b: number): number => {
    const key = Math.min(a, b) * 2 ** 26 + Math.max(a, b);
    if (!midpoints.has(key)) {
      midpoints.set(key, positions.length / 3);
      parents.push(a, b);
      for (let axis = 0; axis < 3; axis++) positions.push((positions[3 * a + axis] + positions[3 * b + axis]) / 2);
    }
    return midpoints.get(key) as number;
  };
  const add = (a: number, b: number, c: number): void => {
    const first = squaredLength(a, b);
    if (indices.length > 3 * most) return;
    if (first < Math.max(squaredLength(b, c), squaredLength(c, a))) add(b, c, a);
    else if (first <= length * length) indices.push(a, b, c);
    else {
      const middle = midpointOf(a, b);
      add(a, middle, c);
      add(middle, b, c);
    }
  };
  for (let i = 0; i < mesh.indices.length; i += 3) add(mesh.indices[i], mesh.indices[i + 1], mesh.indices[i + 2]);
  return indices.length > 3 * most
    ? undefined
    : {
        positions: Float32Array.from(positions),
        indices: Uint32Array.from(indices),
        parents: Uint32Array.from(parents),
      };
}
