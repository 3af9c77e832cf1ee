/** A fixed low-discrepancy sequence of places at which a noise is measured, so that the results are reproducible. */
import { onSphere } from '../random.js';

/** Square roots of primes: their multiples fill a cube of any dimension evenly. */
const STRIDES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41].map(Math.sqrt);
/** The side of the sampled box, which holds thousands of cells. It is prime, so that it is in step with no table. */
const WIDE_EXTENT = 251;

/**
 * Numbers from 0 to 1. The first nine stand for a position, a normal and a direction. Any more stand for a turn of the
 * normal, and for its length.
 */
export type Probe = readonly number[];

export const evenProbe = (index: number, length = 9): Probe =>
  STRIDES.slice(0, length).map((stride) => (0.5 + index * stride) % 1);

export const wideExtents = (dimensions: number): number[] =>
  Array(dimensions).fill(dimensions === 1 ? WIDE_EXTENT ** 2 : WIDE_EXTENT);

export const positionOf = ([x, y, z, , , , , w]: Probe, extents: readonly number[]): number[] =>
  extents.map((extent, axis) => [x, y, z, w][axis] * extent);

export const normalOf = (probe: Probe): number[] => onSphere(3, probe.slice(3));

export const LONGEST_PROBE = STRIDES.length;
/**
 * Extremes are likeliest where the mean normal has a length of 1, so lengths are stretched by this and clamped to 1.
 */
const LENGTH_OVERSHOOT = 1.5;

export const meanNormalOf = (probe: Probe): number[] =>
  normalOf(probe).map((part) => part * Math.min(1, LENGTH_OVERSHOOT * probe[LONGEST_PROBE - 1]));

export const directionOf = (probe: Probe, dimensions: number): number[] =>
  onSphere(dimensions, [probe[5], probe[6], probe[8]]);

export function average(count: number, value: (probe: Probe) => number): number {
  let total = 0;
  for (let index = 0; index < count; index++) total += value(evenProbe(index));
  return total / count;
}
