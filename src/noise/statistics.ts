/** Constants of a noise that are found by sampling it. */
import { average, evenProbe, normalOf, positionOf, wideExtents } from './probes.js';

export interface Sampled {
  readonly dimensions: number;
  /** Takes a position followed by a unit normal. */
  evaluate(...values: number[]): number;
}

const SPREAD_PROBES = 32_768;
const FILTER_PROBES = 2048;
const PLANE_PROBES = 6000;
/** The step of a finite difference, in cells. */
const NUDGE = 1e-3;

/** Estimates are rounded, so that users' values do not depend on their last digits. */
const SIGNIFICANT_DIGITS = 3;
export const settled = (estimate: number): number => Number(estimate.toPrecision(SIGNIFICANT_DIGITS));

export function measureSpread({ dimensions, evaluate }: Sampled): { mean: number; deviation: number } {
  const extents = wideExtents(dimensions);
  let squares = 0;
  const mean = average(SPREAD_PROBES, (probe) => {
    const value = evaluate(...positionOf(probe, extents), ...normalOf(probe));
    squares += value * value;
    return value;
  });
  return { mean, deviation: Math.sqrt(Math.max(0, squares / SPREAD_PROBES - mean * mean)) };
}

/** What anti-aliasing needs to know about a noise. */
export interface FilterStatistics {
  /** The mean of |noise|, as a share of its root mean square. */
  readonly meanMagnitude: number;
  /** The root-mean-square frequency on a surface, in cycles per cell. */
  readonly frequency: number;
}

/** A unit vector in the surface. Below three dimensions, the surface is the whole space. */
function tangentAt(normal: readonly number[], dimensions: number): number[] {
  const [x, y] = normal;
  return dimensions === 1 ? [1] : [-y / Math.hypot(x, y), x / Math.hypot(x, y), 0, 0];
}

export function measureFilterStatistics({ dimensions, evaluate }: Sampled, mean: number): FilterStatistics {
  const extents = wideExtents(dimensions);
  let magnitudes = 0;
  let squares = 0;
  let variance = 0;
  let slopeSquares = 0;
  for (let index = 1; index <= FILTER_PROBES; index++) {
    const probe = evenProbe(index);
    const position = positionOf(probe, extents);
    const normal = normalOf(probe);
    const tangent = tangentAt(normal, dimensions);
    const value = evaluate(...position, ...normal);
    const nudged = evaluate(...position.map((part, axis) => part + tangent[axis] * NUDGE), ...normal);
    magnitudes += Math.abs(value);
    squares += value ** 2;
    variance += (value - mean) ** 2;
    slopeSquares += ((nudged - value) / NUDGE) ** 2;
  }
  if (variance === 0) return { meanMagnitude: 1, frequency: 0 };
  return {
    meanMagnitude: magnitudes / Math.sqrt(squares * FILTER_PROBES),
    // On a surface, the slope along one tangent has half the mean square of the whole slope.
    frequency: Math.sqrt((Math.min(2, dimensions) * slopeSquares) / variance) / (2 * Math.PI),
  };
}

/** The mean of |noise| on the planes across `axis` that are `offset` from multiples of `spacing`. */
export function magnitudeOnPlanes(
  { dimensions, evaluate }: Sampled,
  { axis, spacing, offset }: { axis: number; spacing: number; offset: number },
): number {
  const extents = wideExtents(dimensions);
  const normal = [0, 1, 2].map((other) => Number(other === axis));
  return average(PLANE_PROBES, (probe) => {
    const position = positionOf(probe, extents);
    position[axis] = Math.floor(position[axis]) * spacing + offset;
    return Math.abs(evaluate(...position, ...normal));
  });
}
