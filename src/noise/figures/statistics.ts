/** Constants of a noise that are found by sampling it. */
import { average, normalOf, positionOf, wideExtents } from './probes.js';

export interface Sampled {
  readonly dimensions: number;
  /** Takes a position followed by a unit normal. */
  evaluate(...values: number[]): number;
}

const SPREAD_PROBES = 32_768;

/** Estimates are rounded, so that users' values do not depend on their last digits. */
const SIGNIFICANT_DIGITS = 3;
export const settled = (estimate: number): number => Number(estimate.toPrecision(SIGNIFICANT_DIGITS));

export interface Spread {
  readonly mean: number;
  readonly deviation: number;
}

/** Below this share of the mean, a measured deviation is only rounding. */
const LEAST_VARIATION = 1e-5;
export const isConstantSpread = ({ mean, deviation }: Spread): boolean => deviation <= LEAST_VARIATION * Math.abs(mean);

export function measureSpread({ dimensions, evaluate }: Sampled): Spread {
  const extents = wideExtents(dimensions);
  let squares = 0;
  const mean = average(SPREAD_PROBES, (probe) => {
    const value = evaluate(...positionOf(probe, extents), ...normalOf(probe));
    squares += value * value;
    return value;
  });
  return { mean, deviation: Math.sqrt(Math.max(0, squares / SPREAD_PROBES - mean * mean)) };
}
