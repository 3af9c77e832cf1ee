/** Grids are laid from the object's origin and not from its box, so that one part's pattern holds still as another moves. */
import { triple } from '../../support/schemas.js';
import type { Box } from '../box.js';

/** The least box around `box` whose faces are at `phase` plus multiples of `step`. */
export const snapped = ({ low, high }: Box, step: number, phase: number): Box => ({
  low: triple((axis) => Math.floor((low[axis] - phase) / step) * step + phase),
  high: triple((axis) => (Math.floor((high[axis] - phase) / step) + 1) * step + phase),
});

/** The least of `unit` times a power of two that is no less than `length`. */
export const doubledPast = (length: number, unit: number): number =>
  unit * 2 ** Math.ceil(Math.log2(length / unit) - 1e-9);
