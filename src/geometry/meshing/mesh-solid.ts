/** Turns a bounded solid into a closed, manifold mesh. */
import type { Vector } from '../../field/vector.js';
import type { Work } from '../../support/work.js';
import { radiusOf } from '../box.js';
import { uncut } from '../implicit/displace.js';
import type { Welded } from '../mesh/weld.js';
import type { Solid } from '../shapes/shape.js';
import { collapseEdges } from './collapse.js';
import { contour } from './contour.js';
import { crossedEdges, gridAround, Sampler } from './sampling.js';
import { compacted, partCoincident } from './tidy.js';
import { volumeOf, withVolume } from './volume.js';
import { wallsOf } from './walls.js';

/** Cells along each side of a cube of the grid's volume: to survey the surface, and to mesh it. */
const SIDE = { survey: 48, least: 64, detailed: 176, most: 400 };
/** A mesh of more triangles than this could show a fillet that the least grid would miss. */
const FEW = 4000;
/** The fine mesh has this many times the triangles that are wanted, within these limits. */
const FINE = { factor: 4, least: 150_000, most: 3_000_000 };
/** A wall that is fewer cells thick may get holes where it lies across the grid. */
const WALL_CELLS = { wanted: 1.75, least: 1.4 };

/** A solid whose surface has been found. */
export interface Surveyed {
  /** Whether even the finest grid may miss some of its walls or gaps. */
  readonly isTooThin: boolean;
  /** `tolerance` is a share of the solid's radius. */
  mesh(triangles: number, tolerance: number, onFraction?: (fraction: number) => void): Work<Welded>;
}

/** It gives nothing if the solid is empty, or too thin for the finest grid. */
export function* surveySolid(solid: Solid, position: Vector): Work<Surveyed | undefined> {
  const sampler = new Sampler(uncut(solid, position).field, position);
  const box = sampler.narrowed(solid.bounds);
  if (!box) return undefined;
  for (const side of [SIDE.survey, SIDE.most / 2, SIDE.most]) {
    const grid = gridAround(box, side);
    const crossed = crossedEdges(grid, yield* sampler.insideOn(grid)).length;
    if (crossed === 0) continue;
    const walls = yield* wallsOf(sampler.values, grid);
    const sideFor = (triangles: number, crossings = crossed): number => side * Math.sqrt(triangles / 2 / crossings);
    const finest = Math.min(SIDE.most, sideFor(FINE.most, Math.max(crossed, walls.crossings)));
    return {
      isTooThin: (walls.width * Math.max(side, finest)) / side < WALL_CELLS.least,
      *mesh(triangles, tolerance, onFraction) {
        const wanted = Math.max(
          triangles > FEW ? SIDE.detailed : SIDE.least,
          sideFor(Math.max(FINE.least, FINE.factor * triangles)),
          (side * WALL_CELLS.wanted) / walls.width,
        );
        const fine = gridAround(box, Math.max(side, Math.min(wanted, finest)));
        const inside = yield* sampler.insideOn(fine, (fraction) => onFraction?.(0.4 * fraction));
        const surface = yield* contour(fine, inside, yield* sampler.crossingsOn(fine, inside));
        const volume = volumeOf(surface);
        const goal = { triangles, tolerance: tolerance * radiusOf(box) };
        const coarse = compacted(
          yield* collapseEdges(surface, goal, (fraction) => onFraction?.(0.4 + 0.6 * fraction ** 2)),
        );
        sampler.trimSpikes(coarse.positions, Math.max(...fine.spacing));
        const mesh = withVolume(coarse, volume, sampler);
        partCoincident(mesh);
        return mesh;
      },
    };
  }
  return undefined;
}
