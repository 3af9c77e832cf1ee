/** The measures of `analyze`, in two parts: the plane's come sooner, and the lattice's need no redoing after a tilt. */
import { examinePlane, latticeFindings } from '../../quality/examine.js';
import { spectrumPicture } from '../../quality/pictures/rasters.js';
import type { View } from './view.js';

/** The highest frequency drawn, in cycles per cell. It is fixed, so that two spectra can be compared. */
const REACH = 1.5;

export const spectrum: View = function* (specimen, attitude) {
  const { analysis, spectrum: power } = yield* examinePlane(specimen.measured(), {
    normal: specimen.normalFor(attitude),
  });
  const measures = { ...analysis.metrics, ...analysis.notApplicable };
  return power
    ? { measures, picture: spectrumPicture(power, REACH) }
    : { measures, excuse: 'The values are constant.' };
};

export const lattice: View = function* (specimen) {
  return { measures: yield* latticeFindings(specimen.measured()) };
};
