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

/** Cells along each side of a cube of the grid's volume: to survey the surface, and the least and most to mesh it. */
const SIDE = { survey: 48, least: 64, most: 400 };
/** The fine mesh has this many times the triangles that are wanted, within these limits. */
const FINE = { factor: 4, least: 150_000, most: 3_000_000 };

/** A solid whose surface has been found. */
export interface Surveyed {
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
    const found = 2 * crossedEdges(grid, yield* sampler.insideOn(grid)).length;
    if (found === 0) continue;
    return {
      *mesh(triangles, tolerance, onFraction) {
        const wanted = Math.min(FINE.most, Math.max(FINE.least, FINE.factor * triangles));
        const fine = gridAround(box, Math.min(SIDE.most, Math.max(SIDE.least, side, side * Math.sqrt(wanted / found))));
        const inside = yield* sampler.insideOn(fine, (fraction) => onFraction?.(0.4 * fraction));
        const surface = yield* contour(fine, inside, yield* sampler.crossingsOn(fine, inside));
        const goal = { triangles, tolerance: tolerance * radiusOf(box) };
        const mesh = compacted(
          yield* collapseEdges(surface, goal, (fraction) => onFraction?.(0.4 + 0.6 * fraction ** 2)),
        );
        partCoincident(mesh);
        return mesh;
      },
    };
  }
  return undefined;
}
