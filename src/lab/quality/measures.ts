/** Every measure by name, with what it means. Tables, gates and reports all come from this list. */

import type { Continuity } from './lattice-measures.js';
import type { RenderingErrors } from './rendering.js';
import type { CurvatureStep } from './surfaces/curvature.js';

/** A measure that cannot apply is `null`. */
export interface Metrics {
  /** The frequency that half the power lies below, in the analysis's `frequencyUnit`. */
  readonly medianFrequency: number | null;
  /** The fraction of the power below half the median frequency. */
  readonly lowLeak: number | null;
  /** The fraction of the power above twice the median frequency. */
  readonly highLeak: number | null;
  /** The width, in octaves, of the band that holds the middle 90% of the power. */
  readonly bandwidth: number | null;
  readonly mean: number;
  readonly deviation: number;
  readonly min: number;
  readonly max: number;
  /** How much the power varies with direction, net of chance. */
  readonly anisotropy: number | null;
  /** The strength of streaks along the axes of the power spectrum. */
  readonly striation: number | null;
  /** The largest standard deviation on any plane, divided by the smallest. */
  readonly contrastSpread: number | null;
  /** The standard deviation at lattice points, divided by the overall one. */
  readonly latticePinning: number | null;
  /** The largest jumps across the faces of cells. */
  readonly continuity: Continuity | null;
  /** The pattern's RMS slope on ripples that are one cell long, divided by that on a plane. */
  readonly roughening: number | null;
  /** The pattern's RMS jump across a right-angled edge, divided by its standard deviation. */
  readonly edgeJump: number | null;
  /** The fraction by which anti-aliasing changes the brightness of a distant floor. */
  readonly brightnessShift: number | null;
  /** The error of rendering at one sample a pixel. It is present only when asked for. */
  readonly rendering?: RenderingErrors | null;
}

export interface SurfaceSummary {
  readonly shape: string;
  /** The noise's cells per unit of object space. */
  readonly frequency: number;
  readonly patches: number;
  readonly patchCells: number;
  /** The low leak of flat patches of the same size, which is the part that curvature does not explain. */
  readonly flatLowLeak: number | null;
  /** The low leak on whole spheres of shrinking radius. */
  readonly curvature: readonly CurvatureStep[];
}

export interface Analysis {
  readonly metrics: Metrics;
  /** For each measure that is `null`, the reason. */
  readonly notApplicable: Readonly<Partial<Record<keyof Metrics, string>>>;
  readonly frequencyUnit: 'cycles per cell' | 'cycles per pixel' | 'cycles per unit';
  /** What was sampled. */
  readonly sampled: string;
  /** Reasons to doubt a figure. */
  readonly notes: readonly string[];
  readonly surface?: SurfaceSummary;
}

export interface Measure {
  /** The measure's dotted path in `Metrics`. */
  readonly name: string;
  /** Its name in words. */
  readonly label: string;
  readonly meaning: string;
  readonly isShare?: boolean;
  /** Set if one value can be better than another. */
  readonly aim?: Aim;
}

/** Chance, such as another seed, moves a value by up to `share` of itself plus `least`. */
export interface Aim {
  readonly ideal: number;
  readonly share: number;
  readonly least: number;
}

const towards = (ideal: number, share: number, least = 0): Aim => ({ ideal, share, least });

const renderingMeasures = (view: string, subject: string): Measure[] =>
  [
    ['error', 'Error', `the error of one sample a pixel on ${subject}, over the true contrast`],
    ['aliasing', 'Aliasing', 'the part of that error which is false pattern that the filter leaves'],
    ['lostDetail', 'Lost detail', 'the part of that error which is true pattern that the filter removes'],
    ['unfiltered', 'Unfiltered error', 'the same error with anti-aliasing off'],
  ].map(([name, label, meaning]) => ({
    name: `rendering.${view}.${name}`,
    label: `${label} on a ${view}`,
    meaning,
    isShare: true,
    aim: towards(0, 0.1),
  }));

