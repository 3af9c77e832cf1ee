/**
 * Simplifies a closed, manifold mesh by collapsing its cheapest edges. It stays closed and manifold, which meshoptimizer
 * does not promise.
 */
import { inSteps, type Work } from '../../support/work.js';
import { cornersByVertex, triangleOf } from '../mesh/adjacency.js';
import type { Triangles } from '../mesh/mesh.js';
import { nextCorner, previousCorner } from '../mesh/normals.js';
import { crossOf } from '../mesh/source.js';
import { Quadrics } from './quadrics.js';

export interface Surface {
  readonly positions: Float64Array;
  readonly indices: Uint32Array;
  readonly quadrics: Quadrics;
  /** For each triangle, the unit normal of the true surface that it came from. */
  readonly facings: Float32Array;
}

export interface Goal {
  /** The most that may be left. */
  readonly triangles: number;
  /** A collapse that moves the surface by less than this is made even when there are few enough. */
  readonly tolerance: number;
}

/** Each pass looks at only the cheapest share of the edges, so that costs stay in order. */
const SHARE_PER_PASS = 1 / 4;
/** Among edges of equal error, such as those of a flat face, this share of the length counts as error. */
const LENGTH_SHARE = 1e-4;
/** A triangle may turn from its true surface up to this cosine. The later ones serve when the goal cannot be met otherwise. */
const LEAST_COSINES = [0.5, 0, -1.1];
/** A triangle may not get thinner than this, as its height over its length. */
const LEAST_HEIGHT = 2e-4;
/** Once there are few enough, a pass that removes less than this share is the last. */
const LEAST_GAIN = 0.002;

/** A mesh with the planes of its own triangles. */
export function surfaceOf(mesh: Triangles): Surface {
  const { positions, indices } = mesh;
  const quadrics = new Quadrics(positions.length / 3);
  const facings = new Float32Array(indices.length);
  const normal = new Float64Array(3);
  for (let first = 0; first < indices.length; first += 3) {
    crossOf(mesh, first / 3, normal);
    const weight = Math.hypot(normal[0], normal[1], normal[2]);
    if (weight === 0) continue;
    let offset = 0;
    for (let axis = 0; axis < 3; axis++) {
      normal[axis] /= weight;
      offset += normal[axis] * positions[3 * indices[first] + axis];
    }
    facings.set(normal, first);
    for (let corner = first; corner < first + 3; corner++) quadrics.addPlane(indices[corner], normal, offset, weight);
  }
  return { positions: Float64Array.from(positions), indices: indices.slice(), quadrics, facings };
}

/** One pass over the edges, in which each vertex takes part in at most one collapse. */
class Pass {
  triangles: number;
  private readonly starts: Uint32Array;
  private readonly corners: Uint32Array;
  private readonly isGone: Uint8Array;
  private readonly isTouched: Uint8Array;
  /** For each vertex, 1 more than the last corner whose edge it was found next to. */
  private readonly marks: Uint32Array;
  /** Where the edge that was last priced would collapse to, and the mean squared error there. */
  private readonly place = new Float64Array(3);
  private meanError = 0;
  private readonly normal = new Float64Array(3);
  /** The cosine from its true surface of the triangle that was last measured. */
  private cosine = 0;
  private readonly saved = new Float64Array(3);

  constructor(
    private readonly surface: Surface,
    private readonly leastCosine: number,
  ) {
    ({ starts: this.starts, corners: this.corners } = cornersByVertex(surface));
    this.triangles = surface.indices.length / 3;
    this.isGone = new Uint8Array(this.triangles);
    this.isTouched = new Uint8Array(surface.positions.length / 3);
    this.marks = new Uint32Array(surface.positions.length / 3);
  }

  /** Returns the surface with the triangles that are left. */
  *run({ triangles, tolerance }: Goal): Work<Surface> {
    const { indices } = this.surface;
    const { isTouched } = this;
    const order = yield* this.cheapestFirst(this.triangles > triangles ? Infinity : tolerance ** 2);
    const ends = indices.slice();
    let allowance = Math.ceil((indices.length / 2) * SHARE_PER_PASS);
    yield* inSteps(order.length, (rank) => {
      if (allowance <= 0) return;
      const corner = order[rank];
      const [kept, lost] = [ends[corner], ends[nextCorner(corner)]];
      allowance--;
      if (isTouched[kept] || isTouched[lost]) return;
      this.price(kept, lost);
      if (this.triangles <= triangles && this.meanError > tolerance ** 2) return;
      if (this.staysManifold(kept, lost, corner + 1) && this.staysSound(kept, lost) && this.staysSound(lost, kept))
        this.collapse(kept, lost);
      else allowance++;
    });
    return this.remainder();
  }

  private remainder(): Surface {
    const { indices, facings } = this.surface;
    let length = 0;
    for (let corner = 0; corner < indices.length; corner++) {
      if (this.isGone[triangleOf(corner)]) continue;
      indices[length] = indices[corner];
      facings[length++] = facings[corner];
    }
    return { ...this.surface, indices: indices.subarray(0, length), facings: facings.subarray(0, length) };
  }

  /** Each edge, as the corner that it starts from. The bits of positive floats sort as the floats do. */
  private *cheapestFirst(mostMeanError: number): Work<Uint32Array> {
    const { indices } = this.surface;
    const keys = new BigUint64Array(indices.length);
    const [words, floats] = [new Uint32Array(keys.buffer), new Float32Array(keys.buffer)];
    let count = 0;
    yield* inSteps(indices.length, (corner) => {
      if (indices[corner] > indices[nextCorner(corner)]) return;
      floats[2 * count + 1] = this.price(indices[corner], indices[nextCorner(corner)]);
      words[2 * count] = corner;
      if (this.meanError <= mostMeanError) count++;
    });
    keys.subarray(0, count).sort();
    return new Uint32Array(count).map((_, rank) => words[2 * rank]);
  }

