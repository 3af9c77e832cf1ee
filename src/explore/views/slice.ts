import { slicePicture } from '../../quality/pictures.js';
import { sampleGrid } from '../../quality/subject.js';
import { OFF_LATTICE } from '../../texture/slice.js';
import { SHOWN_DEVIATION, type View } from './view.js';

const [CELLS, SIDE] = [16, 320];

export const slice: View = function* (specimen, attitude) {
  const plane = specimen.planeAround(OFF_LATTICE, CELLS, attitude);
  const samples = yield* sampleGrid(specimen.shown(), plane, { width: SIDE, height: SIDE, spacing: CELLS / SIDE });
  return { picture: slicePicture(samples, { mean: 0, deviation: SHOWN_DEVIATION }, SIDE) };
};
