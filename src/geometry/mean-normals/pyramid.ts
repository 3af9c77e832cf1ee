/**
 * Mean normals of any bounded surface: a mip pyramid of its area, on sparse grids that each have half the spacing of
 * the one before. The grids follow from the surface's box alone, so asking for finer ones leaves the coarser ones as
 * they were.
 */
import type { Program } from '../../field/kernel/program.js';
import type { Triple } from '../../field/vector.js';
import { triple } from '../../support/schemas.js';
import type { Work } from '../../support/work.js';
import type { Box } from '../box.js';
import { BRICK_CELLS } from './bricks.js';
import { Level } from './level.js';
import type { Patches } from './patches.js';
import { definePyramidLookup, LEVEL, levelsReadFor, PYRAMID } from './pyramid-lookup.js';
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
/** The first level's spacing, as a multiple of the box's longest side. */
const COARSEST_SPACING = 4;
/** The padding of the box, as a multiple of its longest side. It keeps faces on the box from lying in a grid plane. */
const MARGIN = 0.0117;
/** Float32 cannot locate a point within a finer level's cells. */
const MOST_LEVELS = 20;

export class Pyramid {
  readonly origin: Triple;
  private readonly extent: Triple;
  private readonly coarsest: number;

  constructor(
    { low, high }: Box,
    private readonly demand: Demand,
  ) {
    const size = Math.max(...triple((axis) => high[axis] - low[axis]));
    this.origin = triple((axis) => Math.fround(low[axis] - MARGIN * size));
    this.extent = triple((axis) => Math.max(0, high[axis] + MARGIN * size - this.origin[axis]));
    this.coarsest = COARSEST_SPACING * size;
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
      area / this.spacingOf(level) ** 2 <= this.budget && this.countsOf(level).reduce((a, b) => a * b) <= mostBricks;
    let level = Math.min(MOST_LEVELS, levelsReadFor(this.coarsest / this.demand.finestCell)) - 1;
    while (level > 0 && !isAffordable(level)) level--;
    return level;
  }

  /** `batches` hold all of the surface, in patches that are no wider than the `finest` level's spacing. */
  *build(program: Program, finest: number, batches: Iterable<Patches>): Work<MeanNormalSource> {
    const { origin, extent } = this;
    const splatter = new Splatter();
    const levelAt = (number: number): Level =>
      new Level(splatter, { origin, extent, spacing: this.spacingOf(number), counts: this.countsOf(number) });
    let level = levelAt(finest);
    for (const patches of batches) yield level.add(patches);
    const records = [];
    for (let number = finest; number >= 0; number--) {
      const [across, up] = level.grid.counts;
      const coarser = levelAt(number - 1);
      yield level.addTo(coarser);
      records.unshift({ scale: 1 / this.spacingOf(number), across, up, index: level.place(program.arena) });
      level = coarser;
    }
    const data = { origin, extent, coarsest: this.coarsest, finest, levels: LEVEL.place(program.arena, records) };
    return { procedure: program.slot(definePyramidLookup), data: PYRAMID.place(program.arena, [data]) };
  }

  /**
   * A level's count of bricks along each axis. It leaves room for one cell past the box, where the last node of a finer
   * level can fall.
   */
  private countsOf(level: number): Triple {
    return triple((axis) => Math.ceil((Math.floor(this.extent[axis] / this.spacingOf(level)) + 2) / BRICK_CELLS));
  }
}