export const MEASURES: readonly Measure[] = [
  {
    name: 'medianFrequency',
    label: 'Median frequency',
    meaning: 'half the power lies below it, so it sets the size of features',
  },
  {
    name: 'lowLeak',
    label: 'Splotches',
    meaning: 'power below half the median, which shows as splotches',
    isShare: true,
    aim: towards(0, 0.15, 0.0002),
  },
  {
    name: 'highLeak',
    label: 'Fine grit',
    meaning: 'power above twice the median, which aliases',
    isShare: true,
    aim: towards(0, 0.15, 0.0001),
  },
  {
    name: 'bandwidth',
    label: 'Octaves spanned',
    meaning: 'octaves that hold the middle 90% of the power; under 1, octaves do not overlap',
    aim: towards(0, 0.03),
  },
  { name: 'mean', label: 'Mean', meaning: 'the average value' },
  { name: 'deviation', label: 'Deviation', meaning: 'the standard deviation, which is the contrast' },
  { name: 'min', label: 'Least value', meaning: 'the least value seen' },
  { name: 'max', label: 'Greatest value', meaning: 'the greatest value seen' },
  {
    name: 'anisotropy',
    label: 'Favoured directions',
    meaning: 'how much the power varies with direction; 0 is even, and a 2:1 stretch is 0.5',
    aim: towards(0, 0.1, 0.04),
  },
  {
    name: 'striation',
    label: 'Streaks',
    meaning: 'streaks in the spectrum, from a weak hash or a short repeat; chance gives 0.06',
    aim: towards(0, 0.12, 0.02),
  },
  {
    name: 'contrastSpread',
    label: 'Uneven contrast',
    meaning: 'the most contrast on any plane over the least; above 1, slopes show bands',
    aim: towards(1, 0.02),
  },
  {
    name: 'latticePinning',
    label: 'Lattice contrast',
    meaning: 'the contrast at lattice points over the usual; 0 shows the grid, and 1 hides it',
    aim: towards(1, 0.03),
  },
  {
    name: 'continuity.value',
    label: 'Jump in value',
    meaning: 'the largest jump across the face of a cell, which shows as a seam',
    aim: towards(0, 0.2, 1e-6),
  },
  {
    name: 'continuity.slope',
    label: 'Jump in slope',
    meaning: 'the largest jump in slope there, which shows as a crease under bump',
    aim: towards(0, 0.2, 1e-4),
  },
  {
    name: 'continuity.curvature',
    label: 'Jump in curvature',
    meaning: 'the largest jump in curvature there, which shows as a grid in highlights',
    aim: towards(0, 0.2, 0.01),
  },
  {
    name: 'roughening',
    label: 'Worms on bumps',
    meaning: 'the slope on ripples over that on a plane; above 1, bumps break the pattern up',
    aim: towards(1, 0.025),
  },
  {
    name: 'edgeJump',
    label: 'Seams at edges',
    meaning: 'the jump across a sharp edge, over the deviation; 0 is seamless',
    aim: towards(0, 0.05, 0.02),
  },
  {
    name: 'brightnessShift',
    label: 'Shift with distance',
    meaning: 'how much anti-aliasing changes the brightness of a distant floor',
    isShare: true,
    aim: towards(0, 0.1, 0.015),
  },
  ...renderingMeasures('plane', 'a receding plane'),
  ...renderingMeasures('sphere', 'a distant sphere'),
];

/** The number at a dotted path: `null` if it cannot apply, and `undefined` if it was not asked for. */
export function measureIn(metrics: object, name: string): number | null | undefined {
  const part = (parent: unknown, key: string): unknown => (parent ? (parent as Record<string, unknown>)[key] : parent);
  return name.split('.').reduce(part, metrics) as number | null | undefined;
}

export const reasonFor = ({ notApplicable }: Partial<Analysis>, name: string): string | undefined =>
  notApplicable?.[name.split('.')[0] as keyof Metrics];

export function formatValue(value: number | null | undefined, isShare = false): string {
  if (value === null || value === undefined) return 'n/a';
  const shown = isShare ? 100 * value : value;
  const text = shown !== 0 && Math.abs(shown) < 1e-3 ? shown.toExponential(1) : `${Number(shown.toPrecision(3))}`;
  return isShare ? `${text}%` : text;
}
