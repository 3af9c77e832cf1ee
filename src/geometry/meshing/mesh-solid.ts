/** Turns a bounded solid into a closed, manifold mesh. */

import type { Helpers } from '../../field/backend/wasm/turns.js';
import type { Vector } from '../../field/vector.js';
import type { Work } from '../../support/work.js';
import { radiusOf } from '../box.js';
import { uncut } from '../implicit/displace.js';
import type { Welded } from '../mesh/weld.js';
import type { Solid } from '../shapes/shape.js';
import { withBridges } from './bridges.js';
import { collapseEdges } from './collapse.js';
import { contour } from './contour.js';
import { crossingsOf } from './crossings.js';
import { crossedEdges, gridAround } from './grid.js';
import { Sampler } from './sampling.js';
import { trimSpikes } from './spikes.js';
import { compacted, partCoincident } from './tidy.js';
import { volumeOf, withVolume } from './volume.js';
import { wallsOf } from './walls.js';

/** Cells along each side of a cube of the grid's volume: to survey the surface, and to mesh it. */
const SIDE = { survey: 48, least: 64, detailed: 176, most: 400 };
/** A mesh of more triangles than this could show a fillet that the least grid would miss. */
const FEW = 4000;
/** The fine mesh has this many times the triangles that are wanted, within these limits. */
const FINE = { factor: 4, least: 150_000, most: 3_000_000 };
/** The cells across a wall and the next gap. With fewer than the least, walls cannot be told apart. */
const WALL_CELLS = { wanted: 4, leastPeriod: 2.8 };

/** The normals that suit such a mesh. */
export const SMOOTHING = { creaseAngle: 40, keepsGivenNormals: false, keepsFlatFaces: false };

/** A solid whose surface has been found. */
export interface Surveyed {
  /** Whether even the finest grid is too coarse to keep its walls apart. */
  readonly isTooThin: boolean;
  /** `tolerance` is a share of the solid's radius. */
  mesh(triangles: number, tolerance: number, onFraction?: (fraction: number) => void): Work<Welded>;
}

/** It gives nothing if the solid is empty, or too thin for the finest grid. */
export function* surveySolid(solid: Solid, position: Vector, helpers?: Helpers): Work<Surveyed | undefined> {
  const sampler = new Sampler(uncut(solid, position).field, position, helpers);
  const box = sampler.narrowed(solid.bounds);
  if (!box) return undefined;
  for (const side of [SIDE.survey, SIDE.most / 2, SIDE.most]) {
    const grid = gridAround(box, side);
    const crossed = crossedEdges(grid, (yield* sampler.sidesOn(grid)).inside).length;
    if (crossed === 0) continue;
    const walls = yield* wallsOf(sampler.values, grid);
    const sideFor = (triangles: number, crossings = crossed): number => side * Math.sqrt(triangles / 2 / crossings);
    const finest = Math.min(SIDE.most, sideFor(FINE.most, Math.max(crossed, walls.crossings)));
    return {
      isTooThin: (walls.period * Math.max(side, finest)) / side < WALL_CELLS.leastPeriod,
      *mesh(triangles, tolerance, onFraction) {
        const wanted = Math.max(
          triangles > FEW ? SIDE.detailed : SIDE.least,
          sideFor(Math.max(FINE.least, FINE.factor * triangles)),
          (side * WALL_CELLS.wanted) / walls.period,
        );
        const fine = gridAround(box, Math.max(side, Math.min(wanted, finest)));
        const sides = withBridges(yield* sampler.sidesOn(fine, (fraction) => onFraction?.(0.4 * fraction)));
        const surface = yield* contour(fine, sides.inside, yield* crossingsOf(sampler, sides));
        const volume = volumeOf(surface);
        const goal = { triangles, tolerance: tolerance * radiusOf(box) };
        const coarse = compacted(
          yield* collapseEdges(surface, goal, (fraction) => onFraction?.(0.4 + 0.6 * fraction ** 2)),
        );
        trimSpikes(sampler, coarse.positions, Math.max(...fine.spacing));
        const mesh = withVolume(coarse, volume, sampler);
        partCoincident(mesh);
        return mesh;
      },
    };
  }
  return undefined;
}