  private price(first: number, second: number): number {
    const { positions, quadrics } = this.surface;
    const { place, saved: middle } = this;
    const weight = quadrics.take(first, second);
    let squaredLength = 0;
    for (let axis = 0; axis < 3; axis++) {
      place[axis] = middle[axis] = (positions[3 * first + axis] + positions[3 * second + axis]) / 2;
      squaredLength += (positions[3 * first + axis] - positions[3 * second + axis]) ** 2;
    }
    quadrics.minimize(place);
    // Planes that nearly agree can meet far away.
    const shift = (place[0] - middle[0]) ** 2 + (place[1] - middle[1]) ** 2 + (place[2] - middle[2]) ** 2;
    if (!(shift <= 4 * squaredLength)) place.set(middle);
    let error = quadrics.errorAt(place, 0);
    for (let end = 0; end < 2; end++) {
      const at = 3 * (end === 0 ? first : second);
      const own = quadrics.errorAt(positions, at);
      if (own + weight * LENGTH_SHARE ** 4 * squaredLength >= error) continue;
      error = own;
      for (let axis = 0; axis < 3; axis++) place[axis] = positions[at + axis];
    }
    this.meanError = weight > 0 ? error / weight : 0;
    return error + weight * LENGTH_SHARE ** 2 * squaredLength;
  }

  /** The link condition: the ends may share only the two neighbours across the edge, and may not be half a tetrahedron. */
  private staysManifold(first: number, second: number, mark: number): boolean {
    const { starts, corners, isGone, marks } = this;
    const { indices } = this.surface;
    let neighbours = 0;
    let shared = 0;
    for (let end = 0; end < 2; end++) {
      const vertex = end === 0 ? first : second;
      for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
        if (isGone[triangleOf(corners[i])]) continue;
        const neighbour = indices[nextCorner(corners[i])];
        if (marks[neighbour] === mark) shared++;
        marks[neighbour] = mark;
        neighbours++;
      }
    }
    return shared === 2 && neighbours > 6;
  }

  /** Whether no triangle that `vertex` keeps would turn away or become a sliver. */
  private staysSound(vertex: number, other: number): boolean {
    const { starts, corners, isGone, place, saved, surface } = this;
    const { positions, indices } = surface;
    for (let axis = 0; axis < 3; axis++) saved[axis] = positions[3 * vertex + axis];
    for (let i = starts[vertex]; i < starts[vertex + 1]; i++) {
      const corner = corners[i];
      if (
        isGone[triangleOf(corner)] ||
        indices[nextCorner(corner)] === other ||
        indices[previousCorner(corner)] === other
      )
        continue;
      const oldHeight = this.measure(corner);
      const oldCosine = this.cosine;
      positions.set(place, 3 * vertex);
      const height = this.measure(corner);
      positions.set(saved, 3 * vertex);
      if (height < Math.min(LEAST_HEIGHT, oldHeight) || this.cosine < Math.min(this.leastCosine, oldCosine - 0.01))
        return false;
    }
    return true;
  }

  /** Returns the height of a corner's triangle over its length. */
  private measure(corner: number): number {
    const { positions, indices, facings } = this.surface;
    const { normal } = this;
    crossOf(this.surface, triangleOf(corner), normal);
    let longest = 0;
    for (let turn = 0, from = corner; turn < 3; turn++, from = nextCorner(from)) {
      const a = 3 * indices[from];
      const b = 3 * indices[nextCorner(from)];
      longest = Math.max(
        longest,
        (positions[a] - positions[b]) ** 2 +
          (positions[a + 1] - positions[b + 1]) ** 2 +
          (positions[a + 2] - positions[b + 2]) ** 2,
      );
    }
    const twiceArea = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2);
    const at = 3 * triangleOf(corner);
    this.cosine = (normal[0] * facings[at] + normal[1] * facings[at + 1] + normal[2] * facings[at + 2]) / twiceArea;
    return twiceArea / longest || 0;
  }

  private collapse(kept: number, lost: number): void {
    const { starts, corners, isGone } = this;
    const { positions, indices, quadrics } = this.surface;
    for (let i = starts[lost]; i < starts[lost + 1]; i++) {
      const corner = corners[i];
      if (indices[nextCorner(corner)] === kept || indices[previousCorner(corner)] === kept)
        isGone[triangleOf(corner)] = 1;
      indices[corner] = kept;
    }
    positions.set(this.place, 3 * kept);
    quadrics.merge(kept, lost);
    this.isTouched[kept] = this.isTouched[lost] = 1;
    this.triangles -= 2;
  }
}

/** It changes `surface`, and leaves unused vertices. Handles and separate pieces are kept, even if the goal is then missed. */
export function* collapseEdges(surface: Surface, goal: Goal, onFraction?: (fraction: number) => void): Work<Triangles> {
  const first = surface.indices.length / 3;
  let current = surface;
  for (let strictness = 0; strictness < LEAST_COSINES.length; ) {
    const before = current.indices.length / 3;
    current = yield* new Pass(current, LEAST_COSINES[strictness]).run(goal);
    const left = current.indices.length / 3;
    onFraction?.(1 - left / first);
    if (left <= goal.triangles && before - left <= LEAST_GAIN * before) break;
    if (left > goal.triangles && before - left <= LEAST_GAIN * (before - goal.triangles)) strictness++;
  }
  return current;
}
