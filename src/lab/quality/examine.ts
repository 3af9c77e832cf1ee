/** Takes every measure that applies to a subject or an image, and says why the rest do not. */
import { planeFacing } from '../../export/texture/slice.js';
import type { Triple } from '../../field/vector.js';
import type { Scene } from '../../scene/scene.js';
import type { Work } from '../../support/work.js';
import { measureContinuity, measureContrastSpread, measurePinning, measureStriation } from './lattice-measures.js';
import type { Analysis, Metrics } from './measures.js';
import { momentsOf, type Samples } from './samples.js';
import { RadialPower } from './spectra/bands.js';
import { type Directions, directionsOf, STRIATION_CELLS, striationOf } from './spectra/directions.js';
import { nyquistOf, type Spectrum, spectrumOf, tilesOf, type Window } from './spectra/spectrum.js';
import { type Subject, sampleGrid } from './subject.js';

/** An analysis, with the data that its pictures are drawn from. */
export interface Examination {
  readonly analysis: Analysis;
  readonly grids: readonly Samples[];
  readonly spectrum?: Spectrum;
  readonly directions?: Directions;
}

export interface Sampling {
  readonly normal?: Triple;
  readonly origin?: readonly number[];
  readonly cells?: number;
  readonly size?: number;
  readonly window?: Window;
  readonly surface?: Scene;
  readonly object?: number;
  readonly frequency?: number;
}

const STANDARD = { normal: [1, 1, 1], cells: 128, size: 512 } as const;
/** A 1D noise has few samples to average over, so its line is this many times longer than a square's side. */
const LINE_LENGTHENING = 64;
const SHORTEST_SIDE = 8;
/** With fewer cycles of the median frequency than this across the samples, the window's own spectral leakage shows. */
const FEWEST_CYCLES = 8;
export const CONSTANT = 'the values are constant';

/** Each measure is a value, or the reason that there is none. */
type Findings = { [Name in keyof Metrics]-?: NonNullable<Metrics[Name]> | string };
type LatticeFindings = Pick<Findings, 'striation' | 'contrastSpread' | 'latticePinning' | 'continuity'>;

function notesOn(spectrum: Spectrum, median: number): string[] {
  const sides = [spectrum.width, spectrum.height].filter((side) => side > 1);
  const cycles = median * spectrum.spacing * Math.min(...sides);
  return [
    cycles < FEWEST_CYCLES &&
      `The samples span only ${cycles.toFixed(1)} cycles of the median frequency, so the window adds to lowLeak and bandwidth.`,
    2 * median > nyquistOf(spectrum) &&
      'The samples are too coarse for twice the median frequency, so the finest detail folds back into the other measures.',
  ].filter((note) => note !== false);
}

export function withFindings<Examined extends Pick<Examination, 'analysis'>>(
  examination: Examined,
  findings: Partial<Findings>,
): Examined {
  const { analysis } = examination;
  const entries = Object.entries(findings);
  const values = entries.map(([name, value]) => [name, typeof value === 'string' ? null : value]);
  const reasons = entries.filter(([, value]) => typeof value === 'string');
  const metrics = { ...analysis.metrics, ...Object.fromEntries(values) };
  const notApplicable = { ...analysis.notApplicable, ...Object.fromEntries(reasons) };
  return { ...examination, analysis: { ...analysis, metrics, notApplicable } };
}

