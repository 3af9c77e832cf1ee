/**
 * Mean normals of any bounded surface: a mip pyramid of its area, on sparse grids that each have half the spacing of
 * the one before. The grids follow from one length alone, so asking for finer ones, or moving a part of the surface,
 * leaves the rest as it was.
 */

import { WORD_BYTES } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import type { Triple } from '../../field/vector.js';
import { sizeOf } from '../../support/grid.js';
import { triple } from '../../support/schemas.js';
import type { Work } from '../../support/work.js';
import type { Box } from '../box.js';
import { centerOf, grown, halfSizeOf } from '../box.js';
import { doubledPast, snapped } from './anchor.js';
import { BRICK_CELLS } from './bricks.js';
import type { Grid } from './level.js';
import { Level } from './level.js';
import type { Patches } from './patches.js';
import { definePyramidLookup, LEVEL, levelsReadFor, PADDING, PYRAMID } from './pyramid-lookup.js';
import type { MeanNormalSource } from './source.js';
import { Splatter } from './splatter.js';

/** What a pyramid is built for. */
export interface Demand {
  /** The smallest cell of any noise that reads the pyramid, in the shape's units. */
  readonly finestCell: number;
  /** How many pyramids the scene has, which share one budget. */
  readonly sharers: number;
}

/**
 * The limits on a surface's area, in cells of the finest level, for one pyramid and for a scene. Each cell takes up to
 * about 400 bytes.
 */
const MOST_AREA = 2 ** 17;
const MOST_AREA_IN_SCENE = 2 ** 19;
/** The most bricks in one level's index. It limits only a surface that is small compared with its box. */
const MOST_BRICKS = 2 ** 21;
/** The first level's spacing is at least this multiple of the box's longest side. */
const COARSEST_SPACING = 4;
/** The grids are shifted by this share of the unit, which keeps faces at round numbers from lying in their planes. */
const PHASE = -0.5117;
/** Float32 cannot locate a point within a finer level's cells. */
const MOST_LEVELS = 20;

export class Pyramid {
  /** A node of every level, and the surface's box as measured from there. */
  private readonly origin: Triple;
  private readonly box: Box;
  private readonly coarsest: number;
  /** A coordinate at which every level has a plane of nodes. */
  readonly phase: number;

  /** Each level's spacing is `unit` times a power of two. */
  constructor(
    bounds: Box,
    unit: number,
    private readonly demand: Demand,
  ) {
    this.coarsest = doubledPast(COARSEST_SPACING * 2 * Math.max(...halfSizeOf(bounds)), unit);
    this.phase = PHASE * unit;
    const nearestNode = (place: number): number =>
      Math.round((place - this.phase) / this.coarsest) * this.coarsest + this.phase;
    this.origin = triple((axis) => Math.fround(nearestNode(centerOf(bounds)[axis])));
    const [low, high] = [bounds.low, bounds.high].map((corner) => triple((axis) => corner[axis] - this.origin[axis]));
    this.box = { low, high };
  }

  /** The largest area that the surface may have, in cells of the finest level. */
  get budget(): number {
    return Math.min(MOST_AREA, MOST_AREA_IN_SCENE / this.demand.sharers);
  }

  spacingOf(level: number): number {
    return this.coarsest / 2 ** level;
  }

  /** The finest level that a noise will read, and that a surface of this area can afford. */
  finestFor(area: number): number {
    const mostBricks = (MOST_BRICKS * this.budget) / MOST_AREA;
    const isAffordable = (level: number): boolean =>
      area / this.spacingOf(level) ** 2 <= this.budget && sizeOf(this.gridOf(level).counts) <= mostBricks;
    let level = Math.min(MOST_LEVELS, levelsReadFor(this.coarsest / this.demand.finestCell)) - 1;
    while (level > 0 && !isAffordable(level)) level--;
    return level;
  }

  /** `batches` hold all of the surface, in patches that are no wider than the `finest` level's spacing. */
  *build(program: Program, finest: number, batches: Iterable<Patches>): Work<MeanNormalSource> {
    const splatter = new Splatter();
    const levelAt = (number: number): Level => new Level(splatter, this.gridOf(number));
    let level = levelAt(finest);
    for (const patches of batches) yield level.add(patches);
    const records = [];
    for (let number = finest; number >= 0; number--) {
      const [across, up] = level.grid.counts;
      const coarser = levelAt(number - 1);
      yield level.addTo(coarser);
      const [x, y, z] = level.grid.firstBrick;
      // The index is given as if it began at the origin, and its address may wrap around.
      const index = (level.place(program.arena) - WORD_BYTES * ((z * up + y) * across + x)) | 0;
      records.unshift({ scale: 1 / this.spacingOf(number), across, up, index });
      level = coarser;
    }
    const data = {
      origin: this.origin,
      ...this.box,
      coarsest: this.coarsest,
      finest,
      levels: LEVEL.place(program.arena, records),
    };
    return { procedure: program.slot(definePyramidLookup), data: PYRAMID.place(program.arena, [data]) };
  }

  /** It leaves room for a look-up's padding, and for a cell more against rounding. */
  private gridOf(level: number): Grid {
    const spacing = this.spacingOf(level);
    const side = BRICK_CELLS * spacing;
    const { low, high } = snapped(grown(this.box, (PADDING + 1) * spacing), side, 0);
    const firstBrick = triple((axis) => Math.round(low[axis] / side));
    const counts = triple((axis) => Math.round(high[axis] / side) - firstBrick[axis]);
    const origin = triple((axis) => this.origin[axis] + low[axis]);
    return { origin, extent: triple((axis) => high[axis] - low[axis] - spacing / 2), spacing, firstBrick, counts };
  }
}
