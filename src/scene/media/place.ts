/** Puts a model's volumes in a program: their code, their grids of majorants and their records. */
import { callsIn } from '../../field/function.js';
import { WORD_BYTES } from '../../field/kernel/lanes.js';
import type { Program } from '../../field/kernel/program.js';
import type { Triple, Vector } from '../../field/vector.js';
import { type Box, halfSizeOf, magnitudeOf } from '../../geometry/box.js';
import { rowOf, type Transform } from '../../geometry/transform.js';
import { paddedBox } from '../../geometry/world.js';
import type { Frame } from '../../render/camera.js';
import { gridBytes } from '../../render/media/grid.js';
import type { Majorants } from '../../render/media/majorants.js';
import { MajorantBuilder } from '../../render/media/majorants.js';
import { buildVolumes, type VolumeCode, type VolumeNumbers } from '../../render/media/volume.js';
import { Volumes } from '../../render/media/volumes.js';
import { voxelsOf } from '../../render/media/voxels.js';
import { triple } from '../../support/schemas.js';
import type { Work } from '../../support/work.js';
import type { Instance } from '../objects/instances.js';
import type { ModelObject } from '../objects/read.js';
import { hasTracedBoundary, type Volume } from './read.js';

/** An object's volume, within one instance of its shape if that is traced. */
export interface Filling {
  readonly owner: ModelObject;
  readonly boundary?: Instance;
}

/**
 * A finer grid has tighter bounds and takes longer to build, so the grids share one cell for each few of the picture's
 * samples. These are the limits on all their cells together, and on those of one grid.
 */
const CELLS = { perSample: 1 / 24, leastInAll: 24 ** 3, mostInAll: 2 ** 21, leastInOne: 4 ** 3, mostInOne: 64 ** 3 };
/** A boundary's box is padded by these shares of its size and its coordinates, so that a ray starts clearly outside. */
const MARGIN = { ofSize: 1e-3, ofPosition: 1e-6 };

export const fillingsOf = (objects: readonly ModelObject[], instances: readonly Instance[]): Filling[] => [
  ...objects.filter(({ volume, form }) => volume && !hasTracedBoundary(form)).map((owner) => ({ owner })),
  ...instances
    .filter(({ owner }) => owner.volume && hasTracedBoundary(owner.form))
    .map((boundary) => ({ owner: boundary.owner, boundary })),
];

/** In object space. A displaced mesh has one instance, which is at most moved, and only that knows its size. */
function gridBoxOf({ owner: { form }, boundary }: Filling): Box {
  if (!form.displacement || !boundary) return form.shape.bounds;
  const { low, high } = boundary.geometry.bounds as Box;
  const moved = (corner: Triple): Triple => triple((axis) => corner[axis] + (boundary.whole?.origin[axis] ?? 0));
  return { low: moved(low), high: moved(high) };
}

function padded(box: Box): Box {
  const margins = halfSizeOf(box).map((half) => half * MARGIN.ofSize + magnitudeOf(box) * MARGIN.ofPosition);
  return {
    low: triple((axis) => box.low[axis] - margins[axis]),
    high: triple((axis) => box.high[axis] + margins[axis]),
  };
}

/** The part of a record that all copies of a volume have alike. */
type Shared = Pick<
  VolumeNumbers,
  'density' | 'range' | 'look' | 'constants' | 'anisotropy' | 'grid' | 'gridLow' | 'gridHigh' | 'cells' | 'voxels'
>;

function cellsInEach({ width, height, samples }: Frame, grids: number): number {
  const inAll = Math.min(CELLS.mostInAll, Math.max(CELLS.leastInAll, width * height * samples * CELLS.perSample));
  return Math.min(CELLS.mostInOne, Math.max(CELLS.leastInOne, inAll / grids));
}

/** Voxels pay for a density of this many noises, and are fine enough in a grid of this many cells. */
const FOR_VOXELS = { noises: 3, cells: 30 ** 3 };

const takesVoxels = ({ density }: Volume, { residual }: Majorants): boolean =>
  residual.length >= FOR_VOXELS.cells && !residual.includes(Infinity) && callsIn(density).length >= FOR_VOXELS.noises;

const rowsOf = ({ objectFromWorld }: Transform): Triple[] => [0, 1, 2].map((row) => rowOf(objectFromWorld, row));

/** `moved` takes a point of the scene to the world that rays are traced in. There must be at least one filling. */
export function* placeVolumes(
  program: Program,
  fillings: readonly Filling[],
  {
    position,
    frame,
    moved,
    rankOfVolume,
    maySample,
  }: {
    maySample: boolean;
    position: Vector;
    frame: Frame;
    moved(point: Triple): Triple;
    rankOfVolume(filling: Filling): number;
  },
): Work<Volumes> {
  const distinct = [...new Map(fillings.map((filling) => [filling.owner.volume as Volume, filling]))];
  const codes = yield* buildVolumes(
    distinct.map(([volume]) => volume),
    position,
  );
  const varying = distinct.filter(([{ density }]) => !density.isConstant).length;
  const builder = new MajorantBuilder();
  const share = function* (volume: Volume, box: Box, built: VolumeCode): Work<Shared> {
    const count = volume.density.isConstant ? 1 : cellsInEach(frame, varying);
    const majorants = yield* builder.build(built, box, count);
    const sampled = maySample && takesVoxels(volume, majorants) ? yield* voxelsOf(built, box, majorants) : undefined;
    const grid = program.arena.place(yield* gridBytes(majorants), WORD_BYTES);
    if (sampled) program.arena.place(yield* gridBytes(sampled.bounds), WORD_BYTES);
    return {
      density: program.slotOf(built.code.density),
      range: majorants.residual.includes(Infinity) ? program.slotOf(built.code.range) : 0,
      look: program.slotOf(built.code.look),
      constants: program.arena.place(built.constants, WORD_BYTES),
      anisotropy: volume.anisotropy,
      grid,
      gridLow: box.low,
      gridHigh: box.high,
      cells: majorants.cells,
      voxels: sampled ? program.arena.place(sampled.voxels) : 0,
    };
  };
  const shared = new Map<Volume, Shared>();
  for (const [i, [volume, filling]] of distinct.entries())
    shared.set(volume, yield* share(volume, gridBoxOf(filling), codes[i]));

  const placed = fillings.map((filling, i) => {
    const { owner, boundary } = filling;
    const [whole, own] = [owner, boundary ?? owner].map(({ transform }) => ({
      ...transform,
      origin: moved(transform.origin),
    }));
    const { intersect = 0, computeInteraction = 0, data = 0, bounds = gridBoxOf(filling) } = boundary?.geometry ?? {};
    const [toObjectX, toObjectY, toObjectZ] = rowsOf(whole);
    const [toBoundaryX, toBoundaryY, toBoundaryZ] = rowsOf(own);
    const { low, high } = padded(bounds);
    const numbers = {
      ...(shared.get(owner.volume as Volume) as Shared),
      ...{ number: i + 1, rank: rankOfVolume(filling), origin: whole.origin, toObjectX, toObjectY, toObjectZ },
      ...{ intersect, computeInteraction, data, boundaryLow: low, boundaryHigh: high },
      ...{ boundaryOrigin: own.origin, toBoundaryX, toBoundaryY, toBoundaryZ },
    };
    return { numbers, box: paddedBox(own, bounds) };
  });
  return new Volumes(program, placed);
}
