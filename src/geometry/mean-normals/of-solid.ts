/** The mean normals on an implicit surface, for its material. */
import { float } from '../../field/algebra.js';
import { normalize } from '../../field/compounds/norm.js';
import { WORD_BYTES } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import { perAxis, triple } from '../../support/schemas.js';
import type { Work } from '../../support/work.js';
import type { Solid } from '../shapes/shape.js';
import { batchOf, callField, type SharedField } from '../shared-field.js';
import { Patches } from './patches.js';
import { type Demand, Pyramid } from './pyramid.js';
import { MEAN_NORMAL, type MeanNormalSource } from './source.js';
import { Voxels } from './voxels.js';

/** A first scan of the bounds has this many voxels to a side. A part that it misses altogether gets solid noise. */
const SCAN_VOXELS = 32;
/** A surface that crosses more voxels than this for each cell of the budget has more area than the scan found. */
const MOST_PATCHES_PER_CELL = 2;
/** Voxels are made for cells of this share of the noise's, or ripples of two cells would alias. */
const VOXEL_SHARE = 0.7;

function* pyramidOf(program: Program, solid: Solid, sampled: SharedField, demand: Demand): Work<MeanNormalSource> {
  const { bounds, isCut = false } = solid;
  const field = batchOf(sampled, false);
  const pyramid = new Pyramid(bounds, { ...demand, finestCell: demand.finestCell * VOXEL_SHARE });
  const scanSpacing = triple((axis) => (bounds.high[axis] - bounds.low[axis]) / SCAN_VOXELS);
  const scan = new Voxels(field, bounds, isCut, scanSpacing);
  const scanned = new Patches();
  yield* scan.follow(scan.allBlocks(), scanned);

  let finest = pyramid.finestFor(scanned.area());
  for (; pyramid.spacingOf(finest) < Math.max(...scanSpacing); finest--) {
    const voxels = new Voxels(field, bounds, isCut, perAxis(pyramid.spacingOf(finest)));
    const patches = new Patches();
    const seeds = Array.from(scanned.middles(), (middle) => voxels.blockAround(middle));
    if (yield* voxels.follow(seeds, patches, pyramid.budget * MOST_PATCHES_PER_CELL))
      return yield* pyramid.build(program, finest, [patches]);
  }
  return yield* pyramid.build(program, finest, [scanned]);
}

// biome-ignore format: a table
const TETRAHEDRON = [[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]].map(Vector.of);
/** In cells, along each axis. */
const DIFFERENCE_STEP = 0.8;
/** The field of a plane has a slope of 1. Where the differences are much less, they have no direction. */
const LEAST_SLOPE = 0.05;

/** No grid holds an endless surface, so this takes differences of its field across about a cell. */
function defineDifferences(field: Procedure): Procedure {
  return MEAN_NORMAL.define('endlessMeanNormal', (inputs) => {
    const step = inputs.cell.times(DIFFERENCE_STEP);
    const slope = TETRAHEDRON.map((corner) =>
      corner.times(callField(field, inputs.data, inputs.position.plus(corner.times(step)))),
    )
      .reduce((total, term) => total.plus(term))
      .times(step.times(TETRAHEDRON.length).reciprocal());
    const normal = Vector.of(normalize([...slope.parts, float(LEAST_SLOPE)]));
    return { normal: Vector.select(normal.isFinite(), normal, Vector.all(0)) };
  });
}

export function* meanNormalsOfSolid(
  program: Program,
  solid: Solid,
  sampled: SharedField,
  demand: Demand,
): Work<MeanNormalSource> {
  if (!solid.isEndless) return yield* pyramidOf(program, solid, sampled, demand);
  const { code, constants } = sampled;
  const procedure = program.slot(() => defineDifferences(code), code);
  return { procedure, data: program.arena.place(constants, WORD_BYTES) };
}
