/** Finds nearly flat squares on a real surface, by casting a grid of parallel rays at each. */

import { type Plane, planeFacing } from '../../../export/texture/slice.js';
import type { Triple } from '../../../field/vector.js';
import { type Box, centerOf, halfSizeOf, radiusOf } from '../../../geometry/box.js';
import { evenProbe, normalOf } from '../../../noise/figures/probes.js';
import { triple } from '../../../support/schemas.js';
import type { Work } from '../../../support/work.js';
import type { Caster, Hits } from './caster.js';

export interface Patch extends Hits {
  /** The tangent plane at the patch's centre. */
  readonly plane: Plane;
}

interface Patches {
  readonly patches: readonly Patch[];
  /** The number of samples along a patch's side. */
  readonly side: number;
  /** The distance between samples, in cells. */
  readonly spacing: number;
}

const SAMPLES_PER_CELL = 4;
/** The sides to try, in cells. */
const PATCH_CELLS = [64, 48, 32, 24, 16, 12, 8, 6, 4, 3, 2];
const PROBE_RAYS = 96;
/** Unless a frequency is given, an object's radius is this many cells. */
export const USUAL_RADIUS_CELLS = 32;
export const TOTAL_SAMPLES: number = 2 ** 18;
const TRIAL_SIDE = 9;
const FEWEST_PATCHES = 4;
const MOST_PATCHES = 24;
/**
 * Limits on the cosine between a patch's normals and its plane's: the least, and the least mean. They keep the
 * foreshortening under the window to about 2%.
 */
const LEAST_COSINE = 0.3;
const LEAST_MEAN_COSINE = 0.88;

/**
 * Finds tangent planes by casting rays from all around. The rays aim off the centre, so that they also hit a shape with
 * a hole in it.
 */
function findCenters(cast: Caster, bounds: Box): Plane[] {
  const center = centerOf(bounds);
  const half = halfSizeOf(bounds);
  const radius = radiusOf(bounds);
  const probes = Array.from({ length: PROBE_RAYS }, (_, index) => evenProbe(index));
  const directions = Float32Array.from(probes.flatMap(normalOf));
  const targets = probes.flatMap((probe) => triple((axis) => center[axis] + (2 * probe[axis] - 1) * half[axis]));
  const { positions, normals } = cast(
    directions.map((part, i) => targets[i] - 2 * radius * part),
    directions,
  );
  const tripleAt = (values: Float32Array, ray: number): Triple => triple((axis) => values[3 * ray + axis]);
  return probes.flatMap((_, ray) =>
    Number.isNaN(positions[3 * ray]) ? [] : [planeFacing(tripleAt(normals, ray), tripleAt(positions, ray))],
  );
}

/**
 * Casts a square grid of rays along the plane's normal. There is no patch if a ray misses, or if the surface curves too
 * far.
 */
function castPatch(cast: Caster, plane: Plane, side: number, extent: number): Patch | undefined {
  const { origin, normal, across, up } = plane;
  const origins = new Float32Array(3 * side * side).map((_, i) => {
    const ray = Math.floor(i / 3);
    const axis = i % 3;
    const [run, drop] = [ray % side, Math.floor(ray / side)].map((step) => (step + 0.5) / side - 0.5);
    return origin[axis] + extent * (run * across[axis] - drop * up[axis] + normal[axis] / 2);
  });
  const { positions, normals, colors } = cast(
    origins,
    origins.map((_, i) => -normal[i % 3]),
  );
  let cosines = 0;
  for (let first = 0; first < origins.length; first += 3) {
    let cosine = 0;
    let depth = 0;
    for (let axis = 0; axis < 3; axis++) {
      cosine += normals[first + axis] * normal[axis];
      depth += (origins[first + axis] - positions[first + axis]) * normal[axis];
    }
    if (!(cosine > LEAST_COSINE && depth < extent)) return undefined;
    cosines += cosine;
  }
  return cosines > LEAST_MEAN_COSINE * side * side ? { plane, positions, normals, colors } : undefined;
}

/**
 * Finds the largest patches that the shape has several of, if it has any. `frequency` is in cells per unit of the
 * shape.
 */
export function* findPatches(cast: Caster, bounds: Box, frequency: number): Work<Patches | undefined> {
  const centers = findCenters(cast, bounds);
  for (const cells of PATCH_CELLS) {
    const side = cells * SAMPLES_PER_CELL;
    const extent = cells / frequency;
    const wanted = Math.max(FEWEST_PATCHES, Math.min(MOST_PATCHES, Math.floor(TOTAL_SAMPLES / side ** 2)));
    const patches: Patch[] = [];
    for (const plane of centers) {
      const patch =
        patches.length < wanted && castPatch(cast, plane, TRIAL_SIDE, extent) && castPatch(cast, plane, side, extent);
      if (patch) patches.push(patch);
      yield;
    }
    if (patches.length >= FEWEST_PATCHES) return { patches, side, spacing: 1 / SAMPLES_PER_CELL };
  }
  return undefined;
}
