/** A costly noise's slice comes twice: coarse at once, and then in detail. */

import { OFF_LATTICE } from '../../export/texture/slice.js';
import { slicePicture } from '../../lab/quality/pictures/rasters.js';
import { sampleGrid } from '../../lab/quality/subject.js';
import { finish, type Work } from '../../support/work.js';
import type { Attitude } from '../settings.js';
import { SHOWN_DEVIATION, type Sight, type Specimen, type View } from './view.js';

const CELLS = 16;
const SIDES = { trial: 32, coarse: 80, detailed: 320 };
/** A noise is costly if its detailed slice would take longer than this. */
const MOST_MILLISECONDS = 150;

function* draw(specimen: Specimen, attitude: Attitude, side: number): Work<Sight> {
  const plane = specimen.planeAround(OFF_LATTICE, CELLS, attitude);
  const samples = yield* sampleGrid(specimen.shown(), plane, { width: side, height: side, spacing: CELLS / side });
  return { picture: slicePicture(samples, { mean: 0, deviation: SHOWN_DEVIATION }, side) };
}

const verdicts = new WeakMap<Specimen, boolean>();

function isCostly(specimen: Specimen, attitude: Attitude): boolean {
  if (!verdicts.has(specimen)) {
    // The first sample pays for compiling.
    finish(draw(specimen, attitude, 1));
    const start = performance.now();
    finish(draw(specimen, attitude, SIDES.trial));
    verdicts.set(specimen, (performance.now() - start) * (SIDES.detailed / SIDES.trial) ** 2 > MOST_MILLISECONDS);
  }
  return verdicts.get(specimen) as boolean;
}

export const slice: View = (specimen, attitude) =>
  draw(specimen, attitude, isCostly(specimen, attitude) ? SIDES.coarse : SIDES.detailed);

export const detail: View = (specimen, attitude) =>
  verdicts.get(specimen) === false ? {} : draw(specimen, attitude, SIDES.detailed);
