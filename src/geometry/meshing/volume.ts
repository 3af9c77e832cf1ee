/** Flat triangles cut inside a curved surface. This gives a coarse mesh back the volume that it lost so, or gained. */
import type { Triangles } from '../mesh/mesh.js';
import { crossOf } from '../mesh/source.js';
import type { Welded } from '../mesh/weld.js';
import { Quadrics } from './quadrics.js';
import type { Sampler } from './sampling.js';

/** A mesh whose volume is right within this share is left alone. */
const TOLERANCE = 0.003;
/** A triangle is sampled at three points that each have this share of one corner, which is exact for a quadratic. */
const CORNER_SHARE = 2 / 3;
/** The true surface counts only where it faces as the triangle does by this cosine. No triangle may turn further, either. */
const LEAST_COSINE = 0.5;
/** This share of its weight holds a vertex from sliding along the surface. */
const HOLD = 0.01;
/** The moves are scaled by at most this. */
const MOST_SCALE = 2;
const ROUNDS = 8;
const AXES = [0, 1, 2].map((axis) => [0, 1, 2].map((other) => Number(axis === other)));

export function volumeOf(mesh: Triangles): number {
  const { positions, indices } = mesh;
  const cross = new Float64Array(3);
  let total = 0;
  for (let first = 0; first < indices.length; first += 3) {
    crossOf(mesh, first / 3, cross);
    for (let axis = 0; axis < 3; axis++)
      total += cross[axis] * (positions[3 * indices[first] + axis] - positions[3 * indices[0] + axis]);
  }
  return total / 6;
}

/** The move of each vertex that best puts its triangles at the mean height of the surface. So flat faces stay where they are. */
function movesFor(mesh: Welded, sampler: Sampler): Float32Array {
  const { positions, indices } = mesh;
  const points = new Float32Array(3 * indices.length).map((_, i) => {
    const corner = Math.floor(i / 3);
    const at = (turn: number): number =>
      positions[3 * indices[corner - (corner % 3) + ((corner + turn) % 3)] + (i % 3)];
    return CORNER_SHARE * at(0) + ((1 - CORNER_SHARE) * (at(1) + at(2))) / 2;
  });
  const { values, gradients } = sampler.at(points);
  const quadrics = new Quadrics(positions.length / 3);
  const cross = new Float64Array(3);
  for (let first = 0; first < indices.length; first += 3) {
    crossOf(mesh, first / 3, cross);
    const weight = Math.hypot(...cross);
    if (weight === 0) continue;
    const normal = cross.map((part) => part / weight);
    let height = 0;
    for (let corner = first; corner < first + 3; corner++) {
      const [x, y, z] = gradients.subarray(3 * corner, 3 * corner + 3);
      const slope = x * normal[0] + y * normal[1] + z * normal[2];
      const gap = -values[corner] / slope;
      if (slope > LEAST_COSINE * Math.hypot(x, y, z) && Math.abs(gap) < Math.sqrt(weight) / 2) height += gap / 3;
    }
    for (const vertex of indices.subarray(first, first + 3)) {
      quadrics.addPlane(vertex, normal, height, weight);
      for (const axis of AXES) quadrics.addPlane(vertex, axis, 0, HOLD * weight);
    }
  }
  const moves = new Float64Array(positions.length);
  for (let vertex = 0; vertex < moves.length / 3; vertex++) {
    quadrics.take(vertex, vertex);
    quadrics.minimize(moves.subarray(3 * vertex, 3 * vertex + 3));
  }
  return Float32Array.from(moves);
}

/** Takes away the moves of the triangles that they turn too far, and says whether there were any. */
function holdTurned(before: Welded, after: Welded, moves: Float32Array): boolean {
  const [old, own] = [0, 1].map(() => new Float64Array(3));
  let hasHeld = false;
  for (let first = 0; first < before.indices.length; first += 3) {
    crossOf(before, first / 3, old);
    crossOf(after, first / 3, own);
    const product = old[0] * own[0] + old[1] * own[1] + old[2] * own[2];
    if (product >= LEAST_COSINE * Math.hypot(...old) * Math.hypot(...own)) continue;
    for (const vertex of before.indices.subarray(first, first + 3)) moves.fill(0, 3 * vertex, 3 * vertex + 3);
    hasHeld = true;
  }
  return hasHeld;
}

/** `mesh` stands for the sampler's solid, which has `volume`. */
export function withVolume(mesh: Welded, volume: number, sampler: Sampler): Welded {
  const own = volumeOf(mesh);
  if (Math.abs(volume - own) <= TOLERANCE * volume) return mesh;
  const moves = movesFor(mesh, sampler);
  const movedBy = (scale: number): Welded => ({
    indices: mesh.indices,
    positions: mesh.positions.map((part, i) => part + scale * moves[i]),
  });
  for (let round = 0, scale = 1; round < ROUNDS; round++) {
    scale = Math.min(MOST_SCALE, (scale * (volume - own)) / (volumeOf(movedBy(scale)) - own));
    if (!(scale > 0)) break;
    const moved = movedBy(scale);
    if (!holdTurned(mesh, moved, moves)) return moved;
  }
  return mesh;
}
