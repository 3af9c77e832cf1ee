/** A map repeats, so texture coordinates in any unit square stand for the first. */

const ROUNDING = 1e-3;

/** The first and the last unit square along `axis` that some coordinates reach into. */
function spanOf(uvs: ArrayLike<number>, axis: number): [first: number, last: number] {
  let [least, most] = [Infinity, -Infinity];
  for (let i = axis; i < uvs.length; i += 2) {
    least = Math.min(least, uvs[i]);
    most = Math.max(most, uvs[i]);
  }
  const first = Math.floor(least + ROUNDING);
  return [first, Math.max(first, Math.ceil(most - ROUNDING) - 1)];
}

/** Whether they leave the first square along u, and along v. */
export const repeatsOf = (uvs: Float32Array): boolean[] =>
  [0, 1].map((axis) => spanOf(uvs, axis).some((square) => square !== 0));

/** The most squares along one axis that they reach into. */
export const squaresAcross = (uvs: Float32Array): number =>
  Math.max(...[0, 1].map((axis) => spanOf(uvs, axis)).map(([first, last]) => last - first + 1));

/** Triangles that are all moved onto the first square. */
export interface Folded {
  readonly uvs: Float32Array;
  readonly indices: Uint32Array;
  /** The numbers that a vertex and a triangle had before. */
  oldVertex(vertex: number): number;
  oldTriangle(triangle: number): number;
}

/** A triangle that lies across several squares is there once for each. */
export function folded(uvs: Float32Array, indices: Uint32Array): Folded {
  if (squaresAcross(uvs) === 1) {
    const square = [0, 1].map((axis) => spanOf(uvs, axis)[0]);
    const same = (number: number): number => number;
    return { uvs: uvs.map((value, i) => value - square[i & 1]), indices, oldVertex: same, oldTriangle: same };
  }
  const moved: number[] = [];
  const triangles: number[] = [];
  const own = new Float32Array(6);
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    for (let i = 0; i < 6; i++) own[i] = uvs[2 * indices[3 * triangle + (i >> 1)] + (i & 1)];
    const [[left, right], [top, bottom]] = [spanOf(own, 0), spanOf(own, 1)];
    for (let v = top; v <= bottom; v++) {
      for (let u = left; u <= right; u++) {
        for (let i = 0; i < 6; i++) moved.push(own[i] - (i & 1 ? v : u));
        triangles.push(triangle);
      }
    }
  }
  return {
    uvs: Float32Array.from(moved),
    indices: new Uint32Array(3 * triangles.length).map((_, corner) => corner),
    oldVertex: (vertex) => indices[3 * triangles[Math.floor(vertex / 3)] + (vertex % 3)],
    oldTriangle: (triangle) => triangles[triangle],
  };
}

/** Twice the signed area that a point makes with the side of a triangle that starts at `corner`. */
export function turnAt(uvs: Float32Array, triangle: number, corner: number, u: number, v: number): number {
  const from = 6 * triangle + 2 * corner;
  const to = 6 * triangle + 2 * ((corner + 1) % 3);
  return (uvs[to] - uvs[from]) * (v - uvs[from + 1]) - (uvs[to + 1] - uvs[from + 1]) * (u - uvs[from]);
}

export const areaInMap = (uvs: Float32Array, triangle: number): number =>
  turnAt(uvs, triangle, 0, uvs[6 * triangle + 4], uvs[6 * triangle + 5]) / 2;
