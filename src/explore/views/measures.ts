/** The measures of `analyze`, in parts: the plane's come sooner, and the rest need no redoing after a tilt. */
import { examinePlane, latticeFindings } from '../../lab/quality/examine.js';
import { spectrumPicture } from '../../lab/quality/pictures/rasters.js';
import { proveNoise } from '../../lab/quality/surfaces/proving-ground.js';
import { SHOWN_DEVIATION, type View } from './view.js';

/** The highest frequency drawn, in cycles per cell. It is fixed, so that two spectra can be compared. */
const REACH = 1.5;
/** Octaves need finer samples than one noise does, so their slice is smaller. */
const PATTERN_CELLS = 64;

export const spectrum: View = function* (specimen, attitude) {
  const { analysis, spectrum: power } = yield* examinePlane(specimen.measured(), {
    normal: specimen.normalFor(attitude),
    cells: specimen.recipe.expression === undefined ? undefined : PATTERN_CELLS,
  });
  const measures = { ...analysis.metrics, ...analysis.notApplicable };
  return power
    ? { measures, picture: spectrumPicture(power, REACH) }
    : { measures, excuse: 'The values are constant.' };
};

export const lattice: View = function* (specimen) {
  return { measures: yield* latticeFindings(specimen.measured()) };
};

export const ground: View = function* ({ equalized }) {
  return { measures: yield* proveNoise(equalized, { mean: 0, deviation: SHOWN_DEVIATION }) };
};
