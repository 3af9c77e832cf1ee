/** Keeps closed meshes that touch from being welded into one that is not manifold. */

import { radiusOf } from '../../geometry/box.js';
import { boundsOfPoints } from '../../geometry/mesh/mesh.js';
import { averagedNormals } from '../../geometry/mesh/normals.js';
import type { Welded } from '../../geometry/mesh/weld.js';
import type { Work } from '../../support/work.js';
import { distinctRows } from './distinct-rows.js';

/** A vertex sinks by this share of its mesh's radius, or of its own distance from the origin, where float32 is coarser. */
const DEPTH = { ofRadius: 1e-5, ofDistance: 5e-7 };
const MOST_TRIES = 8;

/** A vertex that lies on an earlier one sinks a little into its own mesh. */
export function* partTouching(meshes: readonly Welded[]): Work<void> {
  const outwards = new Map<Welded, { outward: Float32Array; radius: number }>();
  const all = new Float32Array(meshes.reduce((total, { positions }) => total + positions.length, 0));
  for (let tries = 0, hasMoved = true; hasMoved && tries < MOST_TRIES; tries++) {
    hasMoved = false;
    let filled = 0;
    // Adding 0 makes −0 the same as 0.
    for (const { positions } of meshes) for (const part of positions) all[filled++] = part + 0;
    const { numbers } = distinctRows([all], all.length / 3);
    const counts = new Uint32Array(numbers.length);
    let next = 0;
    for (const mesh of meshes) {
      const { positions, indices } = mesh;
      for (let at = 0; at < positions.length; at += 3) {
        const earlier = counts[numbers[next++]]++;
        if (earlier === 0) continue;
        const { outward, radius } = outwards.get(mesh) ?? {
          outward: yield* averagedNormals(positions, indices, indices, positions.length / 3),
          radius: radiusOf(boundsOfPoints(positions)),
        };
        outwards.set(mesh, { outward, radius });
        const depth = Math.max(
          DEPTH.ofRadius * radius,
          DEPTH.ofDistance * Math.hypot(...positions.subarray(at, at + 3)),
        );
        for (let axis = 0; axis < 3; axis++) positions[at + axis] -= earlier * depth * outward[at + axis];
        hasMoved = true;
      }
      yield;
    }
  }
}
