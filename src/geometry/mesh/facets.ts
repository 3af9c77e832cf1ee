/** A facet is a set of connected triangles in one plane: a whole flat face, or one step of a curved surface. */
import { vec3 } from 'gl-matrix';
import { inSteps, type Work } from '../../support/work.js';
import { type Adjacency, NO_CORNER, triangleOf } from './adjacency.js';
import type { Mesh } from './mesh.js';
import { dotOf, previousCorner } from './normals.js';

/** Normals that differ by less than this, in radians, are those of one plane. */
const PLANE_ANGLE = 1e-3;
/** The rounding of a coordinate that was written as text, as a share of the largest. It tilts a thin triangle most. */
const ROUNDING = 2e-6;
const PARALLEL_SINE = 0.01;

type Triangles = Pick<Mesh, 'positions' | 'indices'>;

/** How far, in radians, rounding may have tilted each triangle: the rounding over the triangle's least height. */
function* tiltsOf({ positions, indices }: Triangles, twiceAreas: Float32Array): Work<Float32Array> {
  let largest = 0;
  for (let i = 0; i < positions.length; i++) largest = Math.max(largest, Math.abs(positions[i]));
  const tilts = new Float32Array(twiceAreas.length);
  yield* inSteps(tilts.length, (triangle) => {
    let longest = 0;
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
      const from = 3 * indices[previousCorner(corner)];
      const to = 3 * indices[corner];
      const x = positions[to] - positions[from];
      const y = positions[to + 1] - positions[from + 1];
      const z = positions[to + 2] - positions[from + 2];
      longest = Math.max(longest, x * x + y * y + z * z);
    }
    tilts[triangle] = (ROUNDING * largest * Math.sqrt(longest)) / twiceAreas[triangle];
  });
  return tilts;
}

export class Facets {
  count = 0;
  /** Each triangle's facet. */
  readonly of: Int32Array;
  /** For each facet, the triangle whose normal is surest. */
  private readonly surest: Uint32Array;
  /** The triangles, sorted by facet, and where each facet's run of them starts. */
  private readonly members: Uint32Array;
  private readonly starts: Uint32Array;
  /** Each facet's covariance, as xx, yy, zz, xy, yz and zx. It is found when first needed. */
  private covariances = new Float64Array();
  private isMeasured = new Uint8Array();

  /** For each vertex, whether it is in a facet of several triangles. */
  private readonly isInPlane: Uint8Array;

  private constructor(
    private readonly mesh: Triangles,
    private readonly faceNormals: Float32Array,
    private readonly twiceAreas: Float32Array,
    readonly tilts: Float32Array,
  ) {
    this.isInPlane = new Uint8Array(mesh.positions.length / 3);
    this.of = new Int32Array(tilts.length).fill(-1);
    this.surest = new Uint32Array(tilts.length);
    this.members = new Uint32Array(tilts.length);
    this.starts = new Uint32Array(tilts.length + 1);
  }

  static *in(
    mesh: Triangles,
    { across }: Adjacency,
    faceNormals: Float32Array,
    twiceAreas: Float32Array,
  ): Work<Facets> {
    const facets = new Facets(mesh, faceNormals, twiceAreas, yield* tiltsOf(mesh, twiceAreas));
    yield* inSteps(twiceAreas.length, (triangle) => {
      if (facets.of[triangle] < 0) facets.grow(triangle, across);
    });
    facets.covariances = new Float64Array(6 * facets.count);
    facets.isMeasured = new Uint8Array(facets.count);
    return facets;
  }

  /** Floods outward from `seed`. Each triangle is compared with the facet, so no drift can follow a gentle curve. */
  private grow(seed: number, across: Int32Array): void {
    const { of, members, starts, tilts, faceNormals } = this;
    const facet = this.count++;
    let end = starts[facet];
    let surest = seed;
    of[seed] = facet;
    members[end++] = seed;
    for (let next = starts[facet]; next < end; next++) {
      for (let corner = 3 * members[next]; corner < 3 * members[next] + 3; corner++) {
        const other = triangleOf(across[corner]);
        if (across[corner] === NO_CORNER || of[other] >= 0) continue;
        const x = faceNormals[3 * other] - faceNormals[3 * surest];
        const y = faceNormals[3 * other + 1] - faceNormals[3 * surest + 1];
        const z = faceNormals[3 * other + 2] - faceNormals[3 * surest + 2];
        if (x * x + y * y + z * z > (PLANE_ANGLE + tilts[other] + tilts[surest]) ** 2) continue;
        of[other] = facet;
        members[end++] = other;
        if (tilts[other] < tilts[surest]) surest = other;
      }
    }
    this.surest[facet] = surest;
    starts[facet + 1] = end;
    for (let next = starts[facet]; next < end && this.sizeOf(facet) > 1; next++)
      for (let turn = 0; turn < 3; turn++) this.isInPlane[this.mesh.indices[3 * members[next] + turn]] = 1;
  }

