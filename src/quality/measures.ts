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
  readonly meaning: string;
  readonly isShare?: boolean;
}

const renderingMeasures = (view: string, subject: string): Measure[] =>
  Object.entries({
    error: `the error of one sample a pixel on ${subject}, over the true contrast`,
    aliasing: 'of that, the false pattern that the filter leaves',
    lostDetail: 'of that, the true pattern that the filter removes',
    unfiltered: 'the error with anti-aliasing off',
  }).map(([name, meaning]) => ({ name: `rendering.${view}.${name}`, meaning, isShare: true }));

export const MEASURES: readonly Measure[] = [
  { name: 'medianFrequency', meaning: 'half the power lies below it, so it sets the size of features' },
  { name: 'lowLeak', meaning: 'power below half the median, which shows as splotches', isShare: true },
  { name: 'highLeak', meaning: 'power above twice the median, which aliases', isShare: true },
  { name: 'bandwidth', meaning: 'octaves that hold the middle 90% of the power; under 1, octaves do not overlap' },
  { name: 'mean', meaning: 'the average value' },
  { name: 'deviation', meaning: 'the standard deviation, which is the contrast' },
  { name: 'min', meaning: 'the least value seen' },
  { name: 'max', meaning: 'the greatest value seen' },
  { name: 'anisotropy', meaning: 'how much the power varies with direction; 0 is even, and a 2:1 stretch is 0.5' },
  { name: 'striation', meaning: 'streaks in the spectrum, from a weak hash or a short repeat; chance gives 0.06' },
  { name: 'contrastSpread', meaning: 'the most contrast on any plane over the least; above 1, slopes show bands' },
  {
    name: 'latticePinning',
    meaning: 'the contrast at lattice points over the usual; 0 shows the grid, and 1 hides it',
  },
  { name: 'continuity.value', meaning: 'the largest jump across the face of a cell, which shows as a seam' },
  { name: 'continuity.slope', meaning: 'the same for the slope, which shows as a crease under bump' },
  { name: 'continuity.curvature', meaning: 'the same for the curvature, which shows as a grid in highlights' },
  { name: 'roughening', meaning: 'the slope on ripples over that on a plane; above 1, bumps break the pattern up' },
  { name: 'edgeJump', meaning: 'the jump across a sharp edge, over the deviation; 0 is seamless' },
  {
    name: 'brightnessShift',
    meaning: 'how much anti-aliasing changes the brightness of a distant floor',
    isShare: true,
  },
  ...renderingMeasures('plane', 'a receding plane'),
  ...renderingMeasures('sphere', 'a distant sphere'),
];

/** The number at a dotted path: `null` if it cannot apply, and `undefined` if it was not asked for. */
export function measureIn(metrics: object, name: string): number | null | undefined {
  const part = (parent: unknown, key: string): unknown => (parent ? (parent as Record<string, unknown>)[key] : parent);
  return name.split('.').reduce(part, metrics) as number | null | undefined;
}

export const reasonFor = ({ notApplicable }: Analysis, name: string): string | undefined =>
  notApplicable[name.split('.')[0] as keyof Metrics];

export function formatValue(value: number | null | undefined, isShare = false): string {
  if (value === null || value === undefined) return 'n/a';
  const shown = isShare ? 100 * value : value;
  const text = shown !== 0 && Math.abs(shown) < 1e-3 ? shown.toExponential(1) : `${Number(shown.toPrecision(3))}`;
  return isShare ? `${text}%` : text;
}
