/** Triangles for the exact shapes, so that they can cut a mesh. */

import type { Box } from '../box.js';
import { cornersOf } from '../box.js';
import type { Mesh } from '../mesh/mesh.js';

/** A point of a profile, and its normal. Two in a row at one place make a crease. */
export type ProfilePoint = readonly [radius: number, height: number, outward: number, upward: number];

/** The arc about a point of the profile's plane, between two angles above the horizontal, in turns. */
export function arc(
  [radius, height]: readonly number[],
  size: number,
  [from, to]: readonly number[],
  segments: number,
): ProfilePoint[] {
  const steps = size > 0 ? Math.ceil((to - from) * segments) : 1;
  return Array.from({ length: steps + 1 }, (_, i) => {
    const angle = 2 * Math.PI * (from + ((to - from) * i) / steps);
    // Rounding puts poles on the axis, and closes a whole turn.
    const [outward, upward] = [Math.cos(angle), Math.sin(angle)].map((part) => Number(part.toFixed(12)));
    return [radius + size * outward, height + size * upward, outward, upward];
  });
}

/** A profile that runs anticlockwise, turned about y. */
export function lathed(profile: readonly ProfilePoint[], segments: number): Mesh {
  const [positions, normals, indices, normalIndices]: number[][] = [[], [], [], []];
  const firsts = new Map<string, number>();
  const rings = profile.map(([radius, height, outward, upward]) => {
    const key = `${radius} ${height}`;
    const isNew = !firsts.has(key);
    if (isNew) firsts.set(key, positions.length / 3);
    for (let i = 0; i < segments; i++) {
      const [x, z] = [Math.sin, Math.cos].map((part) => part((2 * Math.PI * i) / segments));
      if (isNew && (radius > 0 || i === 0)) positions.push(radius * x, height, radius * z);
      normals.push(outward * x, upward, outward * z);
    }
    return { first: firsts.get(key) as number, step: Number(radius > 0) };
  });
  const add = (...corners: [ring: number, place: number][]): void => {
    const vertices = corners.map(([ring, place]) => rings[ring].first + rings[ring].step * (place % segments));
    if (new Set(vertices).size < 3) return;
    indices.push(...vertices);
    normalIndices.push(...corners.map(([ring, place]) => ring * segments + (place % segments)));
  };
  for (let ring = 1; ring < rings.length; ring++) {
    for (let i = 0; i < segments; i++) {
      add([ring - 1, i], [ring - 1, i + 1], [ring, i + 1]);
      add([ring - 1, i], [ring, i + 1], [ring, i]);
    }
  }
  return {
    positions: Float32Array.from(positions),
    indices: Uint32Array.from(indices),
    normals: Float32Array.from(normals),
    normalIndices: Uint32Array.from(normalIndices),
  };
}

/** The corners of each face of a box, anticlockwise from outside: −x, +x, −y, +y, −z and +z. */
const FACES = ['0462', '1375', '0154', '2673', '0231', '4576'];

export const meshOfBox = (box: Box): Mesh => ({
  positions: Float32Array.from(cornersOf(box).flat()),
  indices: Uint32Array.from(FACES.flatMap((face) => [0, 1, 2, 0, 2, 3].map((turn) => Number(face[turn])))),
  normals: new Float32Array(18).map((_, i) => (i % 3 === Math.floor(i / 6) ? 2 * (Math.floor(i / 3) % 2) - 1 : 0)),
  normalIndices: new Uint32Array(36).map((_, corner) => corner / 6),
});