export function* examineGrids(
  grids: readonly Samples[],
  window: Window,
  lattice: LatticeFindings | undefined,
  about: Pick<Analysis, 'frequencyUnit' | 'sampled' | 'surface'>,
): Work<Examination> {
  const { width, height } = grids[0];
  const moments = momentsOf(...grids.map(({ values }) => values));
  const isLargeEnough = Math.max(width, height) >= SHORTEST_SIDE;
  const spectrum = isLargeEnough
    ? yield* spectrumOf(grids.length === 1 ? tilesOf(grids[0]) : grids, moments.mean, window)
    : undefined;
  const bands = spectrum && RadialPower.of(spectrum).measures();
  const directions = spectrum && directionsOf(spectrum);
  const why = isLargeEnough ? CONSTANT : `a spectrum needs ${SHORTEST_SIDE} samples on a side`;
  const isUndersampled = bands && 2 * bands.medianFrequency > Math.SQRT2 * nyquistOf(spectrum);
  const findings: Partial<Findings> = {
    ...(bands ?? { medianFrequency: why, lowLeak: why, highLeak: why, bandwidth: why }),
    ...(isUndersampled && {
      highLeak: 'twice the median frequency is more than the samples can hold, so sample more finely',
    }),
    ...moments,
    anisotropy:
      directions?.anisotropy ?? (spectrum ? 'there are too few samples across to tell directions apart' : why),
    ...lattice,
  };
  const notes = bands ? notesOn(spectrum, bands.medianFrequency) : [];
  const analysis = { metrics: {} as Metrics, notApplicable: {}, ...about, notes };
  return withFindings({ analysis, grids, spectrum, directions }, findings);
}

export function* examineImage(samples: Samples, { cells, window = 'hann' }: Sampling): Work<Examination> {
  const { width, height, values } = samples;
  const scaled = { ...samples, spacing: cells ? cells / width : 1 };
  const isRepeat = cells === STRIATION_CELLS && width === height && width >= 2 * STRIATION_CELLS;
  const repeat = isRepeat ? yield* spectrumOf([scaled], momentsOf(values).mean, 'none') : undefined;
  const needsRepeat = `it needs a square of ${STRIATION_CELLS} cells, at two pixels a cell or more, with "cells" given`;
  const lattice = {
    striation: (repeat && striationOf(repeat)) ?? (isRepeat ? CONSTANT : needsRepeat),
    contrastSpread: 'an image has only one plane',
    latticePinning: 'an image does not say where its lattice is',
    continuity: 'an image has no values between its pixels',
  };
  const frequencyUnit = cells ? 'cycles per cell' : 'cycles per pixel';
  const sampled = `${width} × ${height} pixels${cells ? `, ${cells} cells across` : ''}`;
  return yield* examineGrids([scaled], window, lattice, { frequencyUnit, sampled });
}

export function* latticeFindings(subject: Subject): Work<LatticeFindings> {
  const { dimensions } = subject;
  return {
    striation:
      dimensions < 2
        ? 'a line has only one axis'
        : ((yield* measureStriation(subject)) ?? 'part of its spectrum is empty'),
    contrastSpread:
      dimensions < 3
        ? `a ${dimensions}D noise has no other plane`
        : ((yield* measureContrastSpread(subject)) ?? 'it is constant on some plane'),
    latticePinning: measurePinning(subject) ?? CONSTANT,
    continuity: measureContinuity(subject),
  };
}

/**
 * Measures one plane through `subject`. Without `lattice` findings, the analysis has only the measures of that plane.
 */
export function* examinePlane(subject: Subject, sampling: Sampling, lattice?: LatticeFindings): Work<Examination> {
  const { dimensions } = subject;
  const lengthening = dimensions === 1 ? LINE_LENGTHENING : 1;
  const { normal = STANDARD.normal, origin, window = 'hann' } = sampling;
  const { cells = STANDARD.cells * lengthening, size = STANDARD.size * lengthening } = sampling;
  const plane = planeFacing(dimensions < 3 ? [0, 0, 1] : normal, origin);
  const samples = yield* sampleGrid(subject, plane, {
    width: size,
    height: dimensions === 1 ? 1 : size,
    spacing: cells / size,
  });
  const facing = dimensions < 3 ? '' : ` of the plane facing ${normal.join(', ')}`;
  return yield* examineGrids([samples], window, lattice, {
    frequencyUnit: 'cycles per cell',
    sampled: `${size}${dimensions === 1 ? '' : '²'} samples over ${cells} cells${facing}`,
  });
}