  /** Integrates over the facet, from one of its own vertices so that little is lost to rounding. */
  private measure(facet: number): void {
    const { members, starts, covariances, twiceAreas } = this;
    this.isMeasured[facet] = 1;
    const { positions, indices } = this.mesh;
    const origin = 3 * indices[3 * this.surest[facet]];
    let area = 0;
    let x = 0;
    let y = 0;
    let z = 0;
    let xx = 0;
    let yy = 0;
    let zz = 0;
    let xy = 0;
    let yz = 0;
    let zx = 0;
    for (let member = starts[facet]; member < starts[facet + 1]; member++) {
      const first = 3 * members[member];
      const weight = twiceAreas[members[member]];
      // The midpoints of a triangle's edges integrate any quadratic exactly.
      for (let corner = first; corner < first + 3; corner++) {
        const from = 3 * indices[previousCorner(corner)];
        const to = 3 * indices[corner];
        const u = (positions[from] + positions[to]) / 2 - positions[origin];
        const v = (positions[from + 1] + positions[to + 1]) / 2 - positions[origin + 1];
        const w = (positions[from + 2] + positions[to + 2]) / 2 - positions[origin + 2];
        area += weight;
        x += weight * u;
        y += weight * v;
        z += weight * w;
        xx += weight * u * u;
        yy += weight * v * v;
        zz += weight * w * w;
        xy += weight * u * v;
        yz += weight * v * w;
        zx += weight * w * u;
      }
    }
    covariances[6 * facet] = (xx - (x * x) / area) / area;
    covariances[6 * facet + 1] = (yy - (y * y) / area) / area;
    covariances[6 * facet + 2] = (zz - (z * z) / area) / area;
    covariances[6 * facet + 3] = (xy - (x * y) / area) / area;
    covariances[6 * facet + 4] = (yz - (y * z) / area) / area;
    covariances[6 * facet + 5] = (zx - (z * x) / area) / area;
  }

  /** How many triangles a facet has. */
  sizeOf(facet: number): number {
    return this.starts[facet + 1] - this.starts[facet];
  }

  /** Whether the triangle that has `corner` shares a vertex with a facet of several triangles. */
  touchesPlane(corner: number): boolean {
    const first = 3 * triangleOf(corner);
    return this.mesh.indices.subarray(first, first + 3).some((vertex) => this.isInPlane[vertex] === 1);
  }

  /** Whether the edges that lead to two corners are parallel. */
  areParallel(first: number, second: number): boolean {
    const { positions, indices } = this.mesh;
    const pointAt = (corner: number): Float32Array => positions.subarray(3 * indices[corner], 3 * indices[corner] + 3);
    const [a, b] = [first, second].map((corner) => vec3.subtract([], pointAt(corner), pointAt(previousCorner(corner))));
    return Math.sin(vec3.angle(a, b)) < PARALLEL_SINE;
  }

  cosineBetween(first: number, second: number): number {
    return dotOf(this.faceNormals, this.surest[first], this.surest[second]);
  }

  /**
   * A facet's variance at right angles to the edge that leads to `corner`, times that edge's squared length. It is in
   * proportion to the square of the facet's width there, however the facet was cut into triangles.
   */
  spreadFrom(corner: number, facet: number): number {
    if (!this.isMeasured[facet]) this.measure(facet);
    const { faceNormals, covariances } = this;
    const { positions, indices } = this.mesh;
    const from = 3 * indices[previousCorner(corner)];
    const to = 3 * indices[corner];
    const normal = 3 * this.surest[facet];
    const alongX = positions[to] - positions[from];
    const alongY = positions[to + 1] - positions[from + 1];
    const alongZ = positions[to + 2] - positions[from + 2];
    const x = faceNormals[normal + 1] * alongZ - faceNormals[normal + 2] * alongY;
    const y = faceNormals[normal + 2] * alongX - faceNormals[normal] * alongZ;
    const z = faceNormals[normal] * alongY - faceNormals[normal + 1] * alongX;
    const at = 6 * facet;
    return (
      x * (x * covariances[at] + 2 * y * covariances[at + 3]) +
      y * (y * covariances[at + 1] + 2 * z * covariances[at + 4]) +
      z * (z * covariances[at + 2] + 2 * x * covariances[at + 5])
    );
  }
}
