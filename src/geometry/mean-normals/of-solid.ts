/** The mean normals on an implicit surface, for its material. */

import { float } from '../../field/algebra.js';
import type { Batch } from '../../field/backend/wasm/batch.js';
import { normalize } from '../../field/compounds/norm.js';
import { WORD_BYTES } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import type { Procedure } from '../../field/kernel/syntax.js';
import { Vector } from '../../field/vector.js';
import { perAxis, triple } from '../../support/schemas.js';
import type { Work } from '../../support/work.js';
import type { Box } from '../box.js';
import { grown, halfSizeOf, overlapOf, radiusOf } from '../box.js';
import { layoutOf } from '../shapes/layout.js';
import type { Solid } from '../shapes/shape.js';
import { batchOf, callField, type SharedField } from '../shared-field.js';
import { snapped } from './anchor.js';
import { Patches } from './patches.js';
import { type Demand, Pyramid } from './pyramid.js';
import { MEAN_NORMAL, type MeanNormalSource } from './source.js';
import { Voxels } from './voxels.js';

/** The bounds, and each part's box, are scanned with this many voxels to a side. What both miss gets solid noise. */
const SCAN_VOXELS = { whole: 32, part: 8 };
/** A part's box is grown by this share of its radius, so that no face of the part lies on it. */
const PART_MARGIN = 0.05;
/** Even for a coarse noise, a voxel's side is at most this share of the root of the area. */
const COARSEST_VOXEL = 1 / 64;
/** A surface that crosses more voxels than this for each cell of the budget has more area than the scan found. */
const MOST_PATCHES_PER_CELL = 2;
/** Voxels are made for cells of this share of the noise's, or ripples of two cells would alias. */
const VOXEL_SHARE = 0.7;

function* scanned(field: Batch, box: Box, isCut: boolean, voxels: number): Work<Patches> {
  const scan = new Voxels(
    field,
    box,
    isCut,
    triple((axis) => (box.high[axis] - box.low[axis]) / voxels),
  );
  const patches = new Patches();
  yield* scan.follow(scan.allBlocks(), patches);
  return patches;
}

function* pyramidOf(program: Program, solid: Solid, sampled: SharedField, demand: Demand): Work<MeanNormalSource> {
  const { bounds, isCut = false } = solid;
  const { boxes, size, area: knownArea } = layoutOf(solid);
  const field = batchOf(sampled, false);
  const scans = [yield* scanned(field, bounds, isCut, SCAN_VOXELS.whole)];
  for (const box of knownArea ? boxes : []) {
    const within = overlapOf([box, bounds]);
    if (Math.min(...halfSizeOf(within)) > 0)
      scans.push(yield* scanned(field, grown(within, PART_MARGIN * radiusOf(within)), false, SCAN_VOXELS.part));
  }
  const area = knownArea || scans[0].area();
  const finestCell = Math.min(demand.finestCell * VOXEL_SHARE, COARSEST_VOXEL * (Math.sqrt(area) || size));
  const pyramid = new Pyramid(bounds, size, { ...demand, finestCell });
  for (let finest = pyramid.finestFor(area); ; finest--) {
    const spacing = pyramid.spacingOf(finest);
    const voxels = new Voxels(field, isCut ? bounds : snapped(bounds, spacing, pyramid.phase), isCut, perAxis(spacing));
    const patches = new Patches();
    const seeds = scans.flatMap((scan) => Array.from(scan.middles(), (middle) => voxels.blockAround(middle)));
    if (yield* voxels.follow(seeds, patches, finest > 0 ? pyramid.budget * MOST_PATCHES_PER_CELL : Infinity))
      return yield* pyramid.build(program, finest, [patches]);
  }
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
